/* The link's validation, its choice of metrics, and its plan. */
#include "sim/links/phich/link.h"

#include "core/units.h"
#include "sim/links/phich/settings.h"

static bool layers_can_overlap(const struct phich_link_settings *settings)
{
    const struct phich_scheduler_section *scheduler = &settings->scheduler;
    if (settings->source != PHICH_FROM_SCHEDULER)
        return phich_spacing(&settings->grants) < DMRS_SHIFTS;
    bool can = scheduler->users > 1 && scheduler->users_per_allocation > 1;
    for (size_t i = 0; i < scheduler->rank.count; i++)
        can |= scheduler->rank.numbers[i] > 1;
    return can;
}

static bool choose_metrics(const struct phich_link_settings *settings,
                           const struct checker *checker, struct link_facts *facts)
{
    struct link_metric *metrics = link_metrics_from(phich_metrics, facts, checker->arena);
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    const bool avoids = settings->source == PHICH_FROM_SCHEDULER &&
                        settings->scheduler.fields == PHICH_FIELDS_AVOID;
    metrics[PHICH_COLLISION].too_rare = settings->leg.on_air || avoids;
    metrics[PHICH_COLLISION].plotted = !metrics[PHICH_COLLISION].too_rare;
    metrics[PHICH_BLOCKED].measured = avoids;
    metrics[PHICH_BLOCKED].too_rare = settings->leg.on_air;
    metrics[PHICH_BLOCKED].plotted = !settings->leg.on_air;
    metrics[PHICH_SHIFT_SPACING].measured = layers_can_overlap(settings);
    metrics[PHICH_SHIFT_SPACING].plotted = false;
    metrics[PHICH_SHIFT_SPACING].mean = (struct mean_form){0, PHICH_SPACING_SCALE};
    metrics[PHICH_ACK_TO_NACK].measured = metrics[PHICH_NACK_TO_ACK].measured = false;
    for (uint32_t g = 0; settings->leg.on_air && g < settings->grants.count; g++) {
        const struct phich_sending *sending = &settings->sending[g];
        metrics[PHICH_ACK_TO_NACK].measured |= sending->counted && sending->ack_probability > 0;
        metrics[PHICH_NACK_TO_ACK].measured |= sending->counted && sending->ack_probability < 1;
    }
    return true;
}

static void warn_of_idle_keys(bool on_air, const struct checker *checker)
{
    static const char *const air_keys[] = {"channel",       "receiver",
                                           "cell.id",       "phich.ports",
                                           "phich.power",   "phich.ack_probability",
                                           "cell.subframe", "phich.reference_power_db"};
    check_effect(checker, "cell.group_hopping", false, "on this link");
    check_effect(checker, "cell.sequence_hopping", false, "on this link");
    for (size_t i = 0; !on_air && checker->to_run && i < COUNT_OF(air_keys); i++)
        check_effect(checker, air_keys[i], false, "without sweep.snr_db");
}

static bool validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct phich_link_settings *settings = memory;
    const bool on_air = !isnan(checker->highest_snr_db);
    settings->leg.on_air = on_air;
    warn_of_idle_keys(on_air, checker);
    if (!phich_validate(&settings->leg, checker) || !dmrs_validate(&settings->dmrs, checker) ||
        !phich_read_grants(settings, checker))
        return false;
    facts->noiseless = !on_air && settings->source != PHICH_FROM_INDICATORS;
    facts->block_trials = on_air && settings->grants.count > 2 ? 256 : 1024;
    return choose_metrics(settings, checker, facts);
}

static const void *create(const void *memory, const struct plan_setup *setup, struct arena *arena)
{
    const struct phich_link_settings *settings = memory;
    struct phich_link_plan *plan = ARENA_NEW(arena, struct phich_link_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct phich_link_plan){settings, phich_plan_create(&settings->leg, setup, arena)};
    if (settings->source == PHICH_FROM_SCHEDULER && !phich_plan_scheduler(plan, arena))
        return NULL;
    return plan->leg ? plan : NULL;
}

const struct link phich_link = {
    .name = "phich",
    .summary = "Downlink ACK/NACK for uplink MIMO on several carriers: collisions and errors.",
    .keys = phich_keys,
    .settings_size = sizeof(struct phich_link_settings),
    .metrics = phich_metrics,
    .cut = &phich_cut_baseline,
    .validate = validate,
    .check = phich_check,
    .create = create,
    .kernels = ISA_TABLE(phich_kernel),
};

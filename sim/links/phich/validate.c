/* Checks the keys against each other, and chooses the metrics. */
#include "channel/leftover.h"
#include "core/units.h"
#include "sim/links/phich/settings.h"

static bool read_format(struct phich_settings *settings, const struct checker *checker)
{
    const struct phich_section *phich = &settings->phich;
    const struct lte_cell *cell = &settings->cell.lte;
    const uint32_t sixths = (uint32_t)lround(6 * phich->ng);
    /* 0.167 may stand for 1/6. */
    if (fabs(6 * phich->ng - sixths) > 0.025 ||
        (sixths != 1 && sixths != 3 && sixths != 6 && sixths != 12))
        return REFUSE(checker, "phich.ng", "phich.ng must be 1/6, 1/2, 1 or 2, not %g", phich->ng);
    if (phich->ports == 3)
        return REFUSE(checker, "phich.ports", "phich.ports must be 1, 2 or 4, not 3");
    settings->format = (struct phich_format){
        phich_group_count(cell, sixths), cell->prefix == LTE_PREFIX_NORMAL ? 4 : 2,
        (uint32_t)phich->i_phich, (uint32_t)phich->ports, phich->rule};
    check_effect(checker, "cell.group_hopping", false, "on this link");
    check_effect(checker, "cell.sequence_hopping", false, "on this link");
    return true;
}

static void warn_of_leftover(const struct phich_settings *settings, const struct checker *checker)
{
    const struct lte_cell *cell = &settings->cell.lte;
    const struct leftover_case downlink = {
        &settings->channel.fading, LTE_SUBCARRIER_HZ,
        lte_prefix_ts(cell->prefix, 0) / (LTE_SYMBOL_TS * LTE_SUBCARRIER_HZ),
        .subcarriers = (uint32_t)cell->n_prb * LTE_RB_SUBCARRIERS};
    channel_warn_of_leftover(leftover_interference(&downlink), "", checker);
}

static bool validate_air(struct phich_settings *settings, const struct checker *checker)
{
    static const char *const air_keys[] = {"channel",       "receiver",
                                           "cell.id",       "phich.ports",
                                           "phich.power",   "phich.ack_probability",
                                           "cell.subframe", "phich.reference_power_db"};
    const struct lte_cell *cell = &settings->cell.lte;
    const bool estimates = settings->estimator != PHICH_ESTIMATOR_IDEAL;
    if (settings->channel.model != MODEL_GRID)
        return REFUSE(checker, "channel.model",
                      "this link has no waveform; channel.model must be grid");
    settings->channel.several_ports = settings->format.ports > 1;
    if (!channel_validate(&settings->channel, cell, checker))
        return false;
    settings->on_air = !isnan(checker->highest_snr_db);
    if (!settings->on_air) {
        for (size_t i = 0; checker->to_run && i < COUNT_OF(air_keys); i++)
            check_effect(checker, air_keys[i], false, "without sweep.snr_db");
        return true;
    }
    check_effect(checker, "phich.reference_power_db", estimates, "with the ideal estimator");
    if (phich_unit_count(&settings->format) > phich_unit_room(cell))
        return REFUSE(checker, "phich.ng",
                      "phich.ng and phich.i_phich need %u mapping units, but the first symbol of "
                      "%d resource blocks holds %u",
                      phich_unit_count(&settings->format), cell->n_prb, phich_unit_room(cell));
    if (estimates && settings->format.ports == 4 && settings->channel.profile == PROFILE_IID)
        return REFUSE(checker, "channel.profile",
                      "ports 2 and 3 have no reference signal in the PHICH's symbol, so profile "
                      "iid needs receiver.estimator: ideal");
    warn_of_leftover(settings, checker);
    return true;
}

static bool layers_can_overlap(const struct phich_settings *settings)
{
    const struct phich_scheduler_section *scheduler = &settings->scheduler;
    if (settings->source != PHICH_FROM_SCHEDULER)
        return phich_spacing(&settings->grants) < DMRS_SHIFTS;
    bool can = scheduler->users > 1 && scheduler->users_per_allocation > 1;
    for (size_t i = 0; i < scheduler->rank.count; i++)
        can |= scheduler->rank.numbers[i] > 1;
    return can;
}

static bool choose_metrics(struct phich_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    struct link_metric *metrics = link_metrics_from(phich_metrics, facts, checker->arena);
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    settings->metrics = metrics;
    const bool avoids = settings->source == PHICH_FROM_SCHEDULER &&
                        settings->scheduler.fields == PHICH_FIELDS_AVOID;
    metrics[PHICH_COLLISION].too_rare = settings->on_air || avoids;
    metrics[PHICH_COLLISION].plotted = !metrics[PHICH_COLLISION].too_rare;
    metrics[PHICH_BLOCKED].measured = avoids;
    metrics[PHICH_BLOCKED].too_rare = settings->on_air;
    metrics[PHICH_BLOCKED].plotted = !settings->on_air;
    metrics[PHICH_SHIFT_SPACING].measured = layers_can_overlap(settings);
    metrics[PHICH_SHIFT_SPACING].plotted = false;
    metrics[PHICH_SHIFT_SPACING].mean = (struct mean_form){0, PHICH_SPACING_SCALE};
    metrics[PHICH_ACK_TO_NACK].measured = metrics[PHICH_NACK_TO_ACK].measured = false;
    for (uint32_t g = 0; settings->on_air && g < settings->grants.count; g++) {
        const struct phich_sending *sending = &settings->sending[g];
        metrics[PHICH_ACK_TO_NACK].measured |= sending->counted && sending->ack_probability > 0;
        metrics[PHICH_NACK_TO_ACK].measured |= sending->counted && sending->ack_probability < 1;
    }
    return true;
}

bool phich_validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct phich_settings *settings = memory;
    if (!read_format(settings, checker) || !dmrs_validate(&settings->dmrs, checker) ||
        !validate_air(settings, checker) || !phich_read_grants(settings, checker))
        return false;
    facts->noiseless = !settings->on_air && settings->source != PHICH_FROM_INDICATORS;
    facts->block_trials = settings->on_air && settings->grants.count > 2 ? 256 : 1024;
    phich_estimate_memory(settings, facts);
    return choose_metrics(settings, checker, facts);
}

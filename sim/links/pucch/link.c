/* The descriptor, the static report and the closed forms. */
#include "core/units.h"
#include "phy/modem/modulation.h"
#include "sim/links/pucch/plan.h"

void pucch_describe_resource(const struct pucch_resource *resource, uint32_t n_pucch,
                             struct value *user)
{
    value_add_integer(user, "resource", n_pucch);
    value_add_integer(user, "m", resource->block);
    struct value *prb = value_add(user, "prb", VALUE_LIST);
    struct value *n_prime = value_add(user, "n_prime", VALUE_LIST);
    struct value *n_oc = value_add(user, "n_oc", VALUE_LIST);
    struct value *shift = value_add(user, "shift", VALUE_LIST);
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        value_add_integer(prb, NULL, resource->slots[slot].prb);
        value_add_integer(n_prime, NULL, resource->slots[slot].n_prime);
        value_add_integer(n_oc, NULL, resource->slots[slot].n_oc);
        value_add_integer(shift, NULL, resource->slots[slot].shift);
    }
}

static bool check(const void *memory, struct value *report)
{
    const struct pucch_settings *settings = memory;
    struct value *users = value_add(report, "users", VALUE_LIST);
    struct value *collisions = value_add(report, "collisions", VALUE_LIST);
    bool sound = true;
    for (uint32_t index = 0; index < settings->user_count; index++) {
        const uint32_t n_pucch = settings->users[index].n_pucch;
        struct pucch_resource resource;
        pucch_resource_init(&resource, &settings->cell.lte, &settings->pucch.config, n_pucch);
        pucch_describe_resource(&resource, n_pucch, value_add(users, NULL, VALUE_MAP));
        uint32_t first = 0;
        while (!pucch_users_collide(&settings->users[first], &settings->users[index]))
            first++;
        if (first == index)
            continue;
        sound = false;
        struct value *collision = value_add(collisions, NULL, VALUE_MAP);
        value_add_integer(collision, "resource", n_pucch);
        struct value *pair = value_add(collision, "users", VALUE_LIST);
        value_add_integer(pair, NULL, first);
        value_add_integer(pair, NULL, index);
    }
    channel_report(&settings->channel, report);
    return sound;
}

/* One user with a known, constant, flat channel: BPSK with the energy of all 96 data elements. */
static double closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct pucch_settings *settings = memory;
    const struct fading_config *fading = &settings->channel.fading;
    const struct user_settings *user = settings->users[0].settings;
    struct diversity diversity;
    const bool as_on_grid = settings->channel.model == MODEL_GRID || path_is_aligned(&user->path);
    if (metric > METRIC_ACK_MISSED || !as_on_grid ||
        distribution_is_used(&user->path.frequency_offset_hz) || settings->user_count > 1 ||
        settings->pucch.format == PUCCH_FORMAT_1 ||
        user->path.power_db.kind != DISTRIBUTION_FIXED ||
        settings->receiver.estimator != ESTIMATOR_IDEAL || settings->receiver.dtx != DTX_NONE ||
        !fading_is_constant(fading) || !fading_diversity(fading, &diversity))
        return NAN;
    const double elements = LTE_SLOTS * PUCCH_DATA_SYMBOLS * LTE_RB_SUBCARRIERS;
    const double snr_per_bit = elements * db_to_power(snr_db + user->path.power_db.centre) /
                               pucch_bits(settings->pucch.format);
    return modulation_bit_error_rate(MODULATION_BPSK, snr_per_bit,
                                     (struct gain_statistics){diversity_transform, &diversity});
}

static const void *create(const void *settings, const struct link_setup *setup, struct arena *arena)
{
    static const struct calibrator *const calibrators[ISA_COUNT] = ISA_TABLE(pucch_calibrator);
    struct pucch_plan *plan = ARENA_NEW(arena, struct pucch_plan, 1);
    if (!plan || !pucch_plan_init(plan, settings, setup, arena) ||
        (plan->settings->importance && !pucch_plan_fades(plan, arena)))
        return NULL;
    struct calibration_source source = {calibrators[setup->isa], plan, 0,
                                        pucch_bits(plan->settings->pucch.format)};
    for (uint32_t user = 0; user < plan->settings->user_count; user++)
        source.samples_per_trial += plan->users[user].calibration_weight;
    return pucch_set_thresholds(plan, &source, setup, arena) ? plan : NULL;
}

const struct link pucch_link = {
    .name = "pucch",
    .summary = "ACK/NACK of many users on LTE's PUCCH, with constellation rotation.",
    .keys = pucch_keys,
    .settings_size = sizeof(struct pucch_settings),
    .metrics = pucch_metrics,
    .validate = pucch_validate,
    .check = check,
    .closed_form = closed_form,
    .create = create,
    .kernels = ISA_TABLE(pucch_kernel),
    .parameter = pucch_threshold_value,
};

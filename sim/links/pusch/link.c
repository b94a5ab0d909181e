/* The descriptor, the plan and the closed forms. */
#include "core/units.h"
#include "sim/links/pusch/plan.h"

/* Under this, data are so much likelier than an ACK that no target justifies taking it for one. */
static const float lowest_threshold = -20;

/* False ACKs gather in deep fades, so a calibration must see many channels. */
static const double least_calibration_share = 0.02;

struct waveform_config pusch_waveform_config(const struct pusch_plan *plan)
{
    const struct pusch_settings *settings = plan->settings;
    struct waveform_config config = {&plan->numerology,
                                     &plan->fading,
                                     settings->band_count,
                                     plan->patches,
                                     (uint32_t)settings->channel.fft_size,
                                     settings->receiver.window_advance_us * 1e-6};
    for (size_t user = 0; user < settings->users.count; user++)
        path_widen(&pusch_user(settings, user)->path, &config);
    return config;
}

static bool init_user(struct pusch_plan *plan, size_t index, struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    const struct pusch_user *user = pusch_user(settings, index);
    struct pusch_user_plan *own = &plan->users[index];
    own->formats = &plan->ranks[user->rank - 1];
    own->precoder =
        precoder_at((uint32_t)user->tx_antennas, (uint32_t)user->rank, (uint32_t)user->precoder);
    for (uint32_t q = 0; q < own->formats->count; q++)
        own->scrambling[q] = pusch_scrambling_table(&own->formats->of[q], &settings->cell.lte,
                                                    (uint32_t)user->rnti, q, arena);
    for (uint32_t layer = 0; layer < (uint32_t)user->rank; layer++) {
        own->references[layer] = pusch_reference_table(
            plan->format, &settings->cell.lte, &settings->dmrs.config,
            settings->bands[user->band].layers[user->first_layer + layer], arena);
        for (uint32_t port = 0; port < (uint32_t)user->tx_antennas; port++)
            own->power +=
                crealf(own->precoder.of[port][layer] * conjf(own->precoder.of[port][layer]));
    }
    return !arena->failed &&
           port_mixing_init(&own->mixing, &settings->channel.fading, (uint32_t)user->tx_antennas);
}

static bool init_users(struct pusch_plan *plan, struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    plan->users = ARENA_NEW(arena, struct pusch_user_plan, settings->users.count);
    bool made = plan->users != NULL;
    for (size_t i = 0; i < LTE_MOST_LAYERS; i++) {
        plan->ranks[i] = settings->ranks[i];
        for (uint32_t q = 0; q < plan->ranks[i].count; q++)
            made = made && pusch_format_prepare(&plan->ranks[i].of[q], arena);
    }
    for (size_t i = 0; made && i < settings->users.count; i++)
        made = init_user(plan, i, arena);
    return made;
}

static bool init_bands(struct pusch_plan *plan, struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    plan->patches = ARENA_NEW(arena, struct patch, settings->band_count);
    plan->grids = ARENA_NEW(arena, struct grid_plan, settings->band_count);
    if (!plan->patches || !plan->grids)
        return false;
    bool moves =
        plan->fading.config.kind == FADING_PER_SYMBOL || plan->fading.config.doppler_hz > 0;
    for (size_t user = 0; user < settings->users.count; user++)
        moves |= distribution_is_used(&pusch_user(settings, user)->path.frequency_offset_hz);
    plan->channel_rows = moves ? plan->numerology.symbols : 1;
    for (size_t b = 0; b < settings->band_count; b++) {
        const int32_t first_prb = pusch_user(settings, settings->bands[b].users[0])->first_prb;
        plan->patches[b] =
            (struct patch){0, plan->numerology.symbols,
                           lte_prb_subcarrier(&settings->cell.lte, (uint32_t)first_prb),
                           plan->format->subcarriers};
        struct patch rows = plan->patches[b];
        rows.symbols = plan->channel_rows;
        if (!grid_plan_init(&plan->grids[b], &plan->fading, &plan->numerology, &rows, arena))
            return false;
    }
    const struct waveform_config config = pusch_waveform_config(plan);
    return settings->channel.model == MODEL_GRID ||
           waveform_plan_init(&plan->waveform, &config, arena);
}

/* Gives the samples of one trial. Only a user's true ACK rows meet the ACKs of those it shares
 * with. */
static double plan_samples(struct pusch_plan *plan)
{
    const struct pusch_settings *settings = plan->settings;
    double most_silent = 0;
    plan->stretches =
        settings->band_count < settings->users.count ? 1 : (uint32_t)(1 / least_calibration_share);
    for (size_t i = 0; i < settings->users.count; i++) {
        plan->stretches = MIN(plan->stretches, plan->format->subcarriers /
                                                   pusch_ack_rows(plan->users[i].formats->of));
        if (pusch_user(settings, i)->measure)
            most_silent = fmax(most_silent, pusch_user(settings, i)->ack.dtx_probability);
    }
    double weights = 0;
    for (size_t i = 0; i < settings->users.count; i++) {
        const struct pusch_user *user = pusch_user(settings, i);
        if (user->measure)
            plan->users[i].calibration_weight =
                most_silent > 0 ? user->ack.dtx_probability / most_silent : 1;
        weights += plan->users[i].calibration_weight;
    }
    return weights * plan->stretches;
}

static bool set_thresholds(struct pusch_plan *plan, const struct link_setup *setup)
{
    static const struct calibrator *const calibrators[ISA_COUNT] = ISA_TABLE(pusch_calibrator);
    const struct pusch_receiver *receiver = &plan->settings->receiver;
    const bool detects = pusch_detects_dtx(plan->settings);
    for (size_t point = 0; point < plan->point_count; point++)
        plan->dtx_thresholds[point] = detects ? (float)receiver->dtx_threshold : -INFINITY;
    if (!detects || !isnan(receiver->dtx_threshold))
        return true;

    const struct calibration_source source = {calibrators[setup->isa], plan, plan_samples(plan),
                                              plan->format->ack.bits};
    struct arena scratch = {0};
    struct calibration_tails tails = {true, plan->point_count, plan->noise_amplitudes};
    const bool ran = calibration_run(&source, receiver->goal, setup, &tails, &scratch);
    for (size_t point = 0; ran && point < plan->point_count; point++)
        plan->dtx_thresholds[point] = fmaxf(
            lowest_threshold, calibration_threshold(&tails.first[point], receiver->goal.dtx_to_ack,
                                                    tails.bits, lowest_threshold));
    arena_free(&scratch);
    return ran;
}

static const void *create(const void *memory, const struct link_setup *setup, struct arena *arena)
{
    const struct pusch_settings *settings = memory;
    struct pusch_plan *plan = ARENA_NEW(arena, struct pusch_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct pusch_plan){.settings = settings,
                                .seed = setup->seed,
                                .point_count = setup->point_count,
                                .noise_amplitudes = link_noise_amplitudes(setup, arena),
                                .dtx_thresholds = ARENA_NEW(arena, float, setup->point_count),
                                .format = plan->ranks[pusch_user(settings, 0)->rank - 1].of,
                                .antennas = settings->channel.fading.antennas};
    plan->numerology = cell_uplink_numerology(&settings->cell.lte, plan->prefixes);
    const bool made = !arena->failed &&
                      fading_plan_init(&plan->fading, &settings->channel.fading, LTE_SUBFRAME_S,
                                       plan->numerology.symbols, arena) &&
                      fading_plan_rounds(&plan->fading, pusch_span(settings).rounds,
                                         LTE_ROUND_TRIP * LTE_SUBFRAME_S, arena) &&
                      init_users(plan, arena) && init_bands(plan, arena) &&
                      set_thresholds(plan, setup);
    return made ? plan : NULL;
}

/* One ACK bit on a known, constant, flat channel is BPSK with the energy of all its symbols. */
static double closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct pusch_settings *settings = memory;
    const struct pusch_format *format = pusch_first_format(settings);
    const struct fading_config *fading = &settings->channel.fading;
    const struct path_settings *path = &pusch_user(settings, 0)->path;
    const bool plain = format->ack.mapping == MAPPING_PLAIN;
    struct diversity diversity;
    if (metric < PUSCH_FIRST_ACK_METRIC || metric > PUSCH_FIRST_ACK_METRIC + METRIC_ACK_MISSED ||
        format->ack.bits != 1 || settings->users.count > 1 || settings->channel.several_ports ||
        settings->receiver.estimator != PUSCH_IDEAL || pusch_detects_dtx(settings) ||
        (plain && format->symbol_bits > 4) || path->power_db.kind != DISTRIBUTION_FIXED ||
        !path_is_aligned(path) || !fading_is_constant(fading) ||
        !fading_diversity(fading, &diversity))
        return NAN;
    /* Half the distance between the two points on each axis, on the odd integers. */
    const double outermost = (1U << format->symbol_bits / 2) - 1;
    const double level = plain ? (outermost + 1) / 2 : outermost;
    const double energy =
        2 * level * level / (double)qam_power(format->symbol_bits) * format->ack.symbols;
    return modulation_bit_error_rate(MODULATION_BPSK,
                                     energy * db_to_power(snr_db + path->power_db.centre),
                                     (struct gain_statistics){diversity_transform, &diversity});
}

static double parameter(const void *plan, size_t index, size_t point)
{
    (void)index;
    return (double)((const struct pusch_plan *)plan)->dtx_thresholds[point];
}

const struct link pusch_link = {
    .name = "pusch",
    .summary =
        "Uplink data with the turbo code and HARQ, and HARQ-ACK on the constellation's corners.",
    .keys = pusch_keys,
    .settings_size = sizeof(struct pusch_settings),
    .metrics = pusch_metrics,
    .validate = pusch_validate,
    .check = pusch_report,
    .closed_form = closed_form,
    .create = create,
    .kernels = ISA_TABLE(pusch_kernel),
    .parameter = parameter,
};

/* The descriptor, the plan, the static report and the closed forms. */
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
                                     settings->users.count,
                                     plan->patches,
                                     (uint32_t)settings->channel.fft_size,
                                     settings->receiver.window_advance_us * 1e-6};
    for (size_t user = 0; user < settings->users.count; user++)
        path_widen(&pusch_user(settings, user)->path, &config);
    return config;
}

static bool init_users(struct pusch_plan *plan, struct arena *arena)
{
    const struct pusch_settings *settings = plan->settings;
    const struct lte_cell *cell = &settings->cell.lte;
    plan->users = ARENA_NEW(arena, struct pusch_user_plan, settings->users.count);
    plan->patches = ARENA_NEW(arena, struct patch, settings->users.count);
    if (!plan->users || !plan->patches)
        return false;
    for (size_t i = 0; i < settings->users.count; i++) {
        const struct pusch_user *user = pusch_user(settings, i);
        plan->patches[i] = (struct patch){0, plan->numerology.symbols,
                                          lte_prb_subcarrier(cell, (uint32_t)user->first_prb),
                                          plan->format.subcarriers};
        if (!grid_plan_init(&plan->users[i].grid, &plan->fading, &plan->numerology,
                            &plan->patches[i], arena) ||
            !pusch_sequences_init(
                &plan->users[i].sequences, &plan->format, cell, &settings->dmrs.config,
                dmrs_layer_of(&settings->dmrs.config, (uint32_t)user->field, 1, 0),
                (uint32_t)user->rnti, arena))
            return false;
    }
    const struct waveform_config config = pusch_waveform_config(plan);
    return settings->channel.model == MODEL_GRID ||
           waveform_plan_init(&plan->waveform, &config, arena);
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

    plan->stretches = MIN(plan->format.subcarriers / pusch_ack_rows(&plan->format),
                          (uint32_t)(1 / least_calibration_share));
    struct calibration_source source = {calibrators[setup->isa], plan, 0, plan->format.ack.bits};
    for (size_t user = 0; user < plan->settings->users.count; user++)
        source.samples_per_trial += pusch_user(plan->settings, user)->measure ? plan->stretches : 0;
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
                                .format = settings->format,
                                .antennas = settings->channel.fading.antennas};
    plan->numerology = cell_uplink_numerology(&settings->cell.lte, plan->prefixes);
    const bool made = !arena->failed && pusch_format_prepare(&plan->format, arena) &&
                      fading_plan_init(&plan->fading, &settings->channel.fading, LTE_SUBFRAME_S,
                                       plan->numerology.symbols, arena) &&
                      fading_plan_rounds(&plan->fading, (uint32_t)settings->pusch.max_transmissions,
                                         LTE_ROUND_TRIP * LTE_SUBFRAME_S, arena) &&
                      init_users(plan, arena) && set_thresholds(plan, setup);
    return made ? plan : NULL;
}

void pusch_describe_format(const struct pusch_format *format, struct value *out)
{
    const struct transport_block *transport = &format->transport;
    value_add_integer(out, "n_prb", format->subcarriers / LTE_RB_SUBCARRIERS);
    value_add_text(out, "modulation", modulation_names[format->modulation]);
    value_add_integer(out, "tbs", transport->payload_bits);
    struct value *sizes = value_add(out, "code_blocks", VALUE_LIST);
    for (uint32_t r = 0; r < transport->block_count; r++)
        value_add_integer(sizes, NULL, transport->blocks[r].bits);
    value_add_integer(out, "filler_bits", transport->blocks[0].filler);
    value_add_integer(out, "channel_bits", pusch_data_bits(format));
    value_add_real(out, "code_rate", round(1e4 * pusch_code_rate(format)) / 1e4);
    value_add_integer(out, "ack_symbols", format->ack.symbols);
    value_add_integer(out, "ri_symbols", format->rank.symbols);
}

static bool check(const void *memory, struct value *report)
{
    const struct pusch_settings *settings = memory;
    const bool decodable = pusch_code_rate(&settings->format) <= settings->pusch.max_transmissions;
    pusch_describe_format(&settings->format, report);
    value_add_bool(report, "decodable", decodable);
    value_add_integer(report, "cell_n_prb", settings->cell.lte.n_prb);
    struct value *users = value_add(report, "users", VALUE_LIST);
    for (size_t i = 0; i < settings->users.count; i++) {
        const struct pusch_user *user = pusch_user(settings, i);
        const struct dmrs_layer layer =
            dmrs_layer_of(&settings->dmrs.config, (uint32_t)user->field, 1, 0);
        struct value *out = value_add(users, NULL, VALUE_MAP);
        value_add_integer(out, "rnti", user->rnti);
        value_add_integer(out, "first_prb", user->first_prb);
        value_add_integer(out, "n_dmrs2", layer.shift);
        value_add_text(out, "cover", layer.flipped ? "-" : "+");
    }
    channel_report(&settings->channel, report);
    return decodable;
}

/* One ACK bit on a known, constant, flat channel is BPSK with the energy of all its symbols. */
static double closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct pusch_settings *settings = memory;
    const struct pusch_format *format = &settings->format;
    const struct fading_config *fading = &settings->channel.fading;
    const struct path_settings *path = &pusch_user(settings, 0)->path;
    const bool plain = format->ack.mapping == MAPPING_PLAIN;
    struct diversity diversity;
    if (metric < PUSCH_FIRST_ACK_METRIC || metric > PUSCH_FIRST_ACK_METRIC + METRIC_ACK_MISSED ||
        format->ack.bits != 1 || settings->users.count > 1 ||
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
    .check = check,
    .closed_form = closed_form,
    .create = create,
    .kernels = ISA_TABLE(pusch_kernel),
    .parameter = parameter,
};

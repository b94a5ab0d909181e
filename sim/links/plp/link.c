/* The link's metrics and descriptor. */
#include "sim/links/plp/link.h"

#include "sim/legs/broadcast/plan.h"

static const struct metric_info plp_metrics[PLP_METRICS + 1] = {
    [PLP_PAPR] = {"papr_db", "Peak-to-average ratio (dB)",
                  "A mean over the data symbols: the highest power in each over its mean, held "
                  "within 1 to 20 dB."},
    [PLP_PAPR_EXCEEDED] = {"papr_exceeded", "Symbols over the peak threshold",
                           "Data symbols with a ratio above peaks.threshold_db, of all."},
    [PLP_BLER] = {"bler.<id>", "BLER", "A PLP's FEC blocks with a wrong payload, of all."},
    [PLP_BER] = {"ber.<id>", "BER", "A PLP's wrong payload bits, of all."},
};

static bool choose_metrics(const struct broadcast_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    struct link_metric *metrics =
        ARENA_NEW(checker->arena, struct link_metric, facts->metric_count);
    facts->metrics = metrics;
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    for (size_t m = PLP_PAPR; m <= PLP_PAPR_EXCEEDED; m++)
        metrics[m] = (struct link_metric){plp_metrics[m].name, plp_metrics[m].label,
                                          .measured = !settings->bare && settings->peaks.measure,
                                          .burst_limit = 1, .too_rare = true};
    metrics[PLP_PAPR].mean = plp_papr_form;
    for (uint32_t id = 0; id < settings->plp_count; id++) {
        const bool sent = settings->cannot_run || settings->routes.plps[id].cells > 0;
        const double blocks = broadcast_burst_blocks(settings, id);
        struct link_metric *own = &metrics[plp_metric(PLP_BLER, id)];
        own[0] = (struct link_metric){"bler", plp_metrics[PLP_BLER].label, sent,
                                      .plotted = id < FIGURE_MOST_PANELS, .burst_limit = blocks};
        own[1] = (struct link_metric){"ber", plp_metrics[PLP_BER].label, sent,
                                      .burst_limit =
                                          blocks * bicm_payload_bits(settings->formats[id].coding)};
        link_name_metric(&own[0], "PLP", settings->ids[id], checker->arena);
        link_name_metric(&own[1], "PLP", settings->ids[id], checker->arena);
    }
    return !checker->arena->failed || FAIL_MEMORY(checker->error);
}

static double payload_per_cell(struct bicm_format coding)
{
    return (double)bicm_payload_bits(coding) / bicm_cells(coding);
}

/* Of all PLPs, over the cells that they occupy. An enhanced PLP shares those of a core PLP. */
static double mean_payload_per_cell(const struct broadcast_settings *settings)
{
    double bits = 0;
    double cells = 0;
    for (uint32_t id = 0; !settings->cannot_run && id < settings->plp_count; id++) {
        const struct plp_route *route = &settings->routes.plps[id];
        bits += route->cells * payload_per_cell(settings->formats[id].coding);
        cells += route->layer == PLP_ENHANCED ? 0 : route->cells;
    }
    return cells > 0 ? bits / cells : 1; /* a layout that cannot run can still be checked */
}

static void derive(const void *memory, struct value *derived)
{
    const struct broadcast_settings *settings = memory;
    for (uint32_t id = 0; !settings->cannot_run && id < settings->plp_count; id++) {
        const struct bicm_format coding = settings->formats[id].coding;
        const double trial_s = settings->propagation.symbols * ofdm_symbol_s(&settings->ofdm);
        const double bits = settings->routes.plps[id].cells * payload_per_cell(coding);
        link_derive_coding(derived, settings->ids[id],
                           (struct link_coding){bicm_payload_bits(coding), coding.cell_bits,
                                                coding.rate / 15.0, payload_per_cell(coding)});
        link_derive_peak(derived, settings->ids[id], 1e-6 * bits / trial_s);
    }
}

static bool validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct broadcast_settings *settings = memory;
    if (!broadcast_validate(settings, checker))
        return false;
    if (checker->to_run && !checker->searches && !check_given(checker, "stop.trials") &&
        !check_given(checker, "stop.max_trials") && !check_given(checker, "stop.floor"))
        check_warn(checker, "stop",
                   "a trial of this link is a whole frame, so a point without errors will take "
                   "hours; give stop.max_trials or stop.floor");
    *facts = (struct link_facts){.metric_count = plp_metric(PLP_BLER, settings->plp_count),
                                 .step = STEP_TRIAL,
                                 .block_trials = 1,
                                 .payload_bits_per_symbol = mean_payload_per_cell(settings),
                                 .noiseless = settings->bare};
    return choose_metrics(settings, checker, facts);
}

static bool check(const void *settings, struct value *report)
{
    return broadcast_check(settings, report);
}

static const void *create(const void *settings, const struct plan_setup *setup, struct arena *arena)
{
    return broadcast_plan_create(settings, setup, arena);
}

const struct link plp_link = {
    .name = "plp",
    .summary = "ATSC 3.0's physical layer pipes (PLPs) in an OFDM frame: their mapping and errors.",
    .snr_definition = "mean received energy per data cell, both layers together, over the noise "
                      "energy per cell, at one receive antenna",
    .keys = broadcast_keys,
    .settings_size = sizeof(struct broadcast_settings),
    .metrics = plp_metrics,
    .cut = &broadcast_cut_baseline,
    .validate = validate,
    .check = check,
    .create = create,
    .kernels = ISA_TABLE(plp_kernel),
    .derive = derive,
};

/* Reads the sections in turn, and chooses the metrics. */
#include "sim/links/plp/settings.h"

/* The blocks that one cause can spoil. On a fixed channel, each core block has noise of its own.
 * Blocks share the error of a channel estimate, which adds less variance than failing in pairs
 * would: see docs/validation.md. */
static double burst_blocks(const struct plp_settings *settings, uint32_t id)
{
    const bool alone = settings->channel.profile == PROFILE_AWGN && settings->echoes.count == 0 &&
                       settings->layers[id] == PLP_CORE;
    if (!alone)
        return INFINITY;
    return settings->receiver.estimator == PLP_ESTIMATOR_IDEAL ? 1 : 2;
}

static bool choose_metrics(const struct plp_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    struct arena *arena = checker->arena;
    facts->metric_count = plp_metric(PLP_BLER, settings->pipe_count);
    struct link_metric *metrics = ARENA_NEW(arena, struct link_metric, facts->metric_count);
    facts->metrics = metrics;
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    for (size_t m = PLP_PAPR; m <= PLP_PAPR_EXCEEDED; m++)
        metrics[m] = (struct link_metric){plp_metrics[m].name, plp_metrics[m].label,
                                          .measured = !settings->bare && settings->peaks.measure,
                                          .burst_limit = 1, .too_rare = true};
    metrics[PLP_PAPR].mean = plp_papr_form;
    for (uint32_t id = 0; id < settings->pipe_count; id++) {
        const char *name = settings->ids[id];
        const bool sent = settings->obstacle || settings->routes.pipes[id].cells > 0;
        for (size_t m = PLP_BLER; m <= PLP_BER; m++)
            metrics[plp_metric(m, id)] = (struct link_metric){
                arena_printf(arena, "%s.%s", m == PLP_BLER ? "bler" : "ber", name),
                arena_printf(arena, "%s of pipe %s", plp_metrics[m].label, name), .measured = sent,
                .plotted = m == PLP_BLER && id < FIGURE_MOST_PANELS,
                .burst_limit = burst_blocks(settings, id) *
                               (m == PLP_BER ? bicm_payload_bits(settings->codings[id]) : 1)};
    }
    return !arena->failed || FAIL_MEMORY(checker->error);
}

bool plp_validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct plp_settings *settings = memory;
    if (!plp_read_frame(settings, checker) || !plp_read_pipes(settings, checker) ||
        !plp_read_layouts(settings, checker) ||
        (!settings->bare && !plp_read_air(settings, checker)) ||
        !plp_find_obstacle(settings, checker))
        return false;
    if (checker->to_run && !checker->searches && !check_given(checker, "stop.trials") &&
        !check_given(checker, "stop.max_trials") && !check_given(checker, "stop.floor"))
        check_warn(checker, "stop",
                   "a trial of this link is a whole frame, so a point without errors will take "
                   "hours; give stop.max_trials or stop.floor");
    facts->block_trials = 1;
    facts->noiseless = settings->bare;
    plp_estimate_memory(settings, facts);
    return choose_metrics(settings, checker, facts);
}

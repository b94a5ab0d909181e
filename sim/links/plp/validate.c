/* Reads the sections in turn, finds what would stop a run, and chooses the metrics. */
#include "core/units.h"
#include "sim/links/plp/settings.h"

/* A thread keeps about 60 bytes for each carrier of each symbol and antenna. */
enum { MOST_TRIAL_CARRIERS = 1 << 25, MOST_DOPPLER_CYCLES = 1000 };

static const char *layout_obstacle(const struct plp_settings *settings, struct arena *arena)
{
    for (uint32_t frame = 0; frame < settings->frame_count; frame++) {
        struct signalling_message message;
        if (settings->audits[frame].fault_count > 0)
            return plp_describe_fault(settings, frame, settings->audits[frame].faults, arena);
        if (!signalling_pack(&settings->layouts[frame], settings->signalling, &message))
            return arena_printf(arena,
                                "a pipe's fields do not fit the signalling of form %s; linksim "
                                "check names them",
                                signalling_form_names[settings->signalling]);
    }
    return NULL;
}

static const char *size_obstacle(const struct plp_settings *settings, struct arena *arena)
{
    const struct broadcast_config *air = &settings->air;
    const uint32_t most_symbols = MOST_TRIAL_CARRIERS / air->stride / air->fading->antennas;
    const double cycles = air->fading->doppler_hz * air->symbols * ofdm_symbol_s(&settings->ofdm);
    if (air->symbols > most_symbols)
        return arena_printf(arena,
                            "a trial has %u symbols, and the limit for this FFT size and number of "
                            "antennas is %u",
                            air->symbols, most_symbols);
    if (cycles > MOST_DOPPLER_CYCLES)
        return arena_printf(arena,
                            "a trial lasts %.0f cycles of the Doppler shift; the limit is %d",
                            cycles, MOST_DOPPLER_CYCLES);
    return NULL;
}

static const char *block_obstacle(const struct plp_settings *settings, struct arena *arena)
{
    for (uint32_t id = 0; id < settings->pipe_count; id++) {
        const struct pipe_route *route = &settings->routes.pipes[id];
        const struct pipe_format *format = &settings->formats[id];
        const uint32_t delay = time_interleaver_delay(format->interleaver);
        if (route->cells == 0 || route->whole_blocks > 0)
            continue;
        if (route->cells >= format->block_cells + delay)
            return arena_printf(arena,
                                "no FEC block of pipe %s lies over core blocks that arrive whole "
                                "within a trial",
                                settings->ids[id]);
        return arena_printf(
            arena, "pipe %s has %u cells in a trial, and one FEC block needs %u%s",
            settings->ids[id], route->cells, format->block_cells + delay,
            delay ? " with the delay of its time interleaver; lengthen it, or list more frames"
                  : "");
    }
    return NULL;
}

/* Such settings can still be checked and drawn. */
static bool find_obstacle(struct plp_settings *settings, const struct checker *checker)
{
    struct arena *arena = checker->arena;
    const char *path = settings->frames.count ? "frames" : "plps";
    const char *obstacle = layout_obstacle(settings, arena);
    if (!obstacle) {
        obstacle = settings->bare ? "a bare grid is for check and trace; a run needs frame.fft in "
                                    "place of frame.cells_per_symbol"
                                  : size_obstacle(settings, arena);
        path = obstacle ? "frame" : path;
    }
    const struct frame_cycle cycle = {settings->frame_count, settings->layouts, settings->formats};
    if (!obstacle && !arena->failed && routes_init(&settings->routes, &cycle, arena))
        obstacle = block_obstacle(settings, arena);
    if (arena->failed)
        return FAIL_MEMORY(checker->error);
    settings->obstacle = obstacle;
    return !obstacle || !checker->to_run || REFUSE(checker, path, "cannot run: %s", obstacle);
}

/* The blocks that one cause can spoil. On a fixed channel, each core block has noise of its own. */
static double burst_blocks(const struct plp_settings *settings, uint32_t id)
{
    const bool alone = settings->channel.profile == PROFILE_AWGN && settings->echoes.count == 0 &&
                       settings->layers[id] == PLP_CORE;
    return alone ? 1 : INFINITY;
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
        (!settings->bare && !plp_read_air(settings, checker)) || !find_obstacle(settings, checker))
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

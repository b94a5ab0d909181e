/* Reads the sections in order, and finds what would stop a run of settings that can still be
 * checked and drawn. */
#include "sim/legs/broadcast/settings.h"

/* A thread keeps about 60 bytes for each carrier of each symbol and antenna. */
enum { MOST_TRIAL_CARRIERS = 1 << 25, MOST_DOPPLER_CYCLES = 1000 };

static const char *layout_fault(const struct broadcast_settings *settings, struct arena *arena)
{
    for (uint32_t frame = 0; frame < settings->frame_count; frame++) {
        struct signalling_message message;
        if (settings->audits[frame].fault_count > 0)
            return plp_describe_fault(settings, frame, settings->audits[frame].faults, arena);
        if (!signalling_pack(&settings->layouts[frame], settings->signalling, &message))
            return arena_printf(arena,
                                "a PLP's fields do not fit the signalling of form %s; linksim "
                                "check names them",
                                signalling_form_names[settings->signalling]);
    }
    return NULL;
}

static const char *size_fault(const struct broadcast_settings *settings, struct arena *arena)
{
    const struct broadcast_config *config = &settings->propagation;
    const uint32_t most_symbols = MOST_TRIAL_CARRIERS / config->stride / config->fading->antennas;
    const double cycles =
        config->fading->doppler_hz * config->symbols * ofdm_symbol_s(&settings->ofdm);
    if (config->symbols > most_symbols)
        return arena_printf(arena,
                            "a trial has %u symbols, and the limit for this FFT size and number of "
                            "antennas is %u",
                            config->symbols, most_symbols);
    if (cycles > MOST_DOPPLER_CYCLES)
        return arena_printf(arena,
                            "a trial lasts %.0f cycles of the Doppler shift; the limit is %d",
                            cycles, MOST_DOPPLER_CYCLES);
    return NULL;
}

static const char *block_fault(const struct broadcast_settings *settings, struct arena *arena)
{
    for (uint32_t id = 0; id < settings->plp_count; id++) {
        const struct plp_route *route = &settings->routes.plps[id];
        const struct plp_format *format = &settings->formats[id];
        const uint32_t delay = time_interleaver_delay(format->interleaver);
        if (route->cells == 0 || route->whole_blocks > 0)
            continue;
        if (route->cells >= format->block_cells + delay)
            return arena_printf(arena,
                                "no FEC block of PLP %s lies over core blocks that arrive whole "
                                "within a trial",
                                settings->ids[id]);
        return arena_printf(
            arena, "PLP %s has %u cells in a trial, and one FEC block needs %u%s",
            settings->ids[id], route->cells, format->block_cells + delay,
            delay ? " with the delay of its time interleaver; lengthen it, or list more frames"
                  : "");
    }
    return NULL;
}

static bool check_runnable(struct broadcast_settings *settings, const struct checker *checker)
{
    struct arena *arena = checker->arena;
    const char *path = settings->frames.count ? "frames" : "plps";
    const char *cannot_run = layout_fault(settings, arena);
    if (!cannot_run) {
        cannot_run = settings->bare
                         ? "a bare grid is for check and trace; a run needs frame.fft in "
                           "place of frame.cells_per_symbol"
                         : size_fault(settings, arena);
        path = cannot_run ? "frame" : path;
    }
    const struct frame_cycle cycle = {settings->frame_count, settings->layouts, settings->formats};
    if (!cannot_run && !arena->failed && routes_init(&settings->routes, &cycle, arena))
        cannot_run = block_fault(settings, arena);
    if (arena->failed)
        return FAIL_MEMORY(checker->error);
    settings->cannot_run = cannot_run;
    return !cannot_run || !checker->to_run || REFUSE(checker, path, "cannot run: %s", cannot_run);
}

bool broadcast_validate(struct broadcast_settings *settings, const struct checker *checker)
{
    return broadcast_read_frame(settings, checker) && broadcast_read_plps(settings, checker) &&
           broadcast_read_layouts(settings, checker) &&
           (settings->bare || broadcast_read_propagation(settings, checker)) &&
           check_runnable(settings, checker);
}

/* On a fixed channel each core block has noise of its own, and only the receiver ties them. */
double broadcast_burst_blocks(const struct broadcast_settings *settings, uint32_t id)
{
    if (settings->bare || settings->channel.profile != PROFILE_AWGN || settings->echoes.count > 0 ||
        settings->layers[id] != PLP_CORE)
        return INFINITY;
    const struct atsc3_stages *stages = settings->receiver.choice.chosen->stages;
    return stages && stages->burst_blocks > 0 ? stages->burst_blocks : (double)INFINITY;
}

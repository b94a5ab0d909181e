/* What would stop a run of settings that can still be checked and drawn. */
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

bool plp_find_obstacle(struct plp_settings *settings, const struct checker *checker)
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

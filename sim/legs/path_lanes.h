/* Draws a terminal's power, offsets and fading. */
#pragma once

#include "channel/fading_lanes.h"
#include "channel/path_lanes.h"
#include "core/lane_math.h"
#include "sim/legs/path_keys.h"

/* A terminal's power and offsets. They stay the same over a trial's rounds. */
struct path_draw {
    vfloat power_db, timing_offset_us, frequency_offset_hz;
};

LANE_INLINE struct path_draw path_draw(const struct path_settings *settings, struct batch batch,
                                       uint32_t terminal)
{
    return (struct path_draw){
        random_from(stream_of(batch, DRAW_POWER, terminal), &settings->power_db),
        random_from(stream_of(batch, DRAW_TIMING, terminal), &settings->timing_offset_us),
        random_from(stream_of(batch, DRAW_FREQUENCY, terminal), &settings->frequency_offset_hz)};
}

/* All but its gains. */
LANE_INLINE void path_place(struct path *path, const struct path_draw *draw)
{
    path->amplitude = lane_db_to_amplitude(draw->power_db);
    path->delay_s = draw->timing_offset_us * 1e-6F;
    path->frequency_hz = draw->frequency_offset_hz;
}

/* Fills a path, whose gains have their room, with a round's fading. */
LANE_INLINE void path_open(struct path *path, const struct path_draw *draw,
                           const struct fading_plan *fading, struct batch batch, uint32_t terminal,
                           uint32_t round)
{
    path_place(path, draw);
    fading_draw(fading, batch, terminal, round, path->gains);
}

static inline void path_trace(const struct path_draw *draw, uint32_t lane, struct value *out)
{
    value_add_float(out, "power_db", draw->power_db[lane]);
    value_add_float(out, "timing_offset_us", draw->timing_offset_us[lane]);
    value_add_float(out, "frequency_offset_hz", draw->frequency_offset_hz[lane]);
}

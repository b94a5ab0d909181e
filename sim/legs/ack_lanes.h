/* Drawing one or two ACK/NACK bits. Bit i is in bit i of a lane, and 1 is ACK. */
#pragma once

#include "core/largest.h"
#include "core/random_lanes.h"
#include "sim/legs/ack_keys.h"

struct ack_message {
    vuint bits;
    vmask present;
};

/* Takes words[0] to words[2]. */
LANE_INLINE struct ack_message ack_draw(const struct ack_settings *settings, uint32_t bits,
                                        const vuint words[4])
{
    struct ack_message message = {.present = ~random_chance(words[2], settings->dtx_probability)};
    for (uint32_t bit = 0; bit < bits; bit++)
        message.bits |=
            (vuint)random_chance(words[bit], settings->bits.count ? settings->bits.numbers[bit]
                                                                  : settings->probability) &
            1U << bit;
    return message;
}

LANE_INLINE vuint count_two_bits(vuint bits)
{
    return bits - (bits >> 1);
}

/* Adds a value to a calibration's tail as often as each lane says. */
LANE_INLINE void add_to_tail(struct largest *tail, vfloat values, vuint times)
{
    if (!lane_any((values > largest_cutoff(tail)) & (times != 0)))
        return;
    for (uint32_t lane = 0; lane < LANES; lane++)
        for (uint32_t i = 0; i < times[lane]; i++)
            largest_add(tail, values[lane]);
}

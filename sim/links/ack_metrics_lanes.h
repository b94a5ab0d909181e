/* Counting one or two ACK/NACK bits. */
#pragma once

#include "sim/legs/ack_lanes.h"
#include "sim/links/ack_metrics.h"
#include "sim/links/step_lanes.h"

struct ack_counts {
    vuint events[ACK_METRICS], opportunities[ACK_METRICS];
};

/* `expected` has the bits that the receiver looked for. */
LANE_INLINE struct ack_counts ack_count(struct ack_message sent, struct ack_message heard,
                                        vuint expected)
{
    const vuint acks = sent.bits & (vuint)sent.present & expected;
    const vuint nacks = ~sent.bits & (vuint)sent.present & expected;
    const vuint silences = ~(vuint)sent.present & expected;
    const vuint heard_acks = heard.bits & (vuint)heard.present;
    const vuint heard_nacks = ~heard.bits & (vuint)heard.present;
    return (struct ack_counts){
        {count_two_bits(acks & heard_nacks), count_two_bits(nacks & heard_acks),
         count_two_bits(acks & ~heard_acks), count_two_bits(silences & heard_acks),
         count_two_bits(silences & (vuint)heard.present)},
        {count_two_bits(acks), count_two_bits(nacks), count_two_bits(acks),
         count_two_bits(silences), count_two_bits(silences)}};
}

/* Adds a user's bits to sums[enum ack_metric], each event with that weight. */
LANE_INLINE void count_acks(struct lane_count *sums, struct ack_message sent,
                            struct ack_message heard, vuint expected, vfloat weight)
{
    const struct ack_counts counts = ack_count(sent, heard, expected);
#pragma GCC unroll 5
    for (size_t m = 0; m < ACK_METRICS; m++)
        count(&sums[m], lane_to_float((vint)counts.events[m]) * weight,
              lane_to_float((vint)counts.opportunities[m]));
}

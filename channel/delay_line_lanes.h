/* One lane's samples through a time-varying delay line with fractional delays. */
#pragma once

#include "channel/ofdm_lanes.h"

struct delay_line {
    size_t lag_count, capacity; /* the capacity is a whole number of vectors */
    int32_t *lags;              /* rising, in samples */
    struct tap_filter {
        size_t first; /* among the lags */
        float weights[WAVEFORM_MOST_INTERPOLATION];
    } * filters;                  /* [tap] */
    float complex *responses;     /* [term][capacity], on the antenna in hand */
    float complex *start, *slope; /* [capacity], in the segment in hand */
};

/* False if memory ran out. */
bool delay_line_init(struct delay_line *line, const struct waveform_plan *plan, struct arena *arena)
    PER_ISA(delay_line_init);

/* Places every tap, later by delay_s, among the band's samples. */
void delay_line_place(struct delay_line *line, const struct waveform_plan *plan,
                      const struct band *band, double delay_s) PER_ISA(delay_line_place);

/* Adds to received[] what arrives on one antenna, whose gains[term][tap] are given. sent[] is zero
 * outside the span, and can be read for band->reach samples beyond both of the band's ends. */
void delay_line_run(struct delay_line *line, const struct waveform_plan *plan,
                    const struct band *band, const vcomplex *gains, uint32_t lane,
                    const float complex *sent, struct span span, float complex *received)
    PER_ISA(delay_line_run);

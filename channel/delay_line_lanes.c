#include "channel/delay_line_lanes.h"

#include "core/samples_lanes.h"

/* Vectors of output that are summed at once: four sums each must fit the registers. */
enum { BLOCK_VECTORS = LANES == 16 ? 4 : 2, BLOCK_SAMPLES = BLOCK_VECTORS * VECTOR_SAMPLES };

bool delay_line_init(struct delay_line *line, const struct waveform_plan *plan, struct arena *arena)
{
    const struct fading_plan *fading = plan->config.fading;
    line->capacity = (size_t)fading->config.profile.taps * WAVEFORM_MOST_INTERPOLATION;
    line->filters = ARENA_NEW(arena, struct tap_filter, fading->config.profile.taps);
    line->lags = ARENA_NEW(arena, int32_t, line->capacity);
    line->responses = ARENA_NEW(arena, float complex, line->capacity * fading->terms);
    line->start = ARENA_NEW(arena, float complex, line->capacity);
    line->slope = ARENA_NEW(arena, float complex, line->capacity);
    return !arena->failed;
}

/* Lagrange's weights on the nodes 0 .. length - 1, for the value at x. */
static void interpolate(const struct band *band, double x, float *weights)
{
    double before[WAVEFORM_MOST_INTERPOLATION];
    double product = 1;
    for (uint32_t i = 0; i < band->interpolation; i++) {
        before[i] = product;
        product *= x - i;
    }
    product = 1;
    for (uint32_t i = band->interpolation; i-- > 0;) {
        weights[i] = (float)(band->lagrange[i] * before[i] * product);
        product *= x - i;
    }
}

void delay_line_place(struct delay_line *line, const struct waveform_plan *plan,
                      const struct band *band, double delay_s)
{
    const struct delay_profile *profile = &plan->config.fading->config.profile;
    const int32_t length = (int32_t)band->interpolation;
    line->lag_count = 0;
    for (uint32_t i = 0; i < profile->taps; i++) {
        const uint32_t tap = plan->taps_by_delay[i];
        const double delay = (profile->delay_s[tap] + delay_s) * band->rate_hz;
        const int32_t first = (int32_t)floor(delay) - (length / 2 - 1);
        for (int32_t lag = first; lag < first + length; lag++)
            if (line->lag_count == 0 || lag > line->lags[line->lag_count - 1])
                line->lags[line->lag_count++] = lag;
        line->filters[tap].first = line->lag_count - band->interpolation;
        interpolate(band, delay - first, line->filters[tap].weights);
    }
}

static void fill_responses(struct delay_line *line, const struct fading_plan *fading,
                           const struct band *band, const vcomplex *gains, uint32_t lane)
{
    for (size_t term = 0; term < fading->terms; term++) {
        float complex *response = &line->responses[term * line->capacity];
        memset(response, 0, line->lag_count * sizeof *response);
        for (uint32_t tap = 0; tap < fading->config.profile.taps; tap++) {
            const struct tap_filter *filter = &line->filters[tap];
            const float complex gain = complex_product(vc_lane(*gains++, lane), band->mixing[tap]);
            for (uint32_t i = 0; i < band->interpolation; i++)
                response[filter->first + i] += gain * filter->weights[i];
        }
    }
}

static void enter_segment(struct delay_line *line, size_t terms, const struct segment *segment)
{
    for (size_t lag = 0; lag < line->lag_count; lag += VECTOR_SAMPLES) {
        vfloat start = {0};
        vfloat slope = {0};
        for (size_t term = 0; term < terms; term++) {
            const vfloat response = samples_load(&line->responses[term * line->capacity + lag]);
            start = lane_fma(response, lane_splat(segment->start[term]), start);
            slope = lane_fma(response, lane_splat(segment->slope[term]), slope);
        }
        samples_store(&line->start[lag], start);
        samples_store(&line->slope[lag], slope);
    }
}

/* Samples n .. n + BLOCK_SAMPLES - 1 of a segment; `sent` and `received` point at the first. */
LANE_INLINE void add_block(const struct delay_line *line, bool moving, uint32_t n, uint32_t length,
                           const float complex *sent, float complex *received)
{
    vcomplex start[BLOCK_VECTORS] = {0}; /* the samples times the taps' real and imaginary parts */
    vcomplex slope[BLOCK_VECTORS] = {0};
    for (size_t lag = 0; lag < line->lag_count; lag++) {
        const float complex *delayed = sent - line->lags[lag];
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            const vfloat samples = samples_load(&delayed[i * VECTOR_SAMPLES]);
            start[i] = vc_scale_add(vc_splat(line->start[lag]), samples, start[i]);
            if (moving)
                slope[i] = vc_scale_add(vc_splat(line->slope[lag]), samples, slope[i]);
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vfloat position = samples_positions() + (float)(n + i * VECTOR_SAMPLES);
        const vcomplex sum = moving ? vc_scale_add(slope[i], position, start[i]) : start[i];
        const vfloat arrived =
            lane_keep(position < (float)length, sum.re + samples_times_j(sum.im));
        float complex *to = &received[i * VECTOR_SAMPLES];
        samples_store(to, samples_load(to) + arrived);
    }
}

void delay_line_run(struct delay_line *line, const struct waveform_plan *plan,
                    const struct band *band, const vcomplex *gains, uint32_t lane,
                    const float complex *sent, struct span span, float complex *received)
{
    const struct fading_plan *fading = plan->config.fading;
    fill_responses(line, fading, band, gains, lane);
    for (size_t s = 0; s < band->segment_count; s++) {
        const struct segment *segment = &band->segments[s];
        if ((int32_t)(segment->first + segment->length) <= span.first + line->lags[0] ||
            (int32_t)segment->first >= span.end + line->lags[line->lag_count - 1])
            continue;
        enter_segment(line, fading->terms, segment);
        for (uint32_t n = 0; n < segment->length; n += BLOCK_SAMPLES) {
            const uint32_t at = segment->first + n;
            if (fading->config.doppler_hz > 0)
                add_block(line, true, n, segment->length, &sent[at], &received[at]);
            else
                add_block(line, false, n, segment->length, &sent[at], &received[at]);
        }
    }
}

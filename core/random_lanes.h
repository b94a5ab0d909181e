/* Counter-based random numbers: Philox4x32-10, keyed by the seed.
 *
 * The counter is (trial, purpose, user, position). Neither SNR nor variant is in it, so all points
 * of a study see the same payloads, fading and unit noise. */
#pragma once

#include <stddef.h>

#include "core/distribution.h"
#include "core/lanes.h"

/* The numbers are part of every stored result: add to the end, never renumber. */
enum draw_purpose {
    DRAW_PAYLOAD = 0,
    DRAW_NOISE = 1,
    DRAW_FADING = 2,
    DRAW_LINE_OF_SIGHT = 3,
    DRAW_POWER = 4,
    DRAW_TIMING = 5,
    DRAW_FREQUENCY = 6,
    DRAW_SCHEDULE = 7,
    DRAW_RECORDING = 8, /* noise outside the simulated resource elements */
    DRAW_DOWNLINK = 9,
    DRAW_BLOCK = 10, /* a coded link's payload */
    DRAW_BIAS = 20,  /* which law importance sampling draws from */
};

/* LANES trials: consecutive ones from `first_trial`, a multiple of LANES, or any picked after it.
 */
struct batch {
    uint64_t seed, first_trial;
    const vint
        *picks; /* or NULL: each lane's distance from first_trial; no multiple of 2^32 between */
};

/* One endless sequence of draws in each lane. */
struct stream {
    struct batch batch;
    uint32_t name;
};

/* `user` is below 2^24; a caller may pack an antenna or a tap into it. */
LANE_INLINE struct stream stream_of(struct batch batch, enum draw_purpose purpose, uint32_t user)
{
    return (struct stream){batch, (uint32_t)purpose << 24 | user};
}

/* The four 32-bit words at a position. */
void random_words(struct stream stream, uint32_t position, vuint words[4]) PER_ISA(random_words);

/* Samples first .. first + count - 1 of complex Gaussian noise of unit power. `first` is even.
 * The radius takes 39 random bits, so the tail ends at a probability of 1e-12. */
void random_gaussians(struct stream stream, uint32_t first, size_t count, vcomplex *out)
    PER_ISA(random_gaussians);

/* One trial's own sequence, for code whose vectors run along a frame and not across trials. */
struct row_stream {
    uint64_t seed, trial;
    enum draw_purpose purpose;
    uint32_t user;
};

enum { ROW_STEP = 32 };

/* As random_gaussians, into arrays of any alignment. `first` is a multiple of ROW_STEP. */
void random_row_gaussians(struct row_stream stream, uint32_t first, size_t count, float *re,
                          float *im) PER_ISA(random_row_gaussians);

/* The first `count` bytes. */
void random_row_bytes(struct row_stream stream, size_t count, uint8_t *bytes)
    PER_ISA(random_row_bytes);

vfloat random_from(struct stream stream, const struct distribution *distribution)
    PER_ISA(random_from);

/* Uniform on (0, 1), in steps of 2^-23. */
LANE_INLINE vfloat random_unit(vuint word)
{
    return (lane_to_float((vint)(word >> 9)) + 0.5F) * 0x1p-23F;
}

/* True with the given probability, which is resolved to 2^-32. */
LANE_INLINE vmask random_chance(vuint word, double probability)
{
    return probability >= 1.0 ? lane_splat_int(-1) : word < (uint32_t)(probability * 0x1p32);
}

#include "core/random_lanes.h"

#include "core/lane_math.h"

/* The constants of Philox4x32 (Salmon, Moraes, Dror and Shaw, SC 2011). */
enum { PHILOX_ROUNDS = 10 };
static const uint64_t multipliers[2] = {0xD2511F53U, 0xCD9E8D57U};
static const uint32_t key_steps[2] = {0x9E3779B9U, 0xBB67AE85U};

/* Each word sits in the low half of a 64-bit element, where the widening multiply wants it; the
 * high halves hold rubbish. Even and odd lanes therefore run as two separate sets. */
struct philox {
    vpair trial_low[2], trial_high, name;
    vpair keys[PHILOX_ROUNDS][2];
};

LANE_INLINE vpair pair_splat(uint64_t x)
{
    return x + (vpair){0};
}

/* The high half of each element, in its low half. A shuffle spares the port that multiplies. */
LANE_INLINE vpair high_half(vpair x)
{
#if defined(LANES_AVX512)
    return (vpair)_mm512_shuffle_epi32((__m512i)x, _MM_PERM_DDBB);
#else
    return x >> 32;
#endif
}

/* The low halves of the elements of both, interleaved. */
LANE_INLINE vuint low_halves(vpair even, vpair odd)
{
#if defined(LANES_AVX512)
    return (vuint)_mm512_mask_shuffle_epi32((__m512i)even, 0xAAAA, (__m512i)odd, _MM_PERM_CCAA);
#elif defined(LANES_AVX2)
    return (vuint)_mm256_blend_epi32((__m256i)even, _mm256_shuffle_epi32((__m256i)odd, 0xA0), 0xAA);
#else
    return (vuint)((even & UINT32_MAX) | odd << 32);
#endif
}

LANE_INLINE void philox_start(struct philox *philox, struct stream stream)
{
    const vint distances = stream.batch.picks ? *stream.batch.picks : lane_indices();
    const vpair trials = (vpair)((vuint)distances + (uint32_t)stream.batch.first_trial);
    philox->trial_low[0] = trials;
    philox->trial_low[1] = trials >> 32;
    philox->trial_high = pair_splat(stream.batch.first_trial >> 32);
    philox->name = pair_splat(stream.name);
    const uint64_t key[2] = {stream.batch.seed, stream.batch.seed >> 32};
#pragma GCC unroll 10
    for (uint64_t round = 0; round < PHILOX_ROUNDS; round++)
        for (int i = 0; i < 2; i++)
            philox->keys[round][i] = pair_splat(key[i] + round * key_steps[i]);
}

LANE_INLINE void philox_words(const struct philox *philox, uint32_t position, vuint words[4])
{
    vpair state[2][4];
#pragma GCC unroll 2
    for (int set = 0; set < 2; set++) {
        state[set][0] = philox->trial_low[set];
        state[set][1] = philox->trial_high;
        state[set][2] = philox->name;
        state[set][3] = pair_splat(position);
    }
#pragma GCC unroll 10
    for (int round = 0; round < PHILOX_ROUNDS; round++) {
#pragma GCC unroll 2
        for (int set = 0; set < 2; set++) {
            vpair *word = state[set];
            const vpair first = lane_multiply_wide(word[0], pair_splat(multipliers[0]));
            const vpair second = lane_multiply_wide(word[2], pair_splat(multipliers[1]));
            word[0] = high_half(second) ^ word[1] ^ philox->keys[round][0];
            word[1] = second;
            word[2] = high_half(first) ^ word[3] ^ philox->keys[round][1];
            word[3] = first;
        }
    }
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        words[i] = low_halves(state[0][i], state[1][i]);
}

void random_words(struct stream stream, uint32_t position, vuint words[4])
{
    struct philox philox;
    philox_start(&philox, stream);
    philox_words(&philox, position, words);
}

/* Box-Muller. The angle takes 24 bits of its word and lends the other 8 to the radius. */
LANE_INLINE vcomplex gaussian_from(vuint radius_word, vuint angle_word)
{
    const vfloat fine = lane_fma(lane_to_float((vint)(angle_word & 0xFFU)), lane_splat(0x1p-39F),
                                 lane_splat(0x1p-40F));
    const vfloat uniform =
        lane_fma(lane_to_float((vint)(radius_word >> 1)), lane_splat(0x1p-31F), fine);
    const vfloat turns = lane_to_float((vint)(angle_word >> 8)) * 0x1p-24F;
    return lane_polar(lane_sqrt(-lane_log(uniform)), turns);
}

void random_gaussians(struct stream stream, uint32_t first, size_t count, vcomplex *out)
{
    /* Two short loops overlap their long dependency chains better than one long loop does. */
    enum { CHUNK = 32 };
    vuint words[2 * CHUNK];
    struct philox philox;
    philox_start(&philox, stream);
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t chunk = MIN(count - done, CHUNK);
        for (size_t i = 0; i < chunk; i += 2)
            philox_words(&philox, (uint32_t)((first + done + i) / 2), &words[2 * i]);
        for (size_t i = 0; i < chunk; i++)
            out[done + i] = gaussian_from(words[2 * i], words[2 * i + 1]);
    }
}

/* Lane i has position first + i. The trial moves to the position's place in the counter, and the
 * top bit of the name keeps these draws apart from those across trials. */
LANE_INLINE void philox_start_row(struct philox *philox, struct row_stream stream)
{
    const struct batch batch = {stream.seed, stream.trial & ~(uint64_t)UINT32_MAX};
    philox_start(philox, (struct stream){batch, 1U << 31 | stream.purpose << 24 | stream.user});
}

LANE_INLINE void philox_row_words(struct philox *philox, struct row_stream stream, uint32_t first,
                                  vuint words[4])
{
    philox->trial_low[0] = (vpair)((vuint)lane_indices() + first);
    philox->trial_low[1] = philox->trial_low[0] >> 32;
    philox_words(philox, (uint32_t)stream.trial, words);
}

/* A position gives two samples, MOST_LANES apart, so that no instruction set has to shuffle. */
void random_row_gaussians(struct row_stream stream, uint32_t first, size_t count, float *re,
                          float *im)
{
    enum { CHUNK = 16 * ROW_STEP };
    vuint words[CHUNK / LANES][2];
    struct philox philox;
    philox_start_row(&philox, stream);
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t chunk = MIN(count - done, CHUNK);
        for (size_t step = 0; step < chunk; step += ROW_STEP) {
            for (size_t lane = 0; lane < MOST_LANES; lane += LANES) {
                vuint four[4];
                philox_row_words(&philox, stream, (uint32_t)((first + done + step) / 2 + lane),
                                 four);
                memcpy(words[(step + lane) / LANES], four, sizeof words[0]);
                memcpy(words[(step + lane + MOST_LANES) / LANES], four + 2, sizeof words[0]);
            }
        }
        for (size_t i = 0; i < chunk; i += LANES) {
            const vcomplex z = gaussian_from(words[i / LANES][0], words[i / LANES][1]);
            lane_store_some(&re[done + i], z.re, chunk - i);
            lane_store_some(&im[done + i], z.im, chunk - i);
        }
    }
}

void random_row_bytes(struct row_stream stream, size_t count, uint8_t *bytes)
{
    struct philox philox;
    philox_start_row(&philox, stream);
    vuint words[4][MOST_LANES / LANES];
    for (size_t done = 0; done < count; done += sizeof words) {
        for (size_t lane = 0; lane < MOST_LANES; lane += LANES) {
            vuint four[4];
            philox_row_words(&philox, stream, (uint32_t)(done / sizeof(uint32_t[4]) + lane), four);
            for (size_t i = 0; i < 4; i++)
                words[i][lane / LANES] = four[i];
        }
        memcpy(&bytes[done], words, MIN(count - done, sizeof words));
    }
}

vfloat random_from(struct stream stream, const struct distribution *distribution)
{
    const vfloat centre = lane_splat((float)distribution->centre);
    if (distribution->kind == DISTRIBUTION_FIXED)
        return centre;
    vuint words[4];
    random_words(stream, 0, words);
    const vfloat deviation = distribution->kind == DISTRIBUTION_UNIFORM
                                 ? random_unit(words[0]) * 2.0F - 1.0F
                                 : gaussian_from(words[0], words[1]).re * (float)M_SQRT2;
    return lane_fma(deviation, lane_splat((float)distribution->spread), centre);
}

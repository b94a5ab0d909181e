/* Parts of a chain, timed alone. */
#include "bench/bench.h"
#include "core/dft_lanes.h"
#include "phy/atsc3/ldpc_decoder_lanes.h"
#include "phy/fec/turbo_decoder_lanes.h"

/* Without an early stop, the time does not depend on the soft bits. */
static float decode_turbo(uint64_t blocks, struct arena *arena)
{
    struct turbo_code code;
    struct turbo_decoder *decoder = turbo_decoder_create(TURBO_MOST_BITS, arena);
    vsoft *word = ARENA_NEW(arena, vsoft, turbo_word_bits(TURBO_MOST_BITS));
    slice *bits = ARENA_NEW(arena, slice, TURBO_MOST_BITS);
    if (!turbo_code_init(&code, turbo_size_from(TURBO_MOST_BITS), arena) || arena->failed)
        return NAN;
    for (uint32_t i = 0; i < turbo_word_bits(code.bits); i++)
        word[i] = soft_splat((int16_t)(i * i % 199 - 99));
    const struct turbo_task task = {&code, 0, 6, CRC_NONE, ALL_TRIALS};
    for (uint64_t done = 0; done < blocks; done += PAIR_TRIALS)
        turbo_decode(decoder, &task, word, bits);
    return (float)bits[0];
}

static float decode_ldpc(uint64_t blocks, struct arena *arena)
{
    struct ldpc_code *code = ARENA_NEW(arena, struct ldpc_code, 1);
    struct ldpc_decoder *decoder = ldpc_decoder_create(arena);
    int16_t *soft = ARENA_NEW(arena, int16_t, BICM_LONG_BITS);
    uint8_t bytes[BICM_MOST_PAYLOAD_BYTES] = {0};
    if (arena->failed)
        return NAN;
    ldpc_code_init(code, BICM_LONG_BITS, 8);
    for (uint32_t i = 0; i < BICM_LONG_BITS; i++)
        soft[i] = (int16_t)(i * i % 199 - 99);
    for (uint64_t done = 0; done < blocks; done++)
        ldpc_decode(decoder, code, (struct bicm_effort){20, false}, soft, bytes);
    return bytes[0];
}

enum { DFT_SIZE = 300 };

static float transform_in_lanes(uint64_t count, struct arena *arena)
{
    struct dft_plan plan;
    vcomplex *in = ARENA_NEW(arena, vcomplex, DFT_SIZE);
    vcomplex *out = ARENA_NEW(arena, vcomplex, DFT_SIZE);
    if (!dft_plan_init(&plan, DFT_SIZE, FFT_FORWARD, arena) || arena->failed)
        return NAN;
    for (uint64_t done = 0; done < count; done += LANES)
        dft_run(&plan, in, out);
    return out[0].re[0];
}

static float transform_with_fftw(uint64_t count, struct arena *arena)
{
    struct fft *fft = fft_create(DFT_SIZE, FFT_FORWARD, arena);
    vcomplex *lanes = ARENA_NEW(arena, vcomplex, DFT_SIZE);
    float complex *in = ARENA_NEW(arena, float complex, DFT_SIZE);
    float complex *out = ARENA_NEW(arena, float complex, DFT_SIZE);
    if (!fft || arena->failed)
        return NAN;
    for (uint64_t done = 0; done < count; done++) {
        const uint32_t lane = done % LANES;
        for (size_t i = 0; i < DFT_SIZE; i++)
            in[i] = vc_lane(lanes[i], lane);
        fft_run(fft, in, out);
        for (size_t i = 0; i < DFT_SIZE; i++) {
            lanes[i].re[lane] = crealf(out[i]);
            lanes[i].im[lane] = cimagf(out[i]);
        }
    }
    return lanes[0].re[0];
}

extern const struct part_kernels part_kernels PER_ISA(part_kernels);
const struct part_kernels part_kernels = {
    {decode_turbo, decode_ldpc, transform_in_lanes, transform_with_fftw}};

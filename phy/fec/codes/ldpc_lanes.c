/* ATSC 3.0's chain for one FEC block, with the constellation that belongs to its code rate. */
#include "phy/atsc3/bicm_lanes.h"
#include "phy/atsc3/ldpc_decoder_lanes.h"
#include "phy/fec/code.h"
#include "phy/fec/rows_lanes.h"

enum { ROW_BYTES = BICM_MOST_PAYLOAD_BYTES + 4 };

struct ldpc_plan {
    const struct bicm *bicm;
    struct bicm_effort effort;
};

struct ldpc_coder {
    const struct ldpc_plan *plan;
    struct bicm_coder *coder;
    int16_t *soft; /* [trial][bit of the word] */
    uint8_t rows[LANES * ROW_BYTES];
    uint8_t eight_words[BICM_LONG_BITS];
};

static bool choose_format(const struct code_settings *settings, struct bicm_format *format,
                          struct code_remark *remark)
{
    const struct bicm_choice choice = {settings->modulation,
                                       isnan(settings->code_rate) ? 8.0 / 15 : settings->code_rate,
                                       settings->code_length, settings->outer_code};
    return bicm_choose(choice, "modem", format, remark);
}

static bool size(const struct code_settings *settings, struct code_sizes *sizes,
                 struct code_remark *remark)
{
    struct bicm_format format;
    if (!choose_format(settings, &format, remark))
        return false;
    *sizes = (struct code_sizes){bicm_payload_bits(format), format.length, bicm_cells(format)};
    return true;
}

static const void *create_plan(const struct code_settings *settings, struct code_sizes sizes,
                               uint32_t *positions, struct constellation *constellation,
                               struct arena *arena)
{
    (void)sizes;
    struct bicm_format format;
    struct ldpc_plan *plan = ARENA_NEW(arena, struct ldpc_plan, 1);
    if (!plan || !choose_format(settings, &format, &(struct code_remark){0}))
        return NULL;
    *plan = (struct ldpc_plan){bicm_create(format, arena), {(uint32_t)settings->iterations, true}};
    if (!plan->bicm)
        return NULL;
    *constellation = plan->bicm->constellation;
    for (size_t i = 0; i < plan->bicm->interleaver.run_count; i++) {
        const struct bit_run run = plan->bicm->interleaver.runs[i];
        for (uint32_t j = 0; j < run.count; j++)
            positions[(run.cell + j) * format.cell_bits + run.plane] = run.position + j;
    }
    return plan;
}

static void *create_coder(const void *memory, struct arena *arena)
{
    const struct ldpc_plan *plan = memory;
    struct ldpc_coder *coder = ARENA_NEW(arena, struct ldpc_coder, 1);
    if (!coder)
        return NULL;
    coder->plan = plan;
    coder->coder = bicm_coder_create(arena);
    coder->soft = ARENA_NEW(arena, int16_t, (size_t)LANES * plan->bicm->format.length);
    return arena->failed ? NULL : coder;
}

static void encode(void *workspace, const slice *payload, slice *word)
{
    struct ldpc_coder *coder = workspace;
    const struct bicm *bicm = coder->plan->bicm;
    const size_t inner_bits = (size_t)bicm->code.payload_groups * LDPC_GROUP;
    const size_t length = bicm->format.length;
    rows_from_slices(payload, bicm_payload_bits(bicm->format), coder->rows, ROW_BYTES);
    for (size_t lane = 0; lane < LANES; lane++) {
        uint8_t *row = &coder->rows[lane * ROW_BYTES];
        bicm_scramble(bicm, row, row);
        outer_encode(&bicm->outer, row);
    }
    memset(word, 0, length * sizeof *word);
    slices_from_rows(coder->rows, ROW_BYTES, inner_bits, ALL_TRIALS, word);
    /* The encoder only adds bytes modulo 2, so each byte can carry eight trials. */
    for (uint32_t first = 0; first < LANES; first += 8) {
        for (size_t i = 0; i < inner_bits; i++)
            coder->eight_words[i] = (uint8_t)(word[i] >> first);
        ldpc_encode(&bicm->code, coder->eight_words);
        for (size_t i = inner_bits; i < length; i++)
            word[i] |= (slice)coder->eight_words[i] << first;
    }
}

/* From [bit][trial] to [trial][bit], within the decoder's range, eight bits at a time. Each riffle
 * of a tile's two halves moves the highest bit of an element's index to the lowest place. */
static void transpose(const int16_t *soft, size_t length, int16_t *rows)
{
    typedef int16_t veight __attribute__((vector_size(16)));
    for (size_t first = 0; first < length; first += 8) {
        union {
            vsoft whole[4];
            veight eights[LANES];
        } tile;
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++)
            tile.whole[i] = soft_clip(((const vsoft *)soft)[first / 2 + i], LDPC_MOST_SOFT);
        veight riffled[4][LANES];
        memcpy(riffled[0], tile.eights, sizeof tile);
#pragma GCC unroll 3
        for (size_t round = 0; round < 3; round++) {
#pragma GCC unroll 8
            for (size_t i = 0; i < LANES / 2; i++) {
                const veight a = riffled[round][i];
                const veight b = riffled[round][LANES / 2 + i];
                riffled[round + 1][2 * i] = __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
                riffled[round + 1][2 * i + 1] =
                    __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
            }
        }
#pragma GCC unroll 16
        for (size_t lane = 0; lane < LANES; lane++)
            memcpy(&rows[lane * length + first], &riffled[3][lane], sizeof(veight));
    }
}

static void decode(void *workspace, const struct code_decoding *decoding)
{
    struct ldpc_coder *coder = workspace;
    const struct bicm *bicm = coder->plan->bicm;
    transpose(decoding->soft, bicm->format.length, coder->soft);
    for (size_t lane = 0; lane < LANES; lane++)
        if (decoding->wanted >> lane & 1U)
            decoding->iterations[lane] =
                bicm_decode_word(bicm, coder->coder, &coder->soft[lane * bicm->format.length],
                                 coder->plan->effort, &coder->rows[lane * ROW_BYTES]);
    slices_from_rows(coder->rows, ROW_BYTES, bicm_payload_bits(bicm->format), decoding->wanted,
                     decoding->decoded);
}

const struct code code_ldpc PER_ISA(code_ldpc) = {
    {"ldpc", "is the LDPC code of ATSC 3.0."},
    .keys = (const char *const[]){"code_rate", "code_length", "outer_code", "iterations",
                                  "early_stop", NULL},
    .usual_iterations = BICM_USUAL_ITERATIONS,
    .size = size,
    .along_block = true,
    .soft_unit = LDPC_UNIT,
    .plan = create_plan,
    .workspace = create_coder,
    .encode = encode,
    .decode = decode,
};

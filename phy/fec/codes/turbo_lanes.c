/* LTE's turbo code with its rate matching. With early_stop the block ends in a CRC. */
#include "core/units.h"
#include "phy/fec/code.h"
#include "phy/fec/turbo_decoder_lanes.h"

struct turbo_plan {
    struct turbo_code code;
    uint32_t payload_bits, iterations;
    enum crc_kind crc;
};

struct turbo_coder {
    const struct turbo_plan *plan;
    slice *block, *scratch;
    struct turbo_decoder *decoder;
};

static bool size(const struct code_settings *settings, struct code_sizes *sizes,
                 struct code_remark *remark)
{
    const uint32_t block_bits = (uint32_t)settings->block_bits;
    const struct turbo_size *near = turbo_size_from(block_bits);
    const struct turbo_size *other = near == turbo_sizes ? near + 1 : near - 1;
    if (near->bits != block_bits)
        return code_remark(remark, "block_bits",
                           "the turbo code has no block of %u bits; the nearest are %u and %u",
                           block_bits, MIN(near->bits, other->bits), MAX(near->bits, other->bits));
    const uint32_t bits = modulation_bits(settings->modulation);
    const uint32_t sent = isnan(settings->code_rate)
                              ? turbo_word_bits(block_bits)
                              : (uint32_t)lround(block_bits / settings->code_rate);
    *sizes = (struct code_sizes){block_bits - (settings->early_stop ? CRC_BITS : 0),
                                 turbo_word_bits(block_bits), (sent + bits - 1) / bits};
    if (settings->code_rate > 0.93)
        code_remark(remark, "code_rate",
                    "above a rate of 0.93, LTE's puncturing may leave a code that does not decode "
                    "at any SNR");
    return true;
}

static const void *create_plan(const struct code_settings *settings, struct code_sizes sizes,
                               uint32_t *positions, struct constellation *constellation,
                               struct arena *arena)
{
    struct turbo_plan *plan = ARENA_NEW(arena, struct turbo_plan, 1);
    if (!plan ||
        !turbo_code_init(&plan->code, turbo_size_from((uint32_t)settings->block_bits), arena))
        return NULL;
    plan->payload_bits = sizes.payload_bits;
    plan->iterations = (uint32_t)settings->iterations;
    plan->crc = settings->early_stop ? CRC_24A : CRC_NONE;
    if (!arena->counting)
        turbo_rate_match(plan->code.bits, 0, 0, 0, (size_t)sizes.symbols * constellation->bits,
                         positions);
    return plan;
}

static void *create_coder(const void *memory, struct arena *arena)
{
    const struct turbo_plan *plan = memory;
    const uint32_t bits = plan->code.bits;
    struct turbo_coder *coder = ARENA_NEW(arena, struct turbo_coder, 1);
    if (coder)
        *coder = (struct turbo_coder){plan, ARENA_NEW(arena, slice, bits),
                                      ARENA_NEW(arena, slice, bits + 2 * CRC_BITS),
                                      turbo_decoder_create(bits, arena)};
    return arena->failed ? NULL : coder;
}

static void encode(void *workspace, const slice *payload, slice *word)
{
    const struct turbo_coder *coder = workspace;
    const struct turbo_plan *plan = coder->plan;
    memcpy(coder->block, payload, plan->payload_bits * sizeof *payload);
    if (plan->crc != CRC_NONE)
        crc_attach(plan->crc, coder->block, plan->payload_bits, coder->scratch);
    turbo_encode(&plan->code, coder->block, word);
}

static void decode(void *workspace, const struct code_decoding *decoding)
{
    const struct turbo_coder *coder = workspace;
    const struct turbo_plan *plan = coder->plan;
    const struct turbo_task task = {&plan->code, 0, plan->iterations, plan->crc, decoding->wanted};
    turbo_decode(coder->decoder, &task, (const vsoft *)decoding->soft, decoding->decoded);
}

const struct code code_turbo PER_ISA(code_turbo) = {
    {"turbo", "is LTE's turbo code."},
    .keys = (const char *const[]){"block_bits", "code_rate", "iterations", "early_stop", NULL},
    .usual_iterations = 6,
    .size = size,
    .soft_unit = SOFT_UNIT,
    .plan = create_plan,
    .workspace = create_coder,
    .encode = encode,
    .decode = decode,
};

#include "phy/fec/turbo_decoder_lanes.h"

/* Inside, a ratio of 1 is 8. The limits keep every sum in 16 bits without saturating arithmetic:
 * a branch spans at most B = 2 CHANNEL_LIMIT + EXTRINSIC_LIMIT, and the states of one step 3 B.
 * They are brought back to 0 every second step, so that forward + branch + backward stays under 9
 * B. */
enum { CHANNEL_LIMIT = 511, EXTRINSIC_LIMIT = 2047, IMPOSSIBLE = -8192 };
enum { STATES = 8, WINDOW = 128, RUN_UP = 16 };

/* With the widest vectors a window's forward metrics would overflow the first-level cache, so only
 * every second step's are kept, and the others are computed again. */
enum { STEPS_PER_KEPT = LANES == 16 ? 2 : 1 };

struct metrics {
    vsoft of[STATES];
};

struct turbo_decoder {
    struct metrics forward[WINDOW / STEPS_PER_KEPT];
    vsoft inputs[WINDOW];
    struct systematic {
        vsoft channel, extrinsic;
    } * systematic;              /* [bit] */
    vsoft *parity[2];            /* [encoder][step] */
    struct metrics *backward[2]; /* [encoder][window]: where its run-up starts */
    slice *decisions, *scratch;
};

struct turbo_decoder *turbo_decoder_create(uint32_t most_bits, struct arena *arena)
{
    struct turbo_decoder *decoder = ARENA_NEW(arena, struct turbo_decoder, 1);
    if (!decoder)
        return NULL;
    decoder->systematic = ARENA_NEW(arena, struct systematic, most_bits);
    for (size_t encoder = 0; encoder < 2; encoder++) {
        decoder->parity[encoder] = ARENA_NEW(arena, vsoft, most_bits);
        decoder->backward[encoder] = ARENA_NEW(arena, struct metrics, most_bits / WINDOW + 1);
    }
    decoder->decisions = ARENA_NEW(arena, slice, most_bits);
    decoder->scratch = ARENA_NEW(arena, slice, most_bits + 2 * CRC_BITS);
    return arena->failed ? NULL : decoder;
}

/* A state holds the newest bit of the register in bit 2. `fed` is the bit that enters it. */
LANE_INLINE uint32_t next_state(uint32_t state, uint32_t fed)
{
    return fed << 2 | state >> 1;
}

LANE_INLINE uint32_t input_bit(uint32_t state, uint32_t fed)
{
    return (fed ^ state >> 1 ^ state) & 1U;
}

/* A branch gains a bit's ratio if that bit is 0. The states are constants, so this folds. */
LANE_INLINE vsoft along(vsoft metric, uint32_t state, uint32_t fed, vsoft input, vsoft parity)
{
    const bool parity_is_zero = !((fed ^ state >> 2 ^ state) & 1U);
    if (input_bit(state, fed))
        return parity_is_zero ? metric + parity : metric;
    return metric + (parity_is_zero ? input + parity : input);
}

LANE_INLINE void normalise(struct metrics *metrics)
{
#pragma GCC unroll 8
    for (uint32_t state = STATES; state-- > 0;)
        metrics->of[state] -= metrics->of[0];
}

LANE_INLINE struct metrics step_forward(const struct metrics *before, vsoft input, vsoft parity)
{
    struct metrics after;
#pragma GCC unroll 8
    for (uint32_t state = 0; state < STATES; state++) {
        const uint32_t from = state << 1 & 7U;
        after.of[state] =
            soft_max(along(before->of[from], from, state >> 2, input, parity),
                     along(before->of[from + 1], from + 1, state >> 2, input, parity));
    }
    return after;
}

/* Moves `backward` one step earlier, and gives that step's a-posteriori ratio. */
LANE_INLINE vsoft step_backward(struct metrics *backward, const struct metrics *forward,
                                vsoft input, vsoft parity)
{
    struct metrics before;
    vsoft best[2];
#pragma GCC unroll 8
    for (uint32_t state = 0; state < STATES; state++) {
        vsoft branches[2];
#pragma GCC unroll 2
        for (uint32_t fed = 0; fed < 2; fed++) {
            branches[fed] = along(backward->of[next_state(state, fed)], state, fed, input, parity);
            const vsoft path = forward->of[state] + branches[fed];
            best[input_bit(state, fed)] =
                state == 0 ? path : soft_max(best[input_bit(state, fed)], path);
        }
        before.of[state] = soft_max(branches[0], branches[1]);
    }
    *backward = before;
    return best[0] - best[1];
}

LANE_INLINE struct metrics in_state_zero(void)
{
    struct metrics metrics;
    for (uint32_t state = 0; state < STATES; state++)
        metrics.of[state] = soft_splat(state ? IMPOSSIBLE : 0);
    return metrics;
}

/* The backward metrics at step `end`, which closes a window. */
LANE_INLINE struct metrics run_up(const struct turbo_decoder *decoder,
                                  const struct turbo_code *code, size_t encoder, size_t end)
{
    const struct metrics unused = {0};
    struct metrics backward = decoder->backward[encoder][(end - 1) / WINDOW];
    for (size_t pair = MIN(end + RUN_UP, code->bits); pair > end; pair -= 2) {
#pragma GCC unroll 2
        for (size_t back = 1; back <= 2; back++) {
            const struct systematic *bit = &decoder->systematic[code->orders[encoder][pair - back]];
            step_backward(&backward, &unused, bit->channel + bit->extrinsic,
                          decoder->parity[encoder][pair - back]);
        }
        normalise(&backward);
    }
    return backward;
}

/* State by state, which leaves them in registers. */
LANE_INLINE void keep(const struct metrics *metrics, struct metrics *kept)
{
#pragma GCC unroll 8
    for (size_t state = 0; state < STATES; state++)
        kept->of[state] = metrics->of[state];
}

/* Every size, and so every window, is even. */
static void run_constituent(struct turbo_decoder *decoder, const struct turbo_code *code,
                            size_t encoder, bool decides)
{
    struct systematic *restrict systematic = decoder->systematic;
    slice *restrict decisions = decoder->decisions;
    struct metrics forward = in_state_zero();
    for (size_t first = 0; first < code->bits; first += WINDOW) {
        const size_t count = MIN(code->bits - first, WINDOW);
        const uint16_t *order = &code->orders[encoder][first];
        const vsoft *parity = &decoder->parity[encoder][first];
        for (size_t pair = 0; pair < count; pair += 2) {
#pragma GCC unroll 2
            for (size_t step = 0; step < 2; step++) {
                const size_t i = pair + step;
                const vsoft input = systematic[order[i]].channel + systematic[order[i]].extrinsic;
                decoder->inputs[i] = input;
                if (step % STEPS_PER_KEPT == 0)
                    keep(&forward, &decoder->forward[i / STEPS_PER_KEPT]);
                forward = step_forward(&forward, input, parity[i]);
            }
            normalise(&forward);
        }
        /* The next window's bits are fetched while this one's arithmetic keeps the core busy. */
        const size_t ahead = first + 2 * (size_t)WINDOW <= code->bits ? WINDOW : 0;
        struct metrics backward = run_up(decoder, code, encoder, first + count);
        for (size_t pair = count; pair > 0; pair -= 2) {
            if (pair == RUN_UP && first > 0)
                decoder->backward[encoder][first / WINDOW - 1] = backward;
#pragma GCC unroll 2
            for (size_t back = 1; back <= 2; back++) {
                const size_t i = pair - back;
                __builtin_prefetch(&systematic[order[i + ahead]].channel, 0, 2);
                __builtin_prefetch(&systematic[order[i + ahead]].extrinsic, 0, 2);
                __builtin_prefetch(&parity[i + ahead], 0, 2);
                const struct metrics *kept = &decoder->forward[i / STEPS_PER_KEPT];
                const struct metrics own =
                    back % STEPS_PER_KEPT == 0
                        ? *kept
                        : step_forward(kept, decoder->inputs[i - 1], parity[i - 1]);
                const vsoft ratio = step_backward(&backward, &own, decoder->inputs[i], parity[i]);
                const vsoft extrinsic = ratio - decoder->inputs[i];
                systematic[order[i]].extrinsic =
                    soft_clip(extrinsic - ((extrinsic + 2) >> 2), EXTRINSIC_LIMIT);
                if (decides)
                    decisions[order[i]] = soft_decide(ratio);
            }
            normalise(&backward);
        }
    }
}

/* Rounded to nearest, with ties to even so that neither bit is favoured. */
LANE_INLINE vsoft from_channel(vsoft soft)
{
    return soft_clip((soft + 1 + (soft >> 2 & 1)) >> 2, CHANNEL_LIMIT);
}

static void load(struct turbo_decoder *decoder, const struct turbo_task *task, const vsoft *word)
{
    const size_t bits = task->code->bits;
    for (size_t k = 0; k < bits; k++, word += 3) {
        const bool known = k < task->filler;
        decoder->systematic[k] =
            (struct systematic){known ? soft_splat(CHANNEL_LIMIT) : from_channel(word[0])};
        decoder->parity[0][k] = known ? soft_splat(CHANNEL_LIMIT) : from_channel(word[1]);
        decoder->parity[1][k] = from_channel(word[2]);
    }
    for (size_t encoder = 0; encoder < 2; encoder++, word += TURBO_TAIL_BITS / 2) {
        const struct metrics unused = {0};
        struct metrics tail = in_state_zero();
        for (size_t step = 3; step-- > 0;)
            step_backward(&tail, &unused, from_channel(word[2 * step]),
                          from_channel(word[2 * step + 1]));
        normalise(&tail);
        for (size_t end = WINDOW; end < bits + WINDOW; end += WINDOW)
            decoder->backward[encoder][end / WINDOW - 1] = end + RUN_UP < bits ? unused : tail;
    }
}

slice turbo_decode(struct turbo_decoder *decoder, const struct turbo_task *task, const vsoft *word,
                   slice *bits)
{
    const size_t count = task->code->bits;
    slice open = task->wanted;
    slice passed = 0;
    if (open)
        load(decoder, task, word);
    for (uint32_t half = 0; open && half < 2 * task->iterations; half++) {
        const bool is_last = half + 1 == 2 * task->iterations;
        run_constituent(decoder, task->code, half % 2, is_last || task->crc != CRC_NONE);
        if (task->crc != CRC_NONE)
            passed |= open & crc_passes(task->crc, decoder->decisions, count, decoder->scratch);
        const slice finished = is_last ? open : open & passed;
        for (size_t k = 0; finished && k < count; k++)
            bits[k] ^= (bits[k] ^ decoder->decisions[k]) & finished;
        open &= ~finished;
    }
    return passed;
}

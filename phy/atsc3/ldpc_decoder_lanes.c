#include "phy/atsc3/ldpc_decoder_lanes.h"

#include "phy/fec/byte_lanes.h"

enum {
    WIDTH = sizeof(vsoft) / sizeof(int16_t),
    TILE = LANES > 4 ? 4 : 2, /* vectors whose state fits the registers at once */
    VECTORS = (LDPC_GROUP + TILE * WIDTH - 1) / (TILE * WIDTH) * TILE, /* checks repeat past 359 */
    MOST_MESSAGE = 12 * LDPC_UNIT,
    CERTAIN = 2 * MOST_MESSAGE,
    MOST_EXACT_EDGES = 5,
    COARSE_BITS = 2, /* that a size loses to fit a byte */
};
_Static_assert(LDPC_MOST_SOFT + LDPC_MOST_BIT_EDGES * MOST_MESSAGE <= INT16_MAX, "beliefs fit");

typedef vsoft row[VECTORS];

/* A group's beliefs, with the first vector again behind bit 359, so that any turn is one load. */
union ring {
    vsoft vectors[VECTORS + 1];
    int16_t bits[(VECTORS + 1) * WIDTH];
};

struct ldpc_decoder {
    union ring beliefs[LDPC_MOST_GROUPS];
    row messages[LDPC_MOST_EDGES]; /* from checks to bits */

    uint16_t
        wrapped[LDPC_GROUP + VECTORS * WIDTH]; /* i mod 360: a load leaves the ports to vectors */

    /* Of the layer in hand. A size is a soft bit without its sign. */
    row inputs[LDPC_MOST_LAYER_EDGES]; /* from bits to checks */
    row signs;                         /* their parity, in the sign bit */
    row sizes[MOST_EXACT_EDGES];       /* of the new messages, or indexed by enum shared_size */
};

/* The two messages already have the sign of the parity. */
enum shared_size { ABOVE_WEAKEST, TO_WEAKEST, TO_OTHERS, SHARED_SIZES };

struct layer {
    const struct ldpc_edge *edges;
    row *messages;
    uint32_t count;
};

struct ldpc_decoder *ldpc_decoder_create(struct arena *arena)
{
    struct ldpc_decoder *decoder = ARENA_NEW(arena, struct ldpc_decoder, 1);
    for (size_t i = 0; decoder && i < LDPC_GROUP + VECTORS * WIDTH; i++)
        decoder->wrapped[i] = (uint16_t)(i % LDPC_GROUP);
    return decoder;
}

LANE_INLINE vsoft ring_load(const struct ldpc_decoder *decoder, const union ring *ring, size_t turn,
                            size_t vector)
{
    vsoft result;
    memcpy(&result, &ring->bits[decoder->wrapped[turn + vector * WIDTH]], sizeof result);
    return result;
}

LANE_INLINE void ring_close(union ring *ring)
{
    memcpy(&ring->bits[LDPC_GROUP], &ring->vectors[0], sizeof(vsoft));
}

/* The size of the soft sum modulo 2 of two bits with sizes a and b:
 *     min(a, b) - c(|a - b|) + c(a + b),   c(x) = ln(1 + exp(-x)).
 * Here c is a parabola that has the right slope at 0 and touches zero at the knee. */
LANE_INLINE vsoft box_plus(vsoft a, vsoft b)
{
    enum { KNEE = 177 }; /* 4 ln 2, which makes c(0) exact too */
    const vsoft near = soft_excess(soft_splat(KNEE), soft_abs(a - b));
    const vsoft least = soft_min(a, b);
    /* The difference of the two parabolas is 4 h (near - h). */
    const vsoft h = soft_min(least, near >> 1);
    return least - soft_scale(h * (near - h), soft_splat(65536 / KNEE));
}

/* The parities of one vector of checks, in the sign bits. */
struct parities {
    vsoft inputs, beliefs;
};

/* Takes an edge's old message out of its belief, and gives the size of what is left. */
LANE_INLINE vsoft take_input(struct ldpc_decoder *decoder, struct layer layer, size_t e, size_t v,
                             struct parities *parities)
{
    const vsoft belief =
        ring_load(decoder, &decoder->beliefs[layer.edges[e].group], layer.edges[e].turn, v);
    const vsoft input = belief - layer.messages[e][v];
    decoder->inputs[e][v] = input;
    parities->inputs ^= input;
    parities->beliefs ^= belief;
    return soft_abs(input);
}

/* Each edge gets the sum of those before it and those after it. Gives the failed checks. */
LANE_INLINE vsoft sum_exactly(struct ldpc_decoder *decoder, struct layer layer, size_t count)
{
    vsoft failed = {0};
    for (size_t v = 0; v < VECTORS; v++) {
        struct parities parities = {0};
        vsoft sizes[MOST_EXACT_EDGES];
        vsoft before[MOST_EXACT_EDGES];
#pragma GCC unroll 8
        for (size_t e = 0; e < count; e++)
            sizes[e] = take_input(decoder, layer, e, v, &parities);
        before[1] = soft_min(sizes[0], soft_splat(MOST_MESSAGE));
#pragma GCC unroll 8
        for (size_t e = 2; e < count; e++)
            before[e] = box_plus(before[e - 1], sizes[e - 1]);
        decoder->sizes[count - 1][v] = before[count - 1];
        vsoft after = soft_min(sizes[count - 1], soft_splat(MOST_MESSAGE));
#pragma GCC unroll 8
        for (size_t e = count - 2; e > 0; e--) {
            decoder->sizes[e][v] = box_plus(before[e], after);
            after = box_plus(after, sizes[e]);
        }
        decoder->sizes[0][v] = after;
        decoder->signs[v] = parities.inputs;
        failed |= parities.beliefs;
    }
    return failed;
}

/* box_plus in coarse units, with a straight line for c that ends at 2. That is as good where one
 * size is large. */
LANE_INLINE vbyte coarse_box_plus(vbyte a, vbyte b)
{
    const vbyte least = byte_min(a, b);
    const vbyte near =
        byte_excess(byte_splat(2 * LDPC_UNIT >> COARSE_BITS), byte_max(a, b) - least);
    return least - byte_half(byte_min(least, byte_half(near)));
}

/* Of two vectors. */
LANE_INLINE vbyte take_coarse_inputs(struct ldpc_decoder *decoder, struct layer layer, size_t e,
                                     size_t v, struct parities parities[2])
{
    const vsoft first = take_input(decoder, layer, e, v, &parities[0]);
    return byte_pack(first >> COARSE_BITS,
                     take_input(decoder, layer, e, v + 1, &parities[1]) >> COARSE_BITS);
}

/* Only the weakest edge gets its own sum. The others get that of all edges, in which their own
 * input counts for little (the approximate-min* rule). It needs a third of the sums. */
LANE_INLINE vsoft sum_by_weakest(struct ldpc_decoder *decoder, struct layer layer)
{
    vsoft failed = {0};
    for (size_t first = 0; first < VECTORS; first += TILE) {
        struct parities parities[TILE] = {0};
        vbyte weakest[TILE / 2];
        vbyte rest[TILE / 2];
#pragma GCC unroll 4
        for (size_t i = 0; i < TILE / 2; i++) {
            const vbyte a = take_coarse_inputs(decoder, layer, 0, first + 2 * i, &parities[2 * i]);
            const vbyte b = take_coarse_inputs(decoder, layer, 1, first + 2 * i, &parities[2 * i]);
            weakest[i] = byte_min(a, b);
            rest[i] = byte_min(byte_max(a, b), byte_splat(MOST_MESSAGE >> COARSE_BITS));
        }
        for (size_t e = 2; e < layer.count; e++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < TILE / 2; i++) {
                const vbyte size =
                    take_coarse_inputs(decoder, layer, e, first + 2 * i, &parities[2 * i]);
                rest[i] = coarse_box_plus(rest[i], byte_max(weakest[i], size));
                weakest[i] = byte_min(weakest[i], size);
            }
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < TILE; i++) {
            const vsoft least = byte_unpack(weakest[i / 2], i % 2) << COARSE_BITS;
            const vsoft others = byte_unpack(rest[i / 2], i % 2) << COARSE_BITS;
            decoder->sizes[ABOVE_WEAKEST][first + i] = least + (1 << COARSE_BITS);
            decoder->sizes[TO_WEAKEST][first + i] = soft_with_sign(others, parities[i].inputs);
            decoder->sizes[TO_OTHERS][first + i] =
                soft_with_sign(box_plus(others, least), parities[i].inputs);
            failed |= parities[i].beliefs;
        }
    }
    return failed;
}

LANE_INLINE void send_messages(struct ldpc_decoder *decoder, struct layer layer, bool exact)
{
    for (size_t e = 0; e < layer.count; e++) {
        const struct ldpc_edge edge = layer.edges[e];
        union ring *ring = &decoder->beliefs[edge.group];
        const vsoft *bases = decoder->inputs[e];
        row since; /* the input is out of date if another edge has written the group since */
        if (edge.repeats) {
            for (size_t v = 0; v < VECTORS; v++)
                since[v] = ring_load(decoder, ring, edge.second_turn, v) - layer.messages[e][v];
            bases = since;
        }
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; v++) {
            const vsoft input = decoder->inputs[e][v];
            const vsoft size =
                exact ? decoder->sizes[e][v]
                      : soft_if_less(soft_abs(input), decoder->sizes[ABOVE_WEAKEST][v],
                                     decoder->sizes[TO_WEAKEST][v], decoder->sizes[TO_OTHERS][v]);
            const vsoft message = soft_with_sign(size, exact ? input ^ decoder->signs[v] : input);
            ring->vectors[v] = bases[v] + message;
            layer.messages[e][v] = message;
        }
        ring_close(ring);
    }
}

/* The same for the shared messages of a layer without repeats, a tile at a time from registers. */
LANE_INLINE void send_by_tiles(struct ldpc_decoder *decoder, struct layer layer)
{
    for (size_t first = 0; first < VECTORS; first += TILE) {
        vsoft shared[SHARED_SIZES][TILE];
#pragma GCC unroll 12
        for (size_t i = 0; i < (size_t)SHARED_SIZES * TILE; i++)
            shared[i / TILE][i % TILE] = decoder->sizes[i / TILE][first + i % TILE];
        for (size_t e = 0; e < layer.count; e++) {
            union ring *ring = &decoder->beliefs[layer.edges[e].group];
#pragma GCC unroll 4
            for (size_t i = 0; i < TILE; i++) {
                const vsoft input = decoder->inputs[e][first + i];
                const vsoft message =
                    soft_with_sign(soft_if_less(soft_abs(input), shared[ABOVE_WEAKEST][i],
                                                shared[TO_WEAKEST][i], shared[TO_OTHERS][i]),
                                   input);
                ring->vectors[first + i] = input + message;
                layer.messages[e][first + i] = message;
            }
            if (first + TILE == VECTORS)
                ring_close(ring);
        }
    }
}

/* Whether the beliefs that the layer met failed any of its checks. */
static bool update_layer(struct ldpc_decoder *decoder, const struct ldpc_code *code, uint32_t index)
{
    const uint32_t start = code->layer_starts[index];
    const struct layer layer = {&code->edges[start], &decoder->messages[start],
                                code->layer_starts[index + 1] - start};
    const vsoft failed = layer.count == 3   ? sum_exactly(decoder, layer, 3)
                         : layer.count == 4 ? sum_exactly(decoder, layer, 4)
                         : layer.count == 5 ? sum_exactly(decoder, layer, 5)
                                            : sum_by_weakest(decoder, layer);
    if (layer.count <= MOST_EXACT_EDGES)
        send_messages(decoder, layer, true);
    else if (code->has_repeats[index])
        send_messages(decoder, layer, false);
    else
        send_by_tiles(decoder, layer);
    return soft_decide(failed) != 0;
}

/* The first check lacks the first edge, so for this layer that bit is replaced by a certain 0. */
static bool update_first_layer(struct ldpc_decoder *decoder, const struct ldpc_code *code)
{
    union ring *ring = &decoder->beliefs[code->edges[0].group];
    const int16_t belief = ring->bits[code->edges[0].turn];
    ring->bits[code->edges[0].turn] = CERTAIN;
    ring_close(ring);
    const bool failed = update_layer(decoder, code, 0);
    ring->bits[0] = belief;
    ring_close(ring);
    return failed;
}

static void decide_group(const struct ldpc_decoder *decoder, const union ring *ring, uint32_t turn,
                         uint8_t *bytes)
{
    uint8_t decided[VECTORS * WIDTH / 8];
    for (uint32_t v = 0; v < VECTORS; v++) {
        slice bits = soft_decide(ring_load(decoder, ring, turn, v));
        bits = (bits & 0x55555555U) << 1 | (bits >> 1 & 0x55555555U); /* first bit to bit 7 */
        bits = (bits & 0x33333333U) << 2 | (bits >> 2 & 0x33333333U);
        bits = (bits & 0x0F0F0F0FU) << 4 | (bits >> 4 & 0x0F0F0F0FU);
        for (uint32_t byte = 0; byte < WIDTH / 8; byte++)
            decided[v * WIDTH / 8 + byte] = (uint8_t)(bits >> 8 * byte);
    }
    memcpy(bytes, decided, LDPC_GROUP / 8);
}

uint32_t ldpc_decode(struct ldpc_decoder *decoder, const struct ldpc_code *code,
                     struct bicm_effort effort, const int16_t *soft, uint8_t *bytes)
{
    for (size_t group = 0; group < code->groups; group++, soft += LDPC_GROUP) {
        const size_t turn = code->resting_turns[group];
        union ring *ring = &decoder->beliefs[group];
        memcpy(ring->bits, &soft[turn], (LDPC_GROUP - turn) * sizeof *soft);
        memcpy(&ring->bits[LDPC_GROUP - turn], soft, turn * sizeof *soft);
        ring_close(ring);
    }
    memset(decoder->messages, 0, code->layer_starts[code->layers] * sizeof(row));

    uint32_t iterations = 0;
    for (bool failed = true; iterations < effort.iterations && (failed || !effort.early_stop);
         iterations++) {
        failed = update_first_layer(decoder, code);
        for (uint32_t layer = 1; layer < code->layers; layer++)
            failed |= update_layer(decoder, code, layer);
    }
    for (size_t group = 0; group < code->payload_groups; group++)
        decide_group(decoder, &decoder->beliefs[group],
                     (uint32_t)(LDPC_GROUP - code->resting_turns[group]) % LDPC_GROUP,
                     &bytes[group * LDPC_GROUP / 8]);
    return iterations;
}

#include "phy/atsc3/ldpc.h"

#include <string.h>

/* A layer starts with its parity: the accumulator's earlier bit if it has one, then its own. */
static uint32_t parity_edges(const struct ldpc_code *code, uint32_t layer)
{
    return layer < code->chained_layers ? 2 : 1;
}

static uint32_t add_parity_edges(const struct ldpc_code *code, uint32_t layer,
                                 struct ldpc_edge *edges)
{
    const uint32_t own = code->payload_groups + layer;
    const uint32_t count = parity_edges(code, layer);
    edges[0] = layer == 0
                   ? (struct ldpc_edge){(uint16_t)(own + code->chained_layers - 1), LDPC_GROUP - 1}
                   : (struct ldpc_edge){(uint16_t)(own - 1)};
    edges[count - 1] = (struct ldpc_edge){(uint16_t)own};
    return count;
}

/* Address x puts bit m of its group into check x + m Q, which is check x / Q + m of layer x mod Q.
 * Each of type A's two parts has its own Q (6.1.3.1). */
static uint32_t add_table_edges(const struct ldpc_code *code, struct ldpc_table table,
                                uint32_t layer, struct ldpc_edge *edges)
{
    const bool chained = layer < code->chained_layers;
    const uint32_t first_layer = chained ? 0 : code->chained_layers;
    const uint32_t q = chained ? code->chained_layers : code->layers - code->chained_layers;
    uint32_t count = 0;
    const uint16_t *row = table.rows;
    for (uint32_t group = 0; group < code->payload_groups + table.q1; group++, row += 1 + row[0]) {
        for (uint32_t i = 1; i <= row[0]; i++) {
            const uint32_t x = row[i] - first_layer * LDPC_GROUP; /* wraps for the other part */
            if (x < q * LDPC_GROUP && first_layer + x % q == layer)
                edges[count++] = (struct ldpc_edge){(uint16_t)group,
                                                    (uint16_t)((LDPC_GROUP - x / q) % LDPC_GROUP)};
        }
    }
    return count;
}

static uint16_t turn_between(uint16_t from, uint16_t to)
{
    return (uint16_t)((to + LDPC_GROUP - from) % LDPC_GROUP);
}

/* Follows the groups through one iteration, from resting_turns to resting_turns. */
static void follow_turns(struct ldpc_code *code)
{
    for (uint32_t layer = 0; layer < code->layers; layer++) {
        struct ldpc_edge *first = &code->edges[code->layer_starts[layer]];
        const struct ldpc_edge *end = &code->edges[code->layer_starts[layer + 1]];
        for (struct ldpc_edge *edge = first; edge < end; edge++)
            edge->turn = turn_between(code->resting_turns[edge->group], edge->shift);
        for (struct ldpc_edge *edge = first; edge < end; edge++) {
            edge->repeats = edge > first && edge[-1].group == edge->group;
            code->has_repeats[layer] |= edge->repeats;
            edge->second_turn = turn_between(code->resting_turns[edge->group], edge->shift);
            code->resting_turns[edge->group] = edge->shift;
        }
    }
}

void ldpc_code_init(struct ldpc_code *code, uint32_t length, uint32_t rate)
{
    const struct ldpc_table table = ldpc_tables[length == BICM_LONG_BITS][rate - BICM_LEAST_RATE];
    memset(code, 0, sizeof *code);
    code->groups = length / LDPC_GROUP;
    code->payload_groups = code->groups / 15 * rate;
    code->layers = code->groups - code->payload_groups;
    code->chained_layers = table.q1 ? table.q1 : code->layers;
    uint32_t count = 0;
    for (uint32_t layer = 0; layer < code->layers; layer++) {
        count += add_parity_edges(code, layer, &code->edges[count]);
        count += add_table_edges(code, table, layer, &code->edges[count]);
        code->layer_starts[layer + 1] = (uint16_t)count;
    }
    follow_turns(code); /* the first pass only finds where the groups come to rest */
    follow_turns(code);
}

static void add_bits(uint8_t *restrict sum, const uint8_t *restrict bits)
{
    for (size_t i = 0; i < 352; i++) /* a multiple of 16, which compilers turn into vectors */
        sum[i] ^= bits[i];
    for (size_t i = 352; i < LDPC_GROUP; i++)
        sum[i] ^= bits[i];
}

static void sum_table_bits(const struct ldpc_code *code, uint32_t layer, uint8_t *word)
{
    uint8_t *sum = &word[(size_t)(code->payload_groups + layer) * LDPC_GROUP];
    memset(sum, 0, LDPC_GROUP);
    for (uint32_t i = code->layer_starts[layer] + parity_edges(code, layer);
         i < code->layer_starts[layer + 1]; i++) {
        uint8_t twice[2 * LDPC_GROUP];
        memcpy(twice, &word[(size_t)code->edges[i].group * LDPC_GROUP], LDPC_GROUP);
        memcpy(twice + LDPC_GROUP, twice, LDPC_GROUP);
        add_bits(sum, &twice[code->edges[i].shift]);
    }
}

void ldpc_encode(const struct ldpc_code *code, uint8_t *word)
{
    /* The accumulator runs down the layers, and carries from the last into the next check. */
    uint8_t(*parity)[LDPC_GROUP] = (uint8_t(*)[LDPC_GROUP])word + code->payload_groups;
    for (uint32_t layer = 0; layer < code->chained_layers; layer++) {
        sum_table_bits(code, layer, word);
        if (layer > 0)
            add_bits(parity[layer], parity[layer - 1]);
    }
    uint8_t carries[LDPC_GROUP] = {0};
    for (size_t check = 1; check < LDPC_GROUP; check++)
        carries[check] = carries[check - 1] ^ parity[code->chained_layers - 1][check - 1];
    for (uint32_t layer = 0; layer < code->chained_layers; layer++)
        add_bits(parity[layer], carries);
    for (uint32_t layer = code->chained_layers; layer < code->layers; layer++)
        sum_table_bits(code, layer, word);
}

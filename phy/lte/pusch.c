#include "phy/lte/pusch.h"

#include <string.h>

#include "core/units.h"
#include "phy/lte/gold.h"

void pusch_format_init(struct pusch_format *format, struct lte_grant grant, uint32_t layers,
                       enum lte_prefix prefix)
{
    /* TS 36.212 Tables 5.2.2.8-1 and 5.2.2.8-2, each taken as 0, 3, 2, 1 */
    static const uint8_t rank_columns[2][PUSCH_CONTROL_COLUMNS] = {{1, 10, 7, 4}, {0, 8, 5, 3}};
    static const uint8_t ack_columns[2][PUSCH_CONTROL_COLUMNS] = {{2, 9, 8, 3}, {1, 7, 6, 2}};
    *format = (struct pusch_format){.modulation = grant.modulation,
                                    .symbol_bits = modulation_bits(grant.modulation),
                                    .layers = layers,
                                    .subcarriers = grant.n_prb * LTE_RB_SUBCARRIERS,
                                    .slot_symbols = lte_slot_symbols(prefix),
                                    .columns = LTE_SLOTS * (lte_slot_symbols(prefix) - 1),
                                    .ack.columns = ack_columns[prefix],
                                    .rank.columns = rank_columns[prefix]};
    transport_segment(&format->transport, grant.payload_bits);
}

uint32_t pusch_control_symbols(const struct pusch_format *formats, uint32_t codewords,
                               uint32_t bits, double beta)
{
    const uint32_t block_bits =
        formats[0].transport.total_bits + (codewords > 1 ? formats[1].transport.total_bits : 0);
    const double symbols = ceil(bits * pusch_symbols(formats) * beta / block_bits);
    return MAX((uint32_t)fmin(symbols, PUSCH_CONTROL_COLUMNS * formats->subcarriers),
               codewords > 1 ? bits : 0);
}

/* 5.2.2.8: rank first, the data row by row around it, and ACK on top of them. */
static void interleave(struct pusch_format *format)
{
    for (uint32_t i = 0; i < format->rank.symbols; i++)
        format->sources[pusch_control_place(format, &format->rank, i)] = SOURCE_RANK;
    uint32_t next = 0;
    for (uint32_t row = 0; row < format->subcarriers; row++)
        for (uint32_t at = row; at < pusch_symbols(format); at += format->subcarriers)
            if (format->sources[at] != SOURCE_RANK)
                format->sources[at] = next++;
    for (uint32_t i = 0; i < format->ack.symbols; i++)
        format->sources[pusch_control_place(format, &format->ack, i)] |= SOURCE_UNDER_ACK;
}

bool pusch_format_prepare(struct pusch_format *format, struct arena *arena)
{
    format->sources = ARENA_NEW(arena, uint32_t, pusch_symbols(format));
    for (uint32_t version = 0; version < PUSCH_REDUNDANCY_VERSIONS; version++)
        format->positions[version] = ARENA_NEW(arena, uint32_t, pusch_data_bits(format));
    if (arena->failed)
        return false;
    if (!arena->counting)
        interleave(format);
    for (uint32_t version = 0; !arena->counting && version < PUSCH_REDUNDANCY_VERSIONS; version++)
        transport_rate_match(&format->transport, version,
                             pusch_symbols(format) - format->rank.symbols, pusch_place_bits(format),
                             format->positions[version]);
    return transport_prepare(&format->transport, arena) &&
           dft_plan_init(&format->precoder, format->subcarriers, FFT_FORWARD, arena) &&
           dft_plan_init(&format->inverse, format->subcarriers, FFT_BACKWARD, arena);
}

/* TS 36.212 5.2.2.6, and TS 36.211 5.3.1 for the placeholders */
void pusch_control_symbol(const struct pusch_control *control, uint32_t symbol_bits, uint32_t i,
                          const slice *o, const slice *scrambling, slice *out)
{
    for (uint32_t bit = 0; bit < symbol_bits; bit++)
        out[bit] = control->mapping == MAPPING_PLAIN ? o[bit % control->bits] ^ scrambling[bit]
                                                     : ALL_TRIALS; /* x */
    if (control->mapping == MAPPING_PLAIN)
        return;
    if (control->bits == 1) {
        out[1] = out[0] = o[0] ^ scrambling[0]; /* y */
        return;
    }
    const slice code[3] = {o[0], o[1], o[0] ^ o[1]};
    for (uint32_t bit = 0; bit < 2; bit++)
        out[bit] =
            code[control->mapping == MAPPING_LTE ? (2 * i + bit) % 3 : 1 - bit] ^ scrambling[bit];
}

static void put_control(const struct pusch_format *format, const struct pusch_control *control,
                        const slice *o, slice trials, const slice *scrambling, slice *scrambled)
{
    for (uint32_t i = 0; i < control->symbols; i++) {
        size_t first = (size_t)pusch_control_place(format, control, i) * pusch_place_bits(format);
        for (uint32_t layer = 0; layer < format->layers; layer++, first += format->symbol_bits) {
            slice own[8];
            pusch_control_symbol(control, format->symbol_bits, i, o, &scrambling[first], own);
            for (uint32_t bit = 0; bit < format->symbol_bits; bit++)
                scrambled[first + bit] ^= (scrambled[first + bit] ^ own[bit]) & trials;
        }
    }
}

void pusch_scramble(const struct pusch_format *format, const struct pusch_content *content,
                    const slice *coded, const slice *scrambling, slice *scrambled)
{
    const size_t bits = pusch_place_bits(format);
    memcpy(scrambled, scrambling, pusch_sent_bits(format) * sizeof *scrambled);
    for (size_t version = 0; version < PUSCH_REDUNDANCY_VERSIONS; version++) {
        const slice trials = content->in_version[version];
        for (size_t symbol = 0, count = pusch_symbols(format); trials && symbol < count; symbol++) {
            const uint32_t *positions =
                &format->positions[version][(format->sources[symbol] & SOURCE_INDEX) * bits];
            for (size_t bit = 0; bit < bits; bit++)
                scrambled[symbol * bits + bit] ^= coded[positions[bit]] & trials;
        }
    }
    put_control(format, &format->rank, content->rank, ALL_TRIALS, scrambling, scrambled);
    put_control(format, &format->ack, content->ack, content->with_ack, scrambling, scrambled);
}

const uint16_t *pusch_scrambling_table(const struct pusch_format *format,
                                       const struct lte_cell *cell, uint32_t rnti,
                                       uint32_t codeword, struct arena *arena)
{
    const size_t bits = pusch_sent_bits(format); /* a multiple of 24 */
    uint16_t *table = ARENA_NEW(arena, uint16_t, bits);
    for (uint32_t subframe = 0; table && !arena->counting && subframe < LTE_SUBFRAMES; subframe++) {
        struct gold gold =
            gold_start(rnti << 14 | codeword << 13 | subframe << 9 | (uint32_t)cell->id);
        for (size_t first = 0; first < bits; first += 24) {
            const uint32_t word = gold_next(&gold, 24);
            for (size_t i = 0; i < 24; i++)
                table[first + i] |= (uint16_t)((word >> i & 1U) << subframe);
        }
    }
    return table;
}

const struct pusch_reference *pusch_reference_table(const struct pusch_format *format,
                                                    const struct lte_cell *cell,
                                                    const struct dmrs_config *dmrs,
                                                    struct dmrs_layer layer, struct arena *arena)
{
    const size_t count = format->subcarriers;
    struct pusch_reference *table =
        ARENA_NEW(arena, struct pusch_reference, (size_t)LTE_SLOTS * count);
    float complex *sequence = ARENA_NEW(arena, float complex, count);
    if (!table || !sequence)
        return NULL;
    for (uint32_t n_s = 0; !arena->counting && n_s < LTE_SLOTS * LTE_SUBFRAMES; n_s++) {
        dmrs_sequence(cell, dmrs, layer, n_s, format->subcarriers, sequence);
        for (size_t k = 0; k < count; k++) {
            table[n_s % LTE_SLOTS * count + k].re[n_s / LTE_SLOTS] = crealf(sequence[k]);
            table[n_s % LTE_SLOTS * count + k].im[n_s / LTE_SLOTS] = cimagf(sequence[k]);
        }
    }
    return table;
}

void pusch_load_scrambling(const uint16_t *table, const struct pusch_format *format,
                           const slice in_subframe[LTE_SUBFRAMES], slice *scrambling)
{
    slice in_any[1 << LTE_SUBFRAMES] = {0}; /* [set of subframes] */
    for (uint32_t set = 1; set < COUNT_OF(in_any); set++)
        in_any[set] = in_any[set & (set - 1)] | in_subframe[__builtin_ctz(set)];
    for (size_t i = 0, bits = pusch_sent_bits(format); i < bits; i++)
        scrambling[i] = in_any[table[i]];
}

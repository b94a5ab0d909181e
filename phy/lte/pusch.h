/* The layout of one codeword of a PUSCH (TS 36.212 5.2.2; TS 36.211 5.3).
 *
 * Its modulation symbols are numbered as they are sent: column c of the channel interleaver is the
 * c-th SC-FDMA symbol with data, and symbol c * subcarriers + r is its row r.
 * On two layers, each such place holds a symbol of the first and then one of the second. */
#pragma once

#include "core/dft.h"
#include "phy/lte/dmrs.h"
#include "phy/lte/grant.h"
#include "phy/lte/transport_block.h"

enum { PUSCH_MOST_COLUMNS = 12, PUSCH_CONTROL_COLUMNS = 4, PUSCH_REDUNDANCY_VERSIONS = 4 };

enum control_mapping { MAPPING_LTE, MAPPING_CORNER, MAPPING_PLAIN };

/* HARQ-ACK or rank indication. */
struct pusch_control {
    uint32_t bits, symbols; /* O and Q' */
    enum control_mapping mapping;
    const uint8_t *columns; /* [PUSCH_CONTROL_COLUMNS], in the order of filling */
};

/* In pusch_format.sources. */
enum { SOURCE_RANK = 1 << 30, SOURCE_UNDER_ACK = 1 << 29, SOURCE_INDEX = (1 << 29) - 1 };

struct pusch_format {
    enum modulation modulation;
    uint32_t symbol_bits, layers, subcarriers, slot_symbols, columns;
    struct transport_block transport;
    struct pusch_control ack, rank;

    /* After pusch_format_prepare. */
    uint32_t *sources; /* [symbol]: which of the data's symbols it is, with the flags above */
    uint32_t *positions[PUSCH_REDUNDANCY_VERSIONS]; /* of transport_rate_match */
    struct dft_plan precoder, inverse;
};

/* Without control information; that is set next. */
void pusch_format_init(struct pusch_format *format, struct lte_grant grant, uint32_t layers,
                       enum lte_prefix prefix);

/* Q' of 5.2.2.6 on each layer, for a user's formats[codewords]. */
uint32_t pusch_control_symbols(const struct pusch_format *formats, uint32_t codewords,
                               uint32_t bits, double beta);

/* False if memory ran out. */
bool pusch_format_prepare(struct pusch_format *format, struct arena *arena);

static inline uint32_t pusch_symbols(const struct pusch_format *format)
{
    return format->columns * format->subcarriers;
}

/* Of one place, on all layers. */
static inline uint32_t pusch_place_bits(const struct pusch_format *format)
{
    return format->layers * format->symbol_bits;
}

static inline size_t pusch_sent_bits(const struct pusch_format *format)
{
    return (size_t)pusch_symbols(format) * pusch_place_bits(format);
}

/* G: what the data are rate matched to. */
static inline uint32_t pusch_data_bits(const struct pusch_format *format)
{
    return (pusch_symbols(format) - format->rank.symbols) * pusch_place_bits(format);
}

/* Of the grid, with the reference symbols. */
static inline size_t pusch_elements(const struct pusch_format *format)
{
    return (size_t)LTE_SLOTS * format->slot_symbols * format->subcarriers;
}

/* The SC-FDMA symbol of a column. */
static inline uint32_t pusch_column_symbol(const struct pusch_format *format, uint32_t column)
{
    const uint32_t per_slot = format->slot_symbols - 1;
    return column + column / per_slot + (column % per_slot >= dmrs_symbol(format->slot_symbols));
}

/* Where the i-th symbol of control information goes (5.2.2.8). */
static inline uint32_t pusch_control_place(const struct pusch_format *format,
                                           const struct pusch_control *control, uint32_t i)
{
    return (control->columns[i % PUSCH_CONTROL_COLUMNS] + 1U) * format->subcarriers - 1 -
           i / PUSCH_CONTROL_COLUMNS;
}

/* The rows that the ACK takes in each of its columns. */
static inline uint32_t pusch_ack_rows(const struct pusch_format *format)
{
    return (format->ack.symbols + PUSCH_CONTROL_COLUMNS - 1) / PUSCH_CONTROL_COLUMNS;
}

/* One symbol of control information after scrambling: out[symbol_bits] from o[bits] and the
 * scrambling sequence at that symbol. */
void pusch_control_symbol(const struct pusch_control *control, uint32_t symbol_bits, uint32_t i,
                          const slice *o, const slice *scrambling, slice *out);

/* What a pair of batches sends. */
struct pusch_content {
    slice in_version[PUSCH_REDUNDANCY_VERSIONS]; /* each trial is in at most one */
    slice ack[2], rank[2];
    slice with_ack; /* in the other trials, data stay in its place */
};

/* scrambled[symbol][layer][symbol_bits]: what enters the modulator. `coded` is from
 * transport_encode. */
void pusch_scramble(const struct pusch_format *format, const struct pusch_content *content,
                    const slice *coded, const slice *scrambling, slice *scrambled);

/* [bit], with subframe n's value in bit n. NULL if memory ran out. */
const uint16_t *pusch_scrambling_table(const struct pusch_format *format,
                                       const struct lte_cell *cell, uint32_t rnti,
                                       uint32_t codeword, struct arena *arena);

struct pusch_reference {
    _Alignas(64) float re[16]; /* [subframe], padded for lane_look_up16 */
    float im[16];
};

/* [slot][subcarrier]. NULL if memory ran out. */
const struct pusch_reference *pusch_reference_table(const struct pusch_format *format,
                                                    const struct lte_cell *cell,
                                                    const struct dmrs_config *dmrs,
                                                    struct dmrs_layer layer, struct arena *arena);

/* scrambling[bit], given the trials in each subframe. */
void pusch_load_scrambling(const uint16_t *table, const struct pusch_format *format,
                           const slice in_subframe[LTE_SUBFRAMES], slice *scrambling);

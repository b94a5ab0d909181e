/* Where an indicator goes: its resource (TS 36.213 9.1.2) and its subcarriers (TS 36.211 6.9). */
#pragma once

#include "phy/lte/dmrs.h"

enum {
    PHICH_REGS = 3, /* resource-element groups of a mapping unit */
    REG_ELEMENTS = 4,
    REG_SUBCARRIERS = 6, /* in symbol 0, two of which are kept for reference signals */
    PHICH_ELEMENTS = PHICH_REGS * REG_ELEMENTS,
    PHICH_MOST_SEQUENCES = 8,
    PHICH_MOST_GROUPS = 112, /* 110 resource blocks, N_g = 2, the extended prefix and I_PHICH */
    PHICH_MOST_RESOURCES = PHICH_MOST_GROUPS * PHICH_MOST_SEQUENCES,
    PHICH_MOST_PORTS = 4,
    CRS_SYMBOLS = 2, /* of each port, the first ones of the subframe */
};

enum phich_rule {
    PHICH_REL8,
    PHICH_PER_CODEWORD,
    PHICH_OFFSET_BOTH,
    PHICH_OFFSET_GROUP,
    PHICH_OFFSET_SEQUENCE,
    PHICH_REL10
};

struct phich_format {
    uint32_t groups;    /* N */
    uint32_t spreading; /* N_SF */
    uint32_t i_phich;   /* where it is 1, the subframe has 2 N groups */
    uint32_t ports;
    enum phich_rule rule;
};

/* `ng_sixths` is 6 N_g. */
uint32_t phich_group_count(const struct lte_cell *cell, uint32_t ng_sixths);

/* A resource is a group and a sequence in one number. */
static inline uint32_t phich_resource(uint32_t group, uint32_t sequence)
{
    return group * PHICH_MOST_SEQUENCES + sequence;
}

uint32_t phich_resource_of(const struct phich_format *format, const struct dmrs_config *dmrs,
                           uint32_t first_prb, uint32_t rank, uint32_t field, uint32_t codeword);

/* 6.9.3: with the extended prefix, two groups share a mapping unit. */
static inline uint32_t phich_unit_of(const struct phich_format *format, uint32_t resource)
{
    return resource / PHICH_MOST_SEQUENCES * format->spreading / REG_ELEMENTS;
}

static inline uint32_t phich_unit_count(const struct phich_format *format)
{
    return phich_unit_of(format, phich_resource(format->groups * (1 + format->i_phich), 0));
}

/* The mapping units that symbol 0 holds beside the PCFICH. */
uint32_t phich_unit_room(const struct lte_cell *cell);

/* Of a unit's element 0 .. 11, from the lower band edge, for the normal PHICH duration. */
uint32_t phich_subcarrier(const struct lte_cell *cell, uint32_t unit, uint32_t element);

/* c(i) of 6.9.1 in bit i. */
uint32_t phich_scrambling(const struct lte_cell *cell, uint32_t subframe);

/* The ports that send a resource-element group: one, or an Alamouti pair. */
static inline uint32_t phich_branches(const struct phich_format *format)
{
    return format->ports > 1 ? 2 : 1;
}

/* 6.9.2: four ports take turns, 0 with 2 and 1 with 3. */
static inline uint32_t phich_port(const struct phich_format *format, uint32_t unit, uint32_t reg,
                                  uint32_t branch)
{
    return format->ports == 4 ? (unit + reg) % 2 + 2 * branch : branch;
}

/* 6.10.1.2: the symbol, in the subframe, of a port's first or second row of reference signals. */
uint32_t crs_symbol(const struct lte_cell *cell, uint32_t port, uint32_t row);

/* Of that row's element m, from 0 to 2 n_prb - 1. */
uint32_t crs_subcarrier(const struct lte_cell *cell, uint32_t port, uint32_t row, uint32_t m);

/* From the carrier, which the downlink leaves empty (6.12). */
double lte_downlink_hz(const struct lte_cell *cell, uint32_t subcarrier);

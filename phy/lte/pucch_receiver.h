/* What the receivers of PUCCH formats 1, 1a and 1b have in common. Each is a file of
 * pucch_receivers/. For every user it gives q, an estimate of the symbol d(0), and a statistic
 * that is larger the surer it is that anything was sent. */
#pragma once

#include "phy/lte/pucch.h"
#include "phy/receiver.h"

extern const struct part_entry pucch_receivers[]; /* of struct receiver */

/* The points that a user may have sent. */
enum pucch_alphabet { ALPHABET_ONE, ALPHABET_BPSK, ALPHABET_QPSK, ALPHABET_ANY_PHASE };

struct pucch_grant {
    struct pucch_resource resource;
    uint32_t block;    /* counts the resource blocks that are in use */
    uint32_t terminal; /* under channel selection, one terminal has several grants */
    bool own_cell;     /* else the base station does not know of it */
    bool measured;     /* it is to be read */
};

/* What the base station knows before any trial. */
struct pucch_allocation {
    uint32_t antennas, slot_symbols, block_count, user_count;
    size_t elements; /* of a resource block in a subframe */
    enum pucch_alphabet alphabet;
    const struct pucch_grant *grants; /* [user] */
    const struct value *options;      /* of the receiver */
};

struct pucch_reception; /* see pucch_receiver_lanes.h */
struct pucch_reading;

/* The `stages` of a receiver in vector code. The first two give NULL if memory ran out. */
struct pucch_stages {
    const void *(*plan)(const struct pucch_allocation *allocation, struct arena *arena);
    void *(*workspace)(const void *plan, struct arena *arena);

    /* Fills readings[user][point] for the reception's measured users. */
    void (*receive)(void *workspace, const struct pucch_reception *reception,
                    struct pucch_reading *readings);
};

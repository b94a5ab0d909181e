/* Channel selection: a terminal answers several downlink blocks with one symbol on one of several
 * PUCCH resources.
 *
 * A scheme is two tables. The encoding gives the signal for each schedule and state. The reading is
 * derived from it: a signal means ACK for the blocks that are decoded in every state that sends it.
 * Sets of blocks are masks, with block 0 in bit 0. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/arena.h"

enum {
    SELECTION_MOST_BLOCKS = 8,
    SELECTION_MOST_RESOURCES = 8,
    SELECTION_MOST_POINTS = 16,
    /* A signal is resource * SELECTION_MOST_POINTS + point, or this. */
    SELECTION_SILENCE = SELECTION_MOST_RESOURCES * SELECTION_MOST_POINTS,
    SELECTION_SIGNALS,
};

/* Each set lies within the one before. A scheduled block is A, N or D. */
struct selection_state {
    uint32_t scheduled, detected, decoded;
};

struct selection_scheme {
    uint32_t blocks, carriers, resources, point_count;
    uint32_t
        carrier_of[SELECTION_MOST_BLOCKS]; /* whose assignment brings a block, and its resource */
    uint32_t assignment_bits[SELECTION_MOST_BLOCKS]; /* [carrier]: what the scheme adds to it */
    float complex points[SELECTION_MOST_POINTS];

    uint8_t *encoding; /* [selection_index of a state] */
    struct selection_reading {
        uint8_t acks[SELECTION_SIGNALS];             /* 0 for a signal that is not expected */
        uint16_t expected[SELECTION_MOST_RESOURCES]; /* one bit for each point */
    } * readings;                                    /* [schedule] */
};

static inline uint32_t selection_signal(uint32_t resource, uint32_t point)
{
    return resource * SELECTION_MOST_POINTS + point;
}

static inline uint32_t selection_all(const struct selection_scheme *scheme)
{
    return (1U << scheme->blocks) - 1;
}

/* Two bits for each block, which tell unscheduled, D, N and A apart. */
static inline uint32_t selection_index(const struct selection_scheme *scheme,
                                       struct selection_state state)
{
    return state.detected << scheme->blocks | (state.scheduled ^ state.detected ^ state.decoded);
}

static inline uint32_t selection_encode(const struct selection_scheme *scheme,
                                        struct selection_state state)
{
    return scheme->encoding[selection_index(scheme, state)];
}

static inline uint32_t selection_state_count(const struct selection_scheme *scheme)
{
    return 1U << 2 * scheme->blocks;
}

/* The inverse of selection_index. False for what cannot happen: no schedule at all, or an
 * assignment that was detected for one of its blocks and missed for the other. */
bool selection_state_at(const struct selection_scheme *scheme, uint32_t index,
                        struct selection_state *state);

/* One letter for each block: A, N, D, or - if it was not scheduled. */
const char *selection_state_name(const struct selection_scheme *scheme,
                                 struct selection_state state,
                                 char name[SELECTION_MOST_BLOCKS + 1]);

/* Whether a pattern of A, N, D and x (N or D) fits. A block that was not scheduled looks like D. */
bool selection_matches(const char *pattern, uint32_t detected, uint32_t decoded);

/* The terminal's rule. It is never asked about a state in which nothing was detected. */
typedef uint32_t (*selection_rule)(const struct selection_scheme *scheme,
                                   struct selection_state state, const void *context);

/* Fills both tables of a scheme whose sizes are set. The base station believes that the terminal
 * follows `believed`. False if memory ran out. */
bool selection_tabulate(struct selection_scheme *scheme, selection_rule followed,
                        selection_rule believed, const void *context, struct arena *arena);

/* `count` points on the unit circle, counterclockwise from +1. */
void selection_set_psk(struct selection_scheme *scheme, uint32_t count);

/* What a perfect uplink gives over every schedule and state. */
struct selection_proof {
    uint32_t states;
    bool loses, repeats; /* a block that was not decoded is read as ACK; a decoded one is not */
    struct selection_state losing,
        repeating; /* examples with as much scheduled and decoded as possible */
};

struct selection_proof selection_prove(const struct selection_scheme *scheme);

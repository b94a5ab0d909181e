/* The correlators that a PUCCH receiver runs over the 12 subcarriers of a despread OCC.
 *
 * The matched filter has one: the user's cyclic shift. delay_search tries several
 * hypotheses of where the user's paths lie, each as the Wiener filter against noise and the
 * neighbours on the same OCC. It has them for several levels of the neighbours' power.
 * docs/pucch.md gives the method. */
#pragma once

#include "phy/lte/pucch.h"

enum { PUCCH_LEVELS = 3, PUCCH_HYPOTHESES = 5, PUCCH_FILTERS = 6 };

struct pucch_filters {
    uint32_t level_count, hypothesis_count, filter_count;
    uint32_t hypothesis_of[PUCCH_FILTERS];
    float sharers; /* users on the OCC, this one included, summed over the slots */

    /* A level applies once the OCC's energy per user, over the noise, passes its `from`. */
    struct pucch_level {
        float from;
        float penalty[PUCCH_HYPOTHESES]; /* a log likelihood, per antenna and slot */
        float complex taps[LTE_SLOTS][PUCCH_FILTERS][LTE_RB_SUBCARRIERS];
    } levels[PUCCH_LEVELS];
};

/* Bit s of occupied[slot] is set if another user lies s cyclic shifts up on this user's OCC. */
struct pucch_neighbours {
    uint32_t occupied[LTE_SLOTS];
};

/* These two make the filters for cyclic shift 0. The second is false if memory ran out. */
void pucch_filters_matched(struct pucch_filters *filters);
bool pucch_filters_for_delays(struct pucch_filters *filters, struct pucch_neighbours neighbours,
                              uint32_t antennas);

/* Moves them from shift 0 to a resource's shifts. */
void pucch_filters_aim(struct pucch_filters *filters, const struct pucch_resource *resource);

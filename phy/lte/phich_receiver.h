/* What the PHICH's receivers have in common. Each is a file of phich_receivers/, and estimates a
 * mapping unit's channel from its pilots: the cell reference signals, divided by their known
 * symbols. docs/phich.md gives the methods. */
#pragma once

#include "phy/lte/phich.h"
#include "phy/receiver.h"

extern const struct part_entry phich_receivers[]; /* of struct receiver */

enum {
    PHICH_MOST_ROW_PILOTS = 9, /* in each row, the nearest to a resource-element group */
    PHICH_MOST_PILOTS = CRS_SYMBOLS * PHICH_MOST_ROW_PILOTS,
    PHICH_MOST_PLACES = REG_ELEMENTS + PHICH_MOST_PILOTS,
    PHICH_INSTANTS = 1 + CRS_SYMBOLS, /* the PHICH's symbol, then each row's */
};

/* One port's view of a resource-element group. Its places are the 4 elements, then the pilots row
 * by row. */
struct phich_view {
    uint32_t port, first_pilot, place_count;
    struct phich_place {
        double hz;
        uint32_t instant;
    } places[PHICH_MOST_PLACES];
};

struct phich_view phich_view_of(const struct lte_cell *cell, const struct phich_format *format,
                                uint32_t unit, uint32_t reg, uint32_t branch, uint32_t row_pilots);

/* In the subframe. */
static inline uint32_t phich_instant_symbol(const struct lte_cell *cell, uint32_t port,
                                            uint32_t instant)
{
    return instant ? crs_symbol(cell, port, instant - 1) : 0;
}

/* The true statistics of one port's channel, which no real terminal has. */
struct phich_statistics {
    uint32_t taps;
    const double *delay_s;                          /* [tap] */
    const float *scattered_amplitude;               /* [tap] */
    float line_of_sight_amplitude;                  /* of tap 0 */
    double in_time[PHICH_INSTANTS][PHICH_INSTANTS]; /* the scattered part's correlation */
};

/* What a terminal knows of one port before any trial. */
struct phich_knowledge {
    const double *time_s; /* [instant] */
    size_t point_count;
    const struct value *options; /* of the receiver */

    /* NULL unless the receiver is told channel_statistics, and noise_variance. */
    const struct phich_statistics *statistics;
    const float *pilot_noise; /* [point], as an amplitude */
};

struct phich_reception; /* see phich_receiver_lanes.h */
struct phich_response;

/* The `stages` of a receiver in vector code. All but `estimate` are optional. */
struct phich_stages {
    uint32_t row_pilots; /* that it uses */

    /* A view's filter, in zeroed memory of that size. False if memory ran out. */
    size_t (*filter_bytes)(size_t point_count);
    bool (*design)(const struct phich_view *view, const struct phich_knowledge *knowledge,
                   void *filter);

    /* What all points of a reception share goes into a workspace of that size. */
    size_t (*workspace_bytes)(uint32_t branches, uint32_t antennas);
    void (*front_end)(void *workspace, const struct phich_reception *reception);

    /* Fills channel[antenna][reg] at one of the plan's points. The pilots are then the signal's
     * plus pilot_noise times the noise's. */
    void (*estimate)(const void *workspace, const struct phich_reception *reception, size_t point,
                     float pilot_noise, struct phich_response *channel);
};

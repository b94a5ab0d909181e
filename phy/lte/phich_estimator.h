/* The filters that estimate a mapping unit's channel from the cell reference signals.
 * docs/phich.md gives the methods, and phich_estimator_lanes.h applies them. */
#pragma once

#include <complex.h>

#include "core/arena.h"
#include "phy/lte/phich.h"

enum {
    /* The reference elements that are used in each row, nearest to a resource-element group. */
    PHICH_TOLD_ROW_PILOTS = 5,
    PHICH_BANK_ROW_PILOTS = 9,
    PHICH_MOST_PILOTS = CRS_SYMBOLS * PHICH_BANK_ROW_PILOTS,
    PHICH_MOST_PLACES = REG_ELEMENTS + PHICH_MOST_PILOTS,
    PHICH_INSTANTS = 1 + CRS_SYMBOLS, /* the PHICH's symbol, then each row's */
    PHICH_BANK_SHAPES = 6,
    PHICH_BANK_LEVELS = 11,
};

/* One port's view of a resource-element group. Its places are the 4 elements, then the pilots row
 * by row. */
struct phich_view {
    uint32_t port, first_pilot, row_pilots, place_count;
    struct phich_place {
        double hz;
        uint32_t instant;
    } places[PHICH_MOST_PLACES];
};

struct phich_view phich_view_of(const struct lte_cell *cell, const struct phich_format *format,
                                uint32_t unit, uint32_t reg, uint32_t branch, uint32_t row_pilots);

static inline uint32_t phich_pilot_count(const struct phich_view *view)
{
    return view->place_count - REG_ELEMENTS;
}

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
    float steady_amplitude;                         /* of tap 0 */
    double in_time[PHICH_INSTANTS][PHICH_INSTANTS]; /* the scattered part's correlation */
};

/* The Wiener filters[point][element][pilot] for those statistics and for the pilots' true
 * noise_amplitudes[point] times `noise_scale`. NULL if memory ran out. */
const float complex *phich_design_told(const struct phich_view *view,
                                       const struct phich_statistics *statistics,
                                       const float *noise_amplitudes, size_t point_count,
                                       float noise_scale, struct arena *arena);

/* One of the uncorrelated parts into which an assumed channel splits the pilots. */
struct phich_mode {
    float complex from_pilots[PHICH_MOST_PILOTS], to_elements[REG_ELEMENTS];
    float power;                    /* of the channel in it, where that of a pilot is 1 */
    float gains[PHICH_BANK_LEVELS]; /* Wiener's */
};

/* A view's filters for each assumed shape of the channel, in delay and Doppler, and each assumed
 * level of SNR. They follow from the view's places alone. */
struct phich_bank {
    uint32_t pilot_count;
    float levels[PHICH_BANK_LEVELS]; /* a pilot's SNR, linear */
    struct phich_shape {
        uint32_t mode_count;
        struct phich_mode *modes;
        /* Of the pilots' covariance, with noise of unit power. */
        float log_determinants[PHICH_BANK_LEVELS];
    } shapes[PHICH_BANK_SHAPES];
};

/* `instants_s` are the times of the view's instants. NULL if memory ran out. */
const struct phich_bank *phich_design_bank(const struct phich_view *view,
                                           const double instants_s[PHICH_INSTANTS],
                                           struct arena *arena);

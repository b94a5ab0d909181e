/* The carriers of ATSC 3.0's OFDM symbols: pilots and data cells (A/322 7.2 and 8.1). */
#pragma once

#include <stdint.h>

#include "core/arena.h"

enum {
    OFDM_8K = 8192,
    OFDM_16K = 16384,
    OFDM_32K = 32768,
    OFDM_MOST_REDUCTION = 4,
    OFDM_PILOT_PATTERNS = 16,
    OFDM_BOOSTS = 5,
    OFDM_MOST_DY = 4,
    OFDM_CONTINUAL_PILOTS = 192,
};

/* A scattered pilot on every dx-th carrier, once in dy symbols. */
struct pilot_pattern {
    uint32_t dx, dy;
    double boost_db[OFDM_BOOSTS];
};

/* A guard interval in samples, and the preamble's pilots that go with it. */
struct guard_interval {
    uint32_t fft, samples, preamble_dx;
    double preamble_boost_db;
};

/* Pilots that even out the cell counts: one for each phase of the pattern but the first. */
struct additional_pilots {
    uint32_t fft, dx;
    uint32_t carriers[OFDM_MOST_DY - 1];
};

/* In carrier_table.c. The lists without a length end with {0}. */
extern const struct pilot_pattern pilot_patterns[OFDM_PILOT_PATTERNS];
extern const struct guard_interval guard_intervals[];
extern const struct additional_pilots additional_pilots[];
extern const uint16_t continual_pilots_32k[OFDM_CONTINUAL_PILOTS];

bool pilot_pattern_exists(uint32_t fft, const struct pilot_pattern *pattern);

/* NULL if that FFT size has no such guard. `dx` is the data symbols'. */
const struct guard_interval *guard_interval_find(uint32_t fft, uint32_t samples, uint32_t dx);

struct ofdm_format {
    uint32_t fft, reduction; /* Cred */
    const struct guard_interval *guard;
    const struct pilot_pattern *pilots;
    uint32_t boost;
    double sample_rate_hz;
    uint32_t preamble_symbols;
    uint32_t preamble_cells; /* that the signalling leaves to PLPs, at the end of the last */
    bool closing_symbol;     /* a subframe boundary symbol ends each frame */
    bool frequency_interleaver;
};

static inline uint32_t ofdm_carriers(uint32_t fft, uint32_t reduction)
{
    return fft / OFDM_8K * (6912 - 96 * reduction) + 1;
}

static inline double ofdm_symbol_s(const struct ofdm_format *format)
{
    return (format->fft + format->guard->samples) / format->sample_rate_hz;
}

static inline uint32_t ofdm_frame_symbols(const struct ofdm_format *format, uint32_t data_symbols)
{
    return format->preamble_symbols + data_symbols + format->closing_symbol;
}

/* The Doppler shift up to which a carrier's pilots sample its fading without aliasing. */
static inline double ofdm_doppler_limit_hz(const struct ofdm_format *format)
{
    return 0.5 / (format->pilots->dy * ofdm_symbol_s(format));
}

enum symbol_kind {
    SYMBOL_FIRST_PREAMBLE, /* always on the fewest carriers */
    SYMBOL_PREAMBLE,
    SYMBOL_CLOSING,
    SYMBOL_DATA, /* plus the phase of the pilot pattern */
    SYMBOL_KINDS = SYMBOL_DATA + OFDM_MOST_DY,
};

/* Carriers count from the lowest of a data symbol. */
struct symbol_pattern {
    uint32_t first, carriers;     /* the band that it occupies */
    uint32_t dx;                  /* scattered pilots lie a multiple of this above `first` */
    double scattered_power;       /* of one */
    float *pilots;                /* [carrier]: 0 where there is none */
    uint32_t data_count;          /* carriers without a pilot */
    uint32_t *data_carriers;      /* rising */
    uint32_t active, nulls_below; /* of those, before frequency interleaving (7.2.6.4) */
    double power;                 /* of all carriers together */
};

/* False if memory ran out. A counting arena leaves the carriers unassigned. */
bool symbol_pattern_init(struct symbol_pattern *pattern, const struct ofdm_format *format,
                         uint32_t kind, struct arena *arena);

/* What the PUSCH's receivers in vector code have in common. Each is a file of pusch_receivers/, and
 * gives the channels and the noise power that the equaliser then uses. */
#pragma once

#include "phy/lte/pusch.h"
#include "phy/receiver.h"

extern const struct part_entry pusch_receivers[]; /* of struct receiver */

/* What the base station knows before any trial. */
struct pusch_allocation {
    const struct pusch_format *format;
    uint32_t antennas, most_layers; /* the latter on the same resource blocks */
    const struct value *options;    /* of the receiver */
};

struct pusch_reception; /* see pusch_equaliser_lanes.h */
struct pusch_channel;

/* The `stages` of such a receiver. */
struct pusch_stages {
    /* NULL if memory ran out. */
    void *(*workspace)(const struct pusch_allocation *allocation, struct arena *arena);

    /* Looks at a subframe, and sets the channel's noise_power. */
    void (*estimate)(void *workspace, const struct pusch_reception *reception,
                     struct pusch_channel *channel);

    /* Sets the rest of it, for the resource block from subcarrier `first` in an SC-FDMA symbol. */
    void (*channel_at)(void *workspace, uint32_t symbol, size_t first,
                       struct pusch_channel *channel);

    /* Optional. Adds what it found for a layer to a trace's map. */
    void (*describe)(const void *workspace, uint32_t layer, uint32_t lane, struct value *out);

    double frequency_range_hz; /* the offset that it can follow, or 0 if there is no limit */
};

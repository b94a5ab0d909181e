/* What the leg's vector code shares. Vectors run along cells. */
#pragma once

#include "channel/broadcast_lanes.h"
#include "phy/atsc3/peaks_lanes.h"
#include "sim/legs/adapter.h"
#include "sim/legs/broadcast/leg_lanes.h"

struct broadcast_workspace {
    uint8_t *payloads;
    struct plp_codec codec; /* of the transmitter, and then of the receiver */
    struct iq_arrays sent;  /* [symbol][stride] */
    struct peak_meter meter;
    struct peak_ratios peaks;
    double distortion; /* from clipping: its mean power on a carrier */

    struct broadcast_fader fader;
    struct iq_arrays response, signal, noise; /* [antenna][symbol][stride] */

    struct atsc3_reception reception; /* the last */
    void *receiver;                   /* the workspace of the plan's stages */
    struct adapter *adapter;          /* in place of those */
    struct iq_arrays answered;        /* [antenna][stride]: one symbol of its answer `channel` */
    struct soft_cells equalised;      /* [symbol][stride] */
    struct decoded_plps decoded;
    struct bicm_block *coded; /* for the array coded_bits */
};

extern const struct cut broadcast_cut PER_ISA(broadcast_cut);

/* False if the receiver gave bits or soft bits for the last reception. */
static inline bool broadcast_has_estimate(const struct broadcast_workspace *work)
{
    return !work->adapter || adapter_answer(work->adapter, "channel");
}

/* What it takes for the channel of one symbol. */
struct channel_estimate broadcast_estimate(const struct broadcast_plan *plan,
                                           struct broadcast_workspace *work, uint32_t antenna,
                                           uint32_t symbol) PER_ISA(broadcast_estimate);

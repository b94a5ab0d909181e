/* The stages of a pair of batches, which runs, calibrations and traces all go through. Bits belong
 * to the whole pair; signals are made and received one half at a time. */
#pragma once

#include "channel/waveform_lanes.h"
#include "phy/lte/pusch_rx_lanes.h"
#include "phy/lte/transport_decoder_lanes.h"
#include "sim/links/ack_lanes.h"
#include "sim/links/path_lanes.h"
#include "sim/links/payload_lanes.h"
#include "sim/links/pusch/plan.h"

struct sender {
    slice *payload, *coded;        /* of the trial */
    slice *scrambling, *scrambled; /* of the round */
    struct ack_message ack[2];     /* [half] */
    vuint rank[2];

    /* Of the half in hand. Grids are [antenna][symbol][subcarrier]. */
    struct path_draw draw;
    struct path path;
    vcomplex *reference, *sent, *channel, *signal, *noise;
};

/* One user's blocks at one point. */
struct process {
    struct harq_buffer buffer;
    slice open, delivered;
};

/* One point's sums over the users, for each trial. */
struct trial_sums {
    vfloat events[PUSCH_METRICS][2], opportunities[PUSCH_METRICS][2]; /* [metric][half] */
};

struct pusch_workspace {
    struct batch pair;
    uint32_t round, half;
    struct sender *senders;
    struct waveform_scratch *waveform;
    struct waveform_source *sources;
    struct waveform_sink *sinks;

    struct pusch_estimator estimator;
    struct pusch_equalised equalised;
    vcomplex *row, *estimate; /* [subcarrier], [antenna][subcarrier] */
    struct turbo_decoder *decoder;
    slice *decoded, *scratch;

    /* Points share the air, as many at once as their soft bits have room for. */
    size_t points_at_once;
    struct process *processes; /* [point][user] */
    struct trial_sums *sums;   /* [point] */
};

/* NULL if memory ran out. With no points it cannot decode. */
struct pusch_workspace *stages_workspace(const struct pusch_plan *plan, size_t points,
                                         struct arena *arena) PER_ISA(stages_workspace);

void stages_encode(const struct pusch_plan *plan, struct pusch_workspace *work, struct batch pair)
    PER_ISA(stages_encode);

/* Starts a round. A calibration sends no ACK. */
void stages_scramble(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t round,
                     bool with_ack) PER_ISA(stages_scramble);

/* Modulator, channel and noise for one half. */
void stages_send(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t half)
    PER_ISA(stages_send);

/* What the users send in the half in hand, and their signals or their noise as where it arrives. */
struct waveform_traffic stages_traffic(const struct pusch_plan *plan, struct pusch_workspace *work,
                                       bool onto_noise) PER_ISA(stages_traffic);

/* Estimates the channel and fills work->equalised, or only its columns with ACK. Gives the
 * estimate's mean squared error. */
vfloat stages_equalise(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                       float noise_amplitude, bool only_ack) PER_ISA(stages_equalise);

struct reception {
    struct ack_message ack;
    vfloat evidence, squared_error;
    vuint rank;
};

/* That, the control information, and the soft bits added to the process. */
struct reception stages_receive(const struct pusch_plan *plan, struct pusch_workspace *work,
                                size_t user, size_t point, struct process *process)
    PER_ISA(stages_receive);

struct decoding {
    slice passed, wrong; /* of the trials that were open */
    vint wrong_bits[2];
};

/* Closes the trials that pass their CRC. */
struct decoding stages_decode(const struct pusch_plan *plan, struct pusch_workspace *work,
                              size_t user, struct process *process) PER_ISA(stages_decode);

void pusch_trace(const void *memory, void *workspace, struct link_trace *trace)
    PER_ISA(pusch_trace);

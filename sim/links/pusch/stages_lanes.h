/* The stages of a pair of batches, which runs, calibrations and traces all go through. Bits belong
 * to the whole pair; signals are made and received one half at a time. */
#pragma once

#include "channel/waveform_lanes.h"
#include "phy/lte/pusch_rx_lanes.h"
#include "phy/lte/transport_decoder_lanes.h"
#include "sim/legs/path_lanes.h"
#include "sim/legs/payload_lanes.h"
#include "sim/links/ack_metrics_lanes.h"
#include "sim/links/pusch/plan.h"

struct codeword {
    slice *payload, *coded;        /* of the trial */
    slice *scrambling, *scrambled; /* of the round */
};

/* Of the half in hand. Its path includes the precoder. Grids are [antenna][symbol][subcarrier]. */
struct layer {
    struct path path;
    vcomplex *reference, *sent, *channel;
};

struct sender {
    struct codeword codewords[LTE_MOST_CODEWORDS];
    struct pusch_content content;
    struct ack_message ack[2]; /* [half] */
    vuint rank[2];
    struct path_draw draw;
    struct layer layers[LTE_MOST_LAYERS];
};

/* What arrives in a band. */
struct arrival {
    vcomplex *signal, *noise;
};

/* One codeword's blocks at one point. */
struct process {
    struct harq_buffer buffer;
    slice open;
    slice in_transmission[PUSCH_MOST_TRANSMISSIONS]; /* of its block; each trial is in one */
};

/* One user at one point, with its sums for each trial. */
struct recipient {
    struct process processes[LTE_MOST_CODEWORDS];
    vfloat events[PUSCH_METRICS][2], opportunities[PUSCH_METRICS][2]; /* [metric][half] */
};

struct pusch_workspace {
    struct batch pair;
    uint32_t round, half;
    struct sender *senders;
    vcomplex *port_gains;     /* [port][fading_gain_count] */
    struct arrival *arrivals; /* [band] */
    struct waveform_scratch *waveform;
    struct waveform_source *sources;
    struct waveform_sink *sinks;

    /* Of the band that was last equalised. */
    struct pusch_estimator estimator;
    struct pusch_equalised equalised[LTE_MOST_LAYERS];
    vfloat squared_errors[LTE_MOST_LAYERS]; /* of the estimates, summed over the data's elements */

    vcomplex *row, *estimate; /* [subcarrier]; [layer][antenna][12] */
    struct turbo_decoder *decoder;
    slice *decoded, *scratch;

    /* Points share the air, as many at once as their soft bits have room for. */
    size_t points_at_once;
    struct recipient *recipients; /* [point][user] */
};

/* NULL if memory ran out. With no points it cannot decode. */
struct pusch_workspace *pusch_workspace_for(const struct pusch_plan *plan, size_t points,
                                            struct arena *arena) PER_ISA(pusch_workspace_for);

void pusch_encode(const struct pusch_plan *plan, struct pusch_workspace *work, struct batch pair)
    PER_ISA(pusch_encode);

enum { NOBODY = PUSCH_MOST_USERS };

/* Draws the control information and scrambles, as for a block's first transmission. The `silent`
 * user, whom a calibration samples, sends no ACK. */
void pusch_start_round(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t round,
                       size_t silent) PER_ISA(pusch_start_round);

/* Scrambles again, with the redundancy versions that one point's recipients[user] have come to. */
void pusch_retransmit(const struct pusch_plan *plan, struct pusch_workspace *work,
                      const struct recipient *recipients) PER_ISA(pusch_retransmit);

/* Channel and noise for one half. */
void pusch_fade(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t half)
    PER_ISA(pusch_fade);

/* Modulates that half, and sends it through. */
void pusch_send(const struct pusch_plan *plan, struct pusch_workspace *work) PER_ISA(pusch_send);

/* What the users send in the half in hand, and their signals or their noise as where it arrives. */
struct waveform_traffic pusch_traffic(const struct pusch_plan *plan, struct pusch_workspace *work,
                                      bool onto_noise) PER_ISA(pusch_traffic);

/* Estimates the band's channels and fills work->equalised, or only its columns with ACK. */
void pusch_equalise_band(const struct pusch_plan *plan, struct pusch_workspace *work, size_t band,
                         float noise_amplitude, bool only_ack) PER_ISA(pusch_equalise_band);

/* The rest is for the users of that band. `rows_up` is as in pusch_read_control. */
struct control_reading pusch_read_user(const struct pusch_plan *plan,
                                       const struct pusch_workspace *work, size_t user,
                                       enum control_kind kind, uint32_t rows_up)
    PER_ISA(pusch_read_user);

struct reception {
    struct ack_message ack;
    vfloat evidence, squared_error;
    vuint rank;
};

/* The control information, and the soft bits added to the open processes. */
struct reception pusch_receive(const struct pusch_plan *plan, const struct pusch_workspace *work,
                               size_t user, size_t point, struct recipient *recipient)
    PER_ISA(pusch_receive);

/* Opens a user's processes for those trials. */
void pusch_open_processes(const struct pusch_plan *plan, size_t user, slice trials,
                          struct recipient *recipient) PER_ISA(pusch_open_processes);

struct decoding {
    slice passed, wrong; /* of the trials that were open */
    vint wrong_bits[2];
    slice ended[PUSCH_MOST_TRANSMISSIONS]; /* passed or given up in that transmission */
};

/* Also moves the process on: a block that has ended is followed by one with the same payload, until
 * the counted rounds are over. */
struct decoding pusch_decode(const struct pusch_plan *plan, struct pusch_workspace *work,
                             size_t user, uint32_t codeword, struct process *process)
    PER_ISA(pusch_decode);

/* The trials that send each redundancy version next. */
LANE_INLINE void process_versions(const struct pusch_plan *plan, const struct process *process,
                                  slice in_version[PUSCH_REDUNDANCY_VERSIONS])
{
    memset(in_version, 0, PUSCH_REDUNDANCY_VERSIONS * sizeof *in_version);
    for (size_t k = 0; k < PUSCH_MOST_TRANSMISSIONS; k++)
        in_version[plan->settings->versions[k]] |= process->in_transmission[k];
}

LANE_INLINE slice open_trials(const struct recipient *recipient)
{
    return recipient->processes[0].open | recipient->processes[1].open;
}

void *pusch_workspace_create(const void *memory, struct arena *arena)
    PER_ISA(pusch_workspace_create);

void pusch_trace(const void *memory, void *workspace, struct trace *trace) PER_ISA(pusch_trace);

/* Draws the batches that it needs. */
void pusch_draw_chart(const struct pusch_plan *plan, struct pusch_workspace *work,
                      struct trace *trace) PER_ISA(pusch_draw_chart);

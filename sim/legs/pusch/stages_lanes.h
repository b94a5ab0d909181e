/* The workspace, and the stages that the leg's own files share. */
#pragma once

#include "channel/waveform_lanes.h"
#include "phy/lte/pusch_rx_lanes.h"
#include "sim/legs/adapter.h"
#include "sim/legs/path_lanes.h"
#include "sim/legs/pusch/leg_lanes.h"

struct codeword {
    slice *payload, *coded;        /* of the trial */
    slice *scrambling, *scrambled; /* of the round */
    struct pusch_content content;  /* that `scrambled` holds */
};

struct sender {
    struct codeword codewords[LTE_MOST_CODEWORDS];
    struct path_draw draw;
};

/* Of the half in hand. Its path includes the precoder. Grids are [antenna][symbol][subcarrier]. */
struct layer {
    struct path path;
    vcomplex *reference, *sent, *channel;
};

/* What arrives in a band. */
struct arrival {
    vcomplex *signal, *noise;
};

/* What a receiver in plain C gave for the half in hand; each may be NULL. */
struct answers {
    const struct array *bits, *llr, *channel, *ack, *ri, *presence;
};

enum { NO_HALF = 2, NO_BAND = PUSCH_MOST_USERS };

struct pusch_workspace {
    struct batch pair;
    uint32_t round, half;           /* the half at the antennas, or NO_HALF */
    struct pusch_message *messages; /* [user] */
    struct sender *senders;         /* [user] */
    struct layer *layers;           /* as the plan's */
    vcomplex *port_gains;           /* [port][fading_gain_count] */
    struct arrival *arrivals;       /* [band] */
    struct waveform_scratch *waveform;
    struct waveform_source *sources;
    struct waveform_sink *sinks;
    vcomplex *row; /* [subcarrier] */

    /* Of the point that is being received. */
    float noise_amplitude;
    bool is_heard, only_ack;
    const struct pusch_recipient *awaiting; /* [user], or NULL for first transmissions */
    size_t equalised_band;
    struct pusch_equalised equalised[LTE_MOST_LAYERS];
    void *receiver; /* the workspace of the plan's stages, or else of pusch_dmrs_estimator */

    /* For a receiver in plain C. */
    struct adapter *adapter;
    struct answers answers;
    vcomplex *given_channel; /* [layer of a band][antenna][symbol][subcarrier] */
    vfloat *given_ratios;    /* of a codeword */

    struct turbo_decoder *decoder;
    slice *decoded, *scratch;
    size_t points_at_once;
    struct pusch_recipient *recipients; /* [point][user] */
};

extern const struct cut pusch_cut PER_ISA(pusch_cut);

/* The trials in each redundancy version. */
LANE_INLINE void harq_versions(const struct pusch_plan *plan, const struct pusch_harq *harq,
                               slice in_version[PUSCH_REDUNDANCY_VERSIONS])
{
    memset(in_version, 0, PUSCH_REDUNDANCY_VERSIONS * sizeof *in_version);
    for (size_t k = 0; k < PUSCH_MOST_TRANSMISSIONS; k++)
        in_version[plan->settings->versions[k]] |= harq->in_transmission[k];
}

/* What the users send in the half in hand, and their signals or their noise as where it arrives. */
struct waveform_traffic pusch_traffic(const struct pusch_plan *plan, struct pusch_workspace *work,
                                      bool onto_noise) PER_ISA(pusch_traffic);

/* Starts to receive the half in hand with that noise. The rest below needs it. */
void pusch_listen(const struct pusch_plan *plan, struct pusch_workspace *work,
                  float noise_amplitude) PER_ISA(pusch_listen);

/* Fills work->equalised for the user's band, unless it holds that already. False if the receiver
 * gave no channel to equalise with. */
bool pusch_equalise_user(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user)
    PER_ISA(pusch_equalise_user);

/* `rows_up` is as in pusch_read_control. */
struct control_reading pusch_read_ack(const struct pusch_plan *plan, struct pusch_workspace *work,
                                      size_t user, uint32_t rows_up) PER_ISA(pusch_read_ack);

LANE_INLINE struct ack_message pusch_decide_ack(const struct pusch_plan *plan,
                                                struct control_reading reading, size_t point)
{
    return (struct ack_message){reading.bits, pusch_detects_dtx(plan->settings)
                                                  ? reading.evidence > plan->dtx_thresholds[point]
                                                  : lane_splat_int(-1)};
}

/* Calls a receiver in plain C, and fills work->answers. */
void pusch_ask_receiver(const struct pusch_plan *plan, struct pusch_workspace *work)
    PER_ISA(pusch_ask_receiver);

/* Parts of those answers, in lanes. The first is for `ack` and `ri`. */
vuint pusch_take_control(const struct array *answer, size_t user) PER_ISA(pusch_take_control);
struct pusch_responses pusch_take_channel(const struct pusch_workspace *work,
                                          const struct pusch_band *band)
    PER_ISA(pusch_take_channel);
const vfloat *pusch_take_ratios(const struct pusch_plan *plan, const struct pusch_workspace *work,
                                size_t user, uint32_t codeword) PER_ISA(pusch_take_ratios);
void pusch_take_payload(const struct pusch_plan *plan, const struct pusch_workspace *work,
                        size_t user, uint32_t codeword, struct pusch_process *process)
    PER_ISA(pusch_take_payload);

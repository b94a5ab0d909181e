/* The PUSCH leg as a link uses it, on a pair of batches: encode once, and then in each round open,
 * send and receive each half, and decode. Bits belong to the whole pair, and signals to one half.
 *
 * The link runs HARQ. It tells the terminals and the base station apart which transmission of its
 * block each trial is in, so the two may disagree after an error in the feedback. */
#pragma once

#include "phy/lte/transport_decoder_lanes.h"
#include "sim/legs/ack_lanes.h"
#include "sim/legs/batch_lanes.h"
#include "sim/legs/pusch/plan.h"

/* The trials in each transmission of a codeword's block, which sets the redundancy version. */
struct pusch_harq {
    slice in_transmission[PUSCH_MOST_TRANSMISSIONS];
};

/* Of the trials that were `sent`, those that are `repeated` go on to their next transmission, and
 * the others to the first of a new block. None may be repeated beyond the last. */
LANE_INLINE void pusch_harq_advance(struct pusch_harq *harq, slice sent, slice repeated)
{
    slice *trials = harq->in_transmission;
    for (size_t k = PUSCH_MOST_TRANSMISSIONS - 1; k > 0; k--)
        trials[k] = (trials[k] & ~sent) | (trials[k - 1] & sent & repeated);
    trials[0] = (trials[0] & ~sent) | (sent & ~repeated);
}

/* Uplink control information (UCI). */
struct pusch_uci {
    struct ack_message ack;
    vuint rank;
};

/* What a terminal sends in a round. A codeword's layers are silent in the trials that are in none
 * of its transmissions. */
struct pusch_message {
    struct pusch_uci uci[2]; /* [half] */
    struct pusch_harq harq[LTE_MOST_CODEWORDS];
};

/* One codeword at the base station. The link sets the first two members. */
struct pusch_process {
    slice open; /* the trials in which it is awaited */
    struct pusch_harq harq;

    struct harq_buffer buffer;
    slice decided; /* the trials in which the receiver gave the payload itself... */
    slice *given;  /* ...as these bits */
};

/* One user at one point. */
struct pusch_recipient {
    struct pusch_process processes[LTE_MOST_CODEWORDS];

    /* Of the half that was last received. */
    struct pusch_uci uci;
    vfloat evidence;      /* the DTX statistic */
    bool has_estimate;    /* in round 0, if the receiver estimated the channel */
    vfloat squared_error; /* of that estimate, relative to the user's mean power */
};

LANE_INLINE slice pusch_open_trials(const struct pusch_recipient *recipient)
{
    return recipient->processes[0].open | recipient->processes[1].open;
}

struct pusch_workspace;

/* With soft buffers for up to that many points. NULL if memory ran out. */
struct pusch_workspace *pusch_workspace_create(const struct pusch_plan *plan, size_t points,
                                               struct arena *arena) PER_ISA(pusch_workspace_create);

/* Gives recipients[point][user], for as many points as have room at once. */
struct pusch_recipient *pusch_recipients(struct pusch_workspace *work, size_t *points)
    PER_ISA(pusch_recipients);

/* Starts a pair with payloads[codeword][bit], the codewords of one user after another. With NULL
 * they are what the users' keys ask for. Every block of a trial has the same payload. */
void pusch_encode(const struct pusch_plan *plan, struct pusch_workspace *work, struct batch pair,
                  const slice *const *payloads) PER_ISA(pusch_encode);

/* Starts a round, and gives messages[user]. They hold first transmissions with the random control
 * information that the keys ask for, and the link may change them before each pusch_send. */
struct pusch_message *pusch_open(const struct pusch_plan *plan, struct pusch_workspace *work,
                                 uint32_t round) PER_ISA(pusch_open);

/* Takes one half of those messages to the antennas. It repeats only the work that has changed, so
 * points that follow each other share the channel, and also the signal if their messages agree. */
void pusch_send(const struct pusch_plan *plan, struct pusch_workspace *work, uint32_t half)
    PER_ISA(pusch_send);

/* Receives that at one of the plan's points, for the recipients[user] that have an open process in
 * that half: reads the control information, and adds to the soft buffers. */
void pusch_receive(const struct pusch_plan *plan, struct pusch_workspace *work, size_t point,
                   struct pusch_recipient *recipients) PER_ISA(pusch_receive);

/* The slices are of the trials that were open. */
struct pusch_decoding {
    slice passed, wrong;
    slice checked; /* by the CRC; a payload that the receiver gave passes if it is right */
    vint wrong_bits[2];
    const slice *payload; /* valid until the next decoding */
};

struct pusch_decoding pusch_decode(const struct pusch_plan *plan, struct pusch_workspace *work,
                                   size_t user, uint32_t codeword, struct pusch_process *process)
    PER_ISA(pusch_decode);

/* Empties the soft buffer of those trials, as each new block needs. */
void pusch_flush(const struct pusch_plan *plan, size_t user, uint32_t codeword, slice trials,
                 struct pusch_process *process) PER_ISA(pusch_flush);

/* Opens round 0 for the trial's pair and sends its half, as the keys ask. The view is of point 0.
 */
struct cut_view pusch_send_trial(const struct pusch_plan *plan, struct pusch_workspace *work,
                                 uint64_t trial) PER_ISA(pusch_send_trial);

/* Parts of a trace: the format, and a user's transmission that was just received. */
void pusch_trace_format(const struct pusch_plan *plan, struct trace *trace)
    PER_ISA(pusch_trace_format);
void pusch_trace_user(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                      const struct pusch_recipient *recipient, uint64_t trial, struct value *out)
    PER_ISA(pusch_trace_user);

/* Fills the trace's recording with what was last sent. */
void pusch_record(const struct pusch_plan *plan, struct pusch_workspace *work, struct trace *trace)
    PER_ISA(pusch_record);

/* The first user's constellation, from batches of its own. */
void pusch_draw_chart(const struct pusch_plan *plan, struct pusch_workspace *work,
                      struct trace *trace) PER_ISA(pusch_draw_chart);

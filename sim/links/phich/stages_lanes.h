/* The stages of a batch, which run and trace share. */
#pragma once

#include "core/random_lanes.h"
#include "phy/lte/phich_estimator_lanes.h"
#include "phy/lte/phich_lanes.h"
#include "sim/links/phich/plan.h"

/* One codeword of one grant. */
struct indicator {
    vuint resource;
    vint unit; /* negative where it is not sent */
    vmask ack;
    vcomplex chips[PHICH_ELEMENTS]; /* of a NACK of unit power */
};

/* What one antenna gets of a resource-element group, with the unit noise kept apart. */
struct observation {
    vcomplex signal[REG_ELEMENTS], noise[REG_ELEMENTS];
    vcomplex response[2][PHICH_MOST_PLACES], pilot_noise[2][PHICH_MOST_PILOTS]; /* [branch] */
};

struct unit_signal {
    vcomplex chips[PHICH_ELEMENTS], sent[2][PHICH_ELEMENTS];
};

/* A metric's trial in each lane. */
struct lane_count {
    vfloat events, opportunities;
};

struct phich_workspace {
    struct lane_count counts[PHICH_ACK_TO_NACK];
    struct indicator *indicators;     /* [grant][codeword] */
    struct unit_signal *units;        /* [unit] */
    vcomplex *gains;                  /* of one terminal: [port][fading_gain_count] */
    vcomplex *taps;                   /* [port][antenna][instant][tap] */
    struct observation *observations; /* [antenna][reg] */
    struct phich_sounding *soundings; /* [antenna][reg], at one point */
    vfloat *soft;                     /* [position among the points][grant][codeword] */
    uint32_t *words;                  /* [lane][grant][PHICH_GRANT_WORDS] */
    struct phich_grants grants;       /* of one lane */
};

static inline size_t indicator_count(const struct phich_plan *plan)
{
    return (size_t)plan->settings->grants.count * LTE_MOST_CODEWORDS;
}

/* A grant's draws stay its own when users or carriers are added. */
static inline uint32_t grant_stream(const struct phich_grant *grant)
{
    return grant->carrier * PHICH_MOST_USERS + grant->user;
}

/* Fills the indicators' resources and units, and `counts`. */
void phich_assign(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch)
    PER_ISA(phich_assign);

/* After phich_assign. Valid until the next call. */
const struct phich_grants *phich_lane_grants(const struct phich_plan *plan,
                                             struct phich_workspace *work, uint32_t lane)
    PER_ISA(phich_lane_grants);

/* Draws the indicators, and adds them up in `units`. */
void phich_send(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch)
    PER_ISA(phich_send);

/* Fills `soft` for the counted indicators. Each user has its own fading and noise. */
void phich_receive(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch,
                   const uint32_t *points, size_t point_count) PER_ISA(phich_receive);

void *phich_workspace_create(const void *memory, struct arena *arena)
    PER_ISA(phich_workspace_create);

void phich_trace(const void *memory, void *workspace, struct trace *trace) PER_ISA(phich_trace);

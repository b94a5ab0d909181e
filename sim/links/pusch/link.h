/* Link `pusch`: random blocks and control information over the PUSCH leg, with HARQ whose feedback
 * makes no errors. */
#pragma once

#include "sim/legs/pusch/plan.h"
#include "sim/links/ack_metrics.h"

enum pusch_metric {
    PUSCH_BLER,
    PUSCH_BER,
    PUSCH_RESIDUAL_BLER,
    PUSCH_THROUGHPUT,
    PUSCH_UNDETECTED,
    PUSCH_FIRST_ACK_METRIC,
    PUSCH_RI_ERROR = PUSCH_FIRST_ACK_METRIC + ACK_METRICS,
    PUSCH_CHANNEL_MSE,
    PUSCH_METRICS,
};

/* The squared error is counted as a share of this. */
#define PUSCH_LARGEST_MSE 1e6

/* With HARQ, a trial follows one process through block after block, as a real link does: it then
 * spends the right share of its time in each state of a slow channel. Throughput is counted over
 * as many rounds as a block may take, once the first block no longer sets the pace. */
struct harq_span {
    uint32_t first_counted, counted;
    uint32_t rounds; /* the last block may run on behind the counted rounds */
};

static inline struct harq_span pusch_span(const struct pusch_settings *settings)
{
    const uint32_t most = (uint32_t)settings->pusch.max_transmissions;
    return (struct harq_span){most - 1, most, 3 * most - 2};
}

extern const struct link pusch_link;

ISA_DECLARE(struct link_kernel, pusch_kernel);

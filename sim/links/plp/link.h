/* Link `plp`: random payloads in the physical layer pipes (PLPs) of the broadcast leg. */
#pragma once

#include "sim/links/link.h"

/* A point's tallies are these two, and then a pair for each PLP. */
enum { PLP_PAPR, PLP_PAPR_EXCEEDED, PLP_BLER, PLP_BER, PLP_METRICS };

static inline size_t plp_metric(size_t metric, size_t id)
{
    return metric + 2 * id;
}

/* The mean ratio is counted as a share of the range from 1 to 20 dB. */
static const struct mean_form plp_papr_form = {1, 19};

extern const struct link plp_link;

ISA_DECLARE(struct link_kernel, plp_kernel);

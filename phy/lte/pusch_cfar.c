#include "phy/lte/pusch_cfar.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Each word passes with Q(threshold), seldom two at once, and half of the words have a bit set. */
double pusch_cfar_threshold(uint32_t ack_bits, double false_acks)
{
    return gsl_cdf_ugaussian_Qinv(2 * false_acks / (1U << ack_bits));
}

double pusch_cfar_ceiling(const struct pusch_format *format, uint32_t layers)
{
    const double outermost = (1U << format->symbol_bits / 2) - 1;
    const double energy = format->ack.mapping == MAPPING_PLAIN
                              ? 1
                              : 2 * outermost * outermost / (double)qam_power(format->symbol_bits);
    /* The ACK's own symbols raise the power that it is measured against. */
    const double share =
        (double)format->ack.symbols /
        (fmin(format->ack.symbols, PUSCH_CONTROL_COLUMNS) * pusch_cfar_rows(format));
    return sqrt(2 * energy * format->ack.symbols * layers / (1 + share * (energy - 1)));
}

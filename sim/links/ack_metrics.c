#include "sim/links/ack_metrics.h"

void ack_mark_metrics(const struct ack_settings *ack, bool has_bits,
                      struct link_metric metrics[ACK_METRICS])
{
    bool acks = !has_bits || (ack->bits.count == 0 && ack->probability > 0);
    bool nacks = ack->bits.count == 0 && ack->probability < 1;
    for (size_t bit = 0; bit < ack->bits.count; bit++)
        *(ack->bits.numbers[bit] > 0 ? &acks : &nacks) = true;
    const bool sends = ack->dtx_probability < 1;
    metrics[METRIC_ACK_TO_NACK].measured |= sends && acks && has_bits;
    metrics[METRIC_NACK_TO_ACK].measured |= sends && nacks && has_bits;
    metrics[METRIC_ACK_MISSED].measured |= sends && acks;
    metrics[METRIC_DTX_TO_ACK].measured |= ack->dtx_probability > 0;
    metrics[METRIC_DTX_MISSED].measured |= ack->dtx_probability > 0;
}

/* Without a DTX detector, every missed ACK is an ACK read as NACK. */
void ack_choose_plotted(bool detects_dtx, struct link_metric metrics[ACK_METRICS])
{
    const bool same = !detects_dtx && metrics[METRIC_ACK_TO_NACK].measured;
    metrics[same ? METRIC_ACK_MISSED : METRIC_ACK_TO_NACK].plotted = false;
    metrics[METRIC_DTX_MISSED].plotted = false;
}

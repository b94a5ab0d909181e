/* The detectors whose statistic is the log-likelihood ratio of the likeliest ACK bits to data. */
#include "phy/lte/pusch_detector.h"
#include "phy/lte/pusch_rx_lanes.h"

static struct control_reading read_ack(const struct pusch_codeword *codewords, uint32_t count,
                                       uint32_t rows_up)
{
    return pusch_read_control(codewords, count, CONTROL_ACK, rows_up);
}

const struct pusch_detector pusch_dtx_none PER_ISA(pusch_dtx_none) = {
    {"none", "always believes the ACK/NACK."}, read_ack, .always_believes = true};

const struct pusch_detector pusch_dtx_energy PER_ISA(pusch_dtx_energy) = {
    {"energy", "takes an ACK/NACK that is enough likelier than data, by a threshold that is "
               "calibrated on the true channel and SNR."},
    read_ack,
    /* Under this, data are so much likelier that no target justifies taking them for an ACK. */
    .lowest_threshold = -20,
};

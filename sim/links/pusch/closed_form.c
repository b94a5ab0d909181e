/* The exact error rates of one ACK bit. */
#include "core/units.h"
#include "sim/links/pusch/settings.h"

/* One ACK bit on a known, constant, flat channel is BPSK with the energy of all its symbols. */
double pusch_closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct pusch_settings *settings = memory;
    const struct pusch_format *format = pusch_first_format(settings);
    const struct fading_config *fading = &settings->channel.fading;
    const struct path_settings *path = &pusch_user(settings, 0)->path;
    const bool plain = format->ack.mapping == MAPPING_PLAIN;
    struct diversity diversity;
    if (metric < PUSCH_FIRST_ACK_METRIC || metric > PUSCH_FIRST_ACK_METRIC + METRIC_ACK_MISSED ||
        format->ack.bits != 1 || settings->users.count > 1 || settings->channel.several_ports ||
        settings->receiver.estimator != PUSCH_IDEAL || pusch_detects_dtx(settings) ||
        (plain && format->symbol_bits > 4) || path->power_db.kind != DISTRIBUTION_FIXED ||
        !path_is_aligned(path) || !fading_is_constant(fading) ||
        !fading_diversity(fading, &diversity))
        return NAN;
    /* Half the distance between the two points on each axis, on the odd integers. */
    const double outermost = (1U << format->symbol_bits / 2) - 1;
    const double level = plain ? (outermost + 1) / 2 : outermost;
    const double energy =
        2 * level * level / (double)qam_power(format->symbol_bits) * format->ack.symbols;
    return modulation_bit_error_rate(MODULATION_BPSK,
                                     energy * db_to_power(snr_db + path->power_db.centre),
                                     (struct gain_statistics){diversity_transform, &diversity});
}

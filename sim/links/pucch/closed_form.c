/* The exact error rates of a lone user. */
#include "core/units.h"
#include "phy/modem/modulation.h"
#include "sim/links/pucch/settings.h"

/* One user with a known, constant, flat channel: BPSK with the energy of all 96 data elements. */
double pucch_closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct pucch_settings *settings = memory;
    const struct fading_config *fading = &settings->channel.fading;
    const struct user_settings *user = settings->users[0].settings;
    struct diversity diversity;
    const bool as_on_grid = settings->channel.model == MODEL_GRID || path_is_aligned(&user->path);
    if (metric > METRIC_ACK_MISSED || !as_on_grid ||
        distribution_is_used(&user->path.frequency_offset_hz) || settings->user_count > 1 ||
        settings->pucch.format == PUCCH_FORMAT_1 ||
        user->path.power_db.kind != DISTRIBUTION_FIXED ||
        settings->receiver.estimator != ESTIMATOR_IDEAL || settings->receiver.dtx != DTX_NONE ||
        !fading_is_constant(fading) || !fading_diversity(fading, &diversity))
        return NAN;
    const double elements = LTE_SLOTS * PUCCH_DATA_SYMBOLS * LTE_RB_SUBCARRIERS;
    const double snr_per_bit = elements * db_to_power(snr_db + user->path.power_db.centre) /
                               pucch_bits(settings->pucch.format);
    return modulation_bit_error_rate(MODULATION_BPSK, snr_per_bit,
                                     (struct gain_statistics){diversity_transform, &diversity});
}

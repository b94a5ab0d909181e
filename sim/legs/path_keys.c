/* Checks a terminal's power and offsets, and what the grid model makes of them. */
#include "sim/legs/path_keys.h"

#include "channel/leftover.h"
#include "core/units.h"

/* Single precision must hold the energy. */
bool path_validate(const struct path_settings *path, const char *power_key,
                   const struct checker *checker)
{
    return path->power_db.centre + distribution_reach(&path->power_db) <= 120 ||
           REFUSE(checker, power_key, "%s can reach beyond 120 dB; choose a smaller deviation",
                  power_key);
}

void path_widen(const struct path_settings *path, struct waveform_config *config)
{
    config->most_delay_s =
        fmax(config->most_delay_s, 1e-6 * distribution_largest_magnitude(&path->timing_offset_us));
    config->most_frequency_hz =
        fmax(config->most_frequency_hz, distribution_largest_magnitude(&path->frequency_offset_hz));
}

static double mean_power(const struct distribution *power_db)
{
    const double spread = power_db->spread * M_LN10 / 10;
    return db_to_power(power_db->centre) * (spread == 0 ? 1
                                            : power_db->kind == DISTRIBUTION_UNIFORM
                                                ? sinh(spread) / spread
                                                : exp(spread * spread / 2));
}

static double prefix_s(enum lte_prefix prefix)
{
    return lte_prefix_ts(prefix, 1) / (LTE_SYMBOL_TS * LTE_SUBCARRIER_HZ);
}

double path_leftover(const struct path_settings *path, const struct path_receiver *receiver,
                     uint32_t subcarriers)
{
    const struct leftover_case user = {
        &receiver->channel->fading,         LTE_SUBCARRIER_HZ, prefix_s(receiver->prefix),
        receiver->window_advance_us * 1e-6, subcarriers,       path->timing_offset_us,
        path->frequency_offset_hz};
    return receiver->channel->model == MODEL_GRID
               ? leftover_interference(&user) * mean_power(&path->power_db)
               : 0;
}

bool path_receiver_validate(const struct path_receiver *receiver, double leftover,
                            const struct checker *checker)
{
    if (receiver->window_advance_us > prefix_s(receiver->prefix) * 1e6)
        return REFUSE(checker, "receiver.window_advance_us",
                      "receiver.window_advance_us cannot exceed the cyclic prefix, %.4g us",
                      floor(prefix_s(receiver->prefix) * 1e8) / 100);
    channel_warn_of_leftover(leftover, "; channel.model: waveform includes it", checker);
    return true;
}

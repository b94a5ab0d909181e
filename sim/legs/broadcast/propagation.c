/* The keys of what an OFDM frame meets after the mapping: peaks, channel, echoes and receiver. */
#include "core/units.h"
#include "sim/legs/broadcast/settings.h"

static bool read_peaks(const struct peaks_section *peaks, const struct checker *checker)
{
    const bool clips = peaks->reduction == PEAKS_CLIPPED;
    check_effect(checker, "peaks.clip_db", clips, "without peaks.reduction: clipping");
    check_effect(checker, "peaks.passes", clips, "without peaks.reduction: clipping");
    check_effect(checker, "peaks.threshold_db", peaks->measure, "without peaks.measure");
    check_effect(checker, "peaks.oversampling", peaks->measure || clips,
                 "where peaks are neither measured nor reduced");
    return (peaks->oversampling & (peaks->oversampling - 1)) == 0 ||
           REFUSE(checker, "peaks.oversampling", "peaks.oversampling must be 1, 2, 4 or 8, not %d",
                  peaks->oversampling);
}

static void read_echoes(struct record_list list, struct broadcast_config *config)
{
    const struct echo_settings *echoes = list.records;
    double total = 1;
    for (size_t i = 0; i < list.count; i++)
        total += db_to_power(echoes[i].power_db);
    config->transmitter_count = 1 + (uint32_t)list.count;
    config->transmitters[0] = (struct transmitter){0, 1 / total};
    for (size_t i = 0; i < list.count; i++)
        config->transmitters[1 + i] = (struct transmitter){1e-6 * echoes[i].delay_us,
                                                           db_to_power(echoes[i].power_db) / total};
    broadcast_synchronise(config);
}

static double delay_span_s(const struct broadcast_config *config)
{
    double earliest_s = INFINITY;
    double latest_s = -INFINITY;
    for (uint32_t i = 0; i < config->transmitter_count; i++) {
        earliest_s = fmin(earliest_s, config->transmitters[i].delay_s);
        for (uint32_t tap = 0; tap < config->fading->profile.taps; tap++)
            latest_s = fmax(latest_s,
                            config->transmitters[i].delay_s + config->fading->profile.delay_s[tap]);
    }
    return latest_s - earliest_s;
}

static void warn_of_limits(const struct broadcast_settings *settings, const struct checker *checker)
{
    const struct broadcast_config *config = &settings->propagation;
    if (!config->waveform)
        channel_warn_of_leftover(broadcast_interference(config), "; channel.model: waveform has it",
                                 checker);
    if (receiver_is_told(settings->receiver.choice.chosen, "channel"))
        return;
    uint32_t longest = 0;
    for (uint32_t frame = 0; frame < settings->frame_count; frame++)
        longest = MAX(longest, settings->data_symbols[frame]);
    if (longest < settings->ofdm.pilots->dy && !settings->ofdm.closing_symbol)
        check_warn(checker, "frame.pilots",
                   "the pilots of %s take %u data symbols, so shorter frames need "
                   "frame.closing_symbol or the ideal estimator",
                   pilot_pattern_names[settings->frame.pilots], settings->ofdm.pilots->dy);
    const double span_s = delay_span_s(config);
    const double limit_s = config->fft / config->sample_rate_hz / settings->ofdm.pilots->dx;
    if (span_s > limit_s)
        check_warn(
            checker, "frame.pilots",
            "the pilots of %s tell delays apart up to %.0f us, and the channel spans %.0f us",
            pilot_pattern_names[settings->frame.pilots], 1e6 * limit_s, 1e6 * span_s);
    const double limit_hz = ofdm_doppler_limit_hz(&settings->ofdm);
    if (config->fading->doppler_hz > limit_hz)
        check_warn(checker, "frame.pilots",
                   "the pilots of %s follow a Doppler shift of up to %.0f Hz, and the channel has "
                   "%.0f Hz",
                   pilot_pattern_names[settings->frame.pilots], limit_hz,
                   config->fading->doppler_hz);
}

bool broadcast_read_propagation(struct broadcast_settings *settings, const struct checker *checker)
{
    const struct ofdm_format *format = &settings->ofdm;
    struct channel_settings *channel = &settings->channel;
    if (!read_peaks(&settings->peaks, checker) || !channel_read_fading(channel, true, checker) ||
        !receiver_choose(&settings->receiver.choice, atsc3_receivers, &broadcast_cut_baseline,
                         checker))
        return false;
    check_effect(checker, "channel.fft_size", false, "on this link, which has frame.fft");
    if (channel->profile == PROFILE_IID &&
        (channel->model != MODEL_GRID ||
         !receiver_is_told(settings->receiver.choice.chosen, "channel")))
        return REFUSE(checker, "channel.profile",
                      "profile iid jumps from symbol to symbol, so on this link it needs "
                      "channel.model: grid and receiver.estimator: ideal, or another receiver that "
                      "is told the channel");
    struct broadcast_config *config = &settings->propagation;
    *config = (struct broadcast_config){.fading = &channel->fading,
                                        .waveform = channel->model == MODEL_WAVEFORM,
                                        .sample_rate_hz = format->sample_rate_hz,
                                        .fft = format->fft,
                                        .guard = format->guard->samples,
                                        .carriers = ofdm_carriers(format->fft, format->reduction)};
    config->stride = ofdm_row_length(config->carriers);
    for (uint32_t frame = 0; frame < settings->frame_count; frame++)
        config->symbols += ofdm_frame_symbols(format, settings->data_symbols[frame]);
    read_echoes(settings->echoes, config);
    warn_of_limits(settings, checker);
    return true;
}

/* The keys of the `channel` section, and the fading that they describe. */
#include "sim/legs/channel_keys.h"

#include "core/units.h"

enum { MOST_DOPPLER_HZ = 5000, STANDARD_FFT = -1, MEDIUM = -1, HIGH = -2 };

#define TAP(name) #name, .offset = offsetof(struct tap_settings, name)
static const struct key tap_keys[] = {
    {TAP(delay_ns), .type = KEY_REAL, .unit = "ns", .min = 0, .max = 1e6,
     .help = "The tap's delay. Give this or delay_us."},
    {TAP(delay_us), .type = KEY_REAL, .unit = "us", .min = 0, .max = 1e3,
     .help = "The tap's delay. Give this or delay_ns."},
    {TAP(power_db), .type = KEY_REAL, .unit = "dB", .min = -1000, .max = 1000, .fallback = "0",
     .help = "The tap's mean power, from any reference such as dBm. The sum is scaled to 1."},
    {0},
};

static const char *const model_names[] = {"grid", "waveform", NULL};

static const struct named_number fft_sizes[] = {{"auto", 0}, {"standard", STANDARD_FFT}, {0}};

static const struct named_number correlation_levels[] = {
    {"low", 0}, {"medium", MEDIUM}, {"high", HIGH}, {0}};

#define FIELD(name) #name, .offset = offsetof(struct channel_settings, name)
const struct key channel_keys[] = {
    {FIELD(model), .type = KEY_CHOICE, .choices = model_names, .fallback = "grid",
     .help = "grid multiplies each resource element by the channel's response. waveform sends the "
             "time signal through a delay line."},
    {FIELD(fft_size), .type = KEY_INTEGER, .min = LTE_LEAST_FFT, .max = 4096, .named = fft_sizes,
     .fallback = "auto",
     .help = "Of the waveform model. auto samples only the occupied parts of the band; the others, "
             "all of it."},
    {FIELD(profile), .type = KEY_CHOICE, .choices = profile_names,
     .help = "The delay profile: awgn unless this or taps is given. flat is one Rayleigh tap, and "
             "iid draws that anew for each symbol."},
    {FIELD(taps), .type = KEY_RECORDS, .fields = tap_keys,
     .record_size = sizeof(struct tap_settings), .most = CHANNEL_MOST_TAPS,
     .help = "Your own Rayleigh taps, in place of a profile."},
    {FIELD(delay_spread_ns), .type = KEY_REAL, .unit = "ns", .min = 0, .max = 1e5,
     .help = "The rms delay spread, which the tdl profiles need."},
    {FIELD(k_factor_db), .type = KEY_REAL, .unit = "dB", .min = -60, .max = 60,
     .help = "Makes the first tap Rician, with this ratio of steady to scattered power."},
    {FIELD(doppler_hz), .type = KEY_REAL, .unit = "Hz", .min = 0, .max = MOST_DOPPLER_HZ,
     .fallback = "0", .help = "The largest Doppler shift of the classical spectrum."},
    {FIELD(speed_kmh), .type = KEY_REAL, .unit = "km/h", .min = 0, .max = 2000,
     .help = "With carrier_ghz, in place of doppler_hz."},
    {FIELD(carrier_ghz), .type = KEY_REAL, .unit = "GHz", .min = 0.01, .max = 100,
     .help = "The carrier frequency that turns speed_kmh into a Doppler shift."},
    {FIELD(rx_antennas), .type = KEY_INTEGER, .min = 1, .max = CHANNEL_MOST_ANTENNAS,
     .fallback = "1", .help = "Receive antennas."},
    {FIELD(correlation), .type = KEY_REAL, .min = 0, .max = 1, .named = correlation_levels,
     .fallback = "low",
     .help = "Of the outermost receive antennas' gains: alpha of TS 36.104 B.5, where low is 0, "
             "and medium and high are 0.9."},
    {FIELD(tx_correlation), .type = KEY_REAL, .min = 0, .max = 1,
     .help = "Likewise of one transmitter's ports. Unless given, 0.3 if correlation is medium, 0.9 "
             "if high, and else 0."},
    {0},
};

static bool read_own_taps(struct channel_settings *channel, const struct checker *checker)
{
    const struct tap_settings *given = channel->taps.records;
    struct published_tap taps[CHANNEL_MOST_TAPS];
    if (channel->taps.count == 0)
        return REFUSE(checker, "channel.profile", "the custom profile needs channel.taps");
    for (size_t i = 0; i < channel->taps.count; i++) {
        if (isnan(given[i].delay_ns) == isnan(given[i].delay_us))
            return REFUSE(checker, check_path(checker, "channel.taps", i, "delay_us"),
                          "channel.taps.%zu needs exactly one of delay_ns and delay_us", i);
        taps[i] = (struct published_tap){isnan(given[i].delay_ns) ? 1e3 * given[i].delay_us
                                                                  : given[i].delay_ns,
                                         given[i].power_db};
    }
    return profile_from_taps(taps, (uint32_t)channel->taps.count, 1.0, &channel->fading.profile,
                             checker->arena) ||
           FAIL_MEMORY(checker->error);
}

static bool read_profile(struct channel_settings *channel, const struct checker *checker)
{
    const bool own_taps = channel->taps.count > 0;
    check_effect(checker, "channel.profile", !own_taps || channel->profile == PROFILE_CUSTOM,
                 "beside channel.taps");
    check_default(checker, "channel.profile", own_taps || channel->profile == PROFILE_AWGN);
    if (own_taps || !check_given(checker, "channel.profile"))
        channel->profile = own_taps ? PROFILE_CUSTOM : PROFILE_AWGN;
    const bool scaled = profile_is_scaled(channel->profile);
    check_effect(checker, "channel.delay_spread_ns", scaled, "except on the tdl profiles");
    if (scaled && isnan(channel->delay_spread_ns))
        return REFUSE(checker, "channel.profile",
                      "profile %s needs channel.delay_spread_ns, such as 30, 100 or 300",
                      profile_names[channel->profile]);
    if (channel->profile == PROFILE_CUSTOM)
        return read_own_taps(channel, checker);
    return profile_get(channel->profile, channel->delay_spread_ns, &channel->fading.profile,
                       checker->arena) ||
           FAIL_MEMORY(checker->error);
}

static bool read_doppler(struct channel_settings *channel, bool timed,
                         const struct checker *checker)
{
    const double light_kmh = 299792458.0 * 3.6;
    const bool by_speed = !isnan(channel->speed_kmh);
    if (by_speed && channel->doppler_hz != 0)
        return REFUSE(checker, "channel.speed_kmh",
                      "give channel.doppler_hz or channel.speed_kmh, not both");
    if (by_speed && isnan(channel->carrier_ghz))
        return REFUSE(checker, "channel.speed_kmh", "channel.speed_kmh needs channel.carrier_ghz");
    const double doppler_hz = by_speed ? channel->speed_kmh / light_kmh * channel->carrier_ghz * 1e9
                                       : channel->doppler_hz;
    if (doppler_hz > MOST_DOPPLER_HZ)
        return REFUSE(checker, "channel.speed_kmh",
                      "that speed and carrier give a Doppler shift of %.0f Hz; the limit is %d",
                      doppler_hz, MOST_DOPPLER_HZ);
    const bool moves = timed && channel->fading.kind == FADING_DOPPLER;
    const char *reason = timed ? "on the awgn and iid profiles" : "on this link";
    check_effect(checker, "channel.doppler_hz", moves, reason);
    check_effect(checker, "channel.speed_kmh", moves, reason);
    check_effect(checker, "channel.carrier_ghz", by_speed, "without channel.speed_kmh");
    channel->fading.doppler_hz = moves ? doppler_hz : 0;
    return true;
}

static bool read_fft_size(struct channel_settings *channel, const struct lte_cell *cell,
                          const struct checker *checker)
{
    check_effect(checker, "channel.fft_size", channel->model == MODEL_WAVEFORM,
                 "on the grid model");
    if (!cell)
        return channel->model == MODEL_GRID ||
               REFUSE(checker, "channel.model",
                      "this link has no waveform; channel.model must be grid");
    if (channel->fft_size == STANDARD_FFT)
        channel->fft_size = (int32_t)lte_fft_size(cell);
    return channel->fft_size == 0 ||
           (channel->fft_size % LTE_LEAST_FFT == 0 &&
            4 * channel->fft_size >= 5 * cell->n_prb * LTE_RB_SUBCARRIERS) ||
           REFUSE(checker, "channel.fft_size",
                  "channel.fft_size must be a multiple of %d, and at least 1.25 times the %d "
                  "subcarriers, such as %u",
                  LTE_LEAST_FFT, cell->n_prb * LTE_RB_SUBCARRIERS, lte_fft_size(cell));
}

bool channel_read_fading(struct channel_settings *channel, bool timed,
                         const struct checker *checker)
{
    struct fading_config *fading = &channel->fading;
    if (!read_profile(channel, checker))
        return false;
    fading->kind = channel->profile == PROFILE_AWGN  ? FADING_NONE
                   : channel->profile == PROFILE_IID ? FADING_PER_SYMBOL
                                                     : FADING_DOPPLER;
    const bool fades = fading->kind != FADING_NONE;
    const bool correlates = fades && channel->rx_antennas > 1;
    fading->antennas = (uint32_t)channel->rx_antennas;
    fading->k_factor = isnan(channel->k_factor_db) ? 0 : db_to_power(channel->k_factor_db);
    /* TS 36.104 Table B.5.2-1; TS 36.101 Table B.2.3.2-1 is the same for the downlink. */
    const double usual = channel->correlation == HIGH     ? 0.9
                         : channel->correlation == MEDIUM ? 0.3
                                                          : 0;
    fading->correlation = !correlates ? 0 : channel->correlation < 0 ? 0.9 : channel->correlation;
    fading->tx_correlation = isnan(channel->tx_correlation) ? usual : channel->tx_correlation;
    check_default(checker, "channel.tx_correlation", fading->tx_correlation == usual);
    check_effect(checker, "channel.tx_correlation", fades && channel->several_ports,
                 fades ? "with one transmit antenna" : "on the awgn profile");
    check_effect(checker, "channel.k_factor_db", fades, "on the awgn profile");
    check_effect(checker, "channel.correlation",
                 correlates || (fades && channel->several_ports && usual > 0),
                 fades ? "with one antenna" : "on the awgn profile");
    return read_doppler(channel, timed, checker);
}

bool channel_validate(struct channel_settings *channel, const struct lte_cell *cell,
                      const struct checker *checker)
{
    return channel_read_fading(channel, cell != NULL, checker) &&
           read_fft_size(channel, cell, checker);
}

void channel_warn_of_leftover(double leftover, const char *remedy, const struct checker *checker)
{
    const double from_snr_db = -10 - power_to_db(leftover);
    if (checker->highest_snr_db >= from_snr_db)
        check_warn(checker, "channel.model",
                   "the grid model leaves out interference between symbols and subcarriers, which "
                   "comes within 10 dB of the noise from snr_db %.1f up%s",
                   from_snr_db, remedy);
}

void channel_report(const struct channel_settings *channel, struct value *report)
{
    const struct delay_profile *profile = &channel->fading.profile;
    double mean_s = 0;
    double mean_square = 0;
    for (uint32_t tap = 0; tap < profile->taps; tap++) {
        mean_s += profile->power[tap] * profile->delay_s[tap];
        mean_square += profile->power[tap] * profile->delay_s[tap] * profile->delay_s[tap];
    }
    struct value *section = value_add(report, "channel", VALUE_MAP);
    value_add_text(section, "profile", profile_names[channel->profile]);
    value_add_integer(section, "taps", profile->taps);
    value_add_real(section, "rms_delay_spread_ns",
                   round(1e10 * sqrt(fmax(mean_square - mean_s * mean_s, 0.0))) / 10);
    value_add_real(section, "doppler_hz", round(100 * channel->fading.doppler_hz) / 100);
}

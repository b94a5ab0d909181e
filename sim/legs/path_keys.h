/* How an uplink terminal arrives: the keys that the LTE links share, and what follows from them. */
#pragma once

#include "channel/waveform.h"
#include "sim/legs/channel_keys.h"

struct path_settings {
    struct distribution power_db, timing_offset_us, frequency_offset_hz;
};

/* For a struct that has them as its member `path`. */
#define PATH_KEYS(type)                                                                    \
    {"power_db",                                                                           \
     KEY_DISTRIBUTION,                                                                     \
     offsetof(type, path.power_db),                                                        \
     .unit = "dB",                                                                         \
     .min = -100,                                                                          \
     .max = 60,                                                                            \
     .fallback = "0",                                                                      \
     .help = "Mean received power, relative to the user that the SNR refers to."},         \
        {"timing_offset_us",                                                               \
         KEY_DISTRIBUTION,                                                                 \
         offsetof(type, path.timing_offset_us),                                            \
         .unit = "us",                                                                     \
         .min = -100,                                                                      \
         .max = 100,                                                                       \
         .fallback = "0",                                                                  \
         .help = "Arrival time; positive is late."},                                       \
    {                                                                                      \
        "frequency_offset_hz", KEY_DISTRIBUTION, offsetof(type, path.frequency_offset_hz), \
            .unit = "Hz", .min = -15000, .max = 15000, .fallback = "0",                    \
            .help = "Of the user's carrier from the receiver's."                           \
    }

#define WINDOW_KEY(type)                                                                           \
    {                                                                                              \
        "window_advance_us", KEY_REAL, offsetof(type, window_advance_us),                          \
            .unit = "us", .min = 0, .max = 16.67, .fallback = "0",                                 \
            .help = "How far the FFT window opens inside the cyclic prefix, which makes room for " \
                    "early users."                                                                 \
    }

/* `power_key` is the path of its power_db. */
bool path_validate(const struct path_settings *path, const char *power_key,
                   const struct checker *checker);

/* Whether it is on time and on frequency in every trial. */
static inline bool path_is_aligned(const struct path_settings *path)
{
    return !distribution_is_used(&path->timing_offset_us) &&
           !distribution_is_used(&path->frequency_offset_hz);
}

/* Makes room in the waveform model for the path's offsets. */
void path_widen(const struct path_settings *path, struct waveform_config *config);

/* Where paths end. */
struct path_receiver {
    const struct channel_settings *channel;
    enum lte_prefix prefix;
    double window_advance_us;
};

/* The mean power of the interference that the grid model leaves out for a user on that many
 * subcarriers. */
double path_leftover(const struct path_settings *path, const struct path_receiver *receiver,
                     uint32_t subcarriers);

/* Checks the window, and warns if interference of the power `leftover` comes near the noise. */
bool path_receiver_validate(const struct path_receiver *receiver, double leftover,
                            const struct checker *checker);

/* The `channel` section, which all links share. */
#pragma once

#include "channel/fading.h"
#include "sim/links/link.h"

enum channel_model { MODEL_GRID };

struct tap_settings {
    double delay_ns, delay_us, power_db;
};

struct channel_settings {
    enum channel_model model;
    enum channel_profile profile;
    struct record_list taps; /* of struct tap_settings */
    double delay_spread_ns, k_factor_db, doppler_hz, speed_kmh, carrier_ghz, correlation;
    int32_t rx_antennas;

    struct fading_config fading; /* what channel_validate makes of the above */
};

extern const struct key channel_keys[];

/* `timed` says whether the link's symbols have instants, so that Doppler means something. */
bool channel_validate(struct channel_settings *channel, bool timed, const struct checker *checker);

void channel_report(const struct channel_settings *channel, struct value *report);

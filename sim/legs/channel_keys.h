/* The `channel` section, which all links share. */
#pragma once

#include "channel/fading.h"
#include "phy/lte/cell.h"
#include "sim/legs/leg.h"

enum channel_model { MODEL_GRID, MODEL_WAVEFORM };

struct tap_settings {
    double delay_ns, delay_us, power_db;
};

struct channel_settings {
    enum channel_model model;
    enum channel_profile profile;
    struct record_list taps; /* of struct tap_settings */
    double delay_spread_ns, k_factor_db, doppler_hz, speed_kmh, carrier_ghz, correlation,
        tx_correlation;
    int32_t rx_antennas;
    int32_t fft_size; /* 0 for the narrowest */

    bool several_ports;          /* the link sets this before channel_validate */
    struct fading_config fading; /* what channel_validate makes of the above */
};

extern const struct key channel_keys[];

/* `cell` is NULL for a link whose symbols have no place in time and frequency. */
bool channel_validate(struct channel_settings *channel, const struct lte_cell *cell,
                      const struct checker *checker);

/* The same without model and fft_size, for a link whose signal is not LTE's. */
bool channel_read_fading(struct channel_settings *channel, bool timed,
                         const struct checker *checker);

void channel_report(const struct channel_settings *channel, struct value *report);

/* Warns if the interference that the grid model leaves out, relative to a 0 dB signal, comes near
 * the noise. `remedy` ends the message. */
void channel_warn_of_leftover(double leftover, const char *remedy, const struct checker *checker);

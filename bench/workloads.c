#include <stddef.h>

#include "bench/bench.h"

static const char one_user[] = "{link: pucch, channel: {profile: flat}, sweep: {snr_db: -6}, "
                               "receiver: {estimator: matched, dtx: energy}}";

static const char full_load[] =
    "{link: pucch, users: [{resource: {from: 0, to: 17}, ack_probability: 0.9, "
    "power_db: {uniform: [-6, 6]}, timing_offset_us: {uniform: [-2, 2]}}], "
    "channel: {profile: etu, doppler_hz: 5, rx_antennas: 2}, sweep: {snr_db: 0}, "
    "receiver: {estimator: matched, dtx: none}}";

static const char waveform[] =
    "{link: pucch, cell: {n_prb: 6}, channel: {model: waveform, profile: etu, doppler_hz: 70}, "
    "sweep: {snr_db: -6}, receiver: {estimator: matched, dtx: energy}}";

static const char selection[] = "{link: channel_selection, downlink: {carriers: 3}, channel: "
                                "{profile: flat}, sweep: {snr_db: 0}, "
                                "receiver: {estimator: matched, energy_threshold: 2.7}}";

static const char searching[] = "receiver={estimator: delay_search, energy_threshold: 2}";

static const char qam[] = "{link: modem, modem: {modulation: 16qam, block_bits: 4000}, "
                          "sweep: {snr_db: 12}}";

static const char pusch[] = "{link: pusch, pusch: {frc: A4-5}, sweep: {snr_db: 12}}";

static const char four_antennas[] = "{link: pusch, pusch: {frc: A4-5}, channel: {profile: epa, "
                                    "rx_antennas: 4}, sweep: {snr_db: 30}}";
static const char phich[] =
    "{link: phich, phich: {ports: 2}, indicators: [{}, {sequence: 1, counted: false}, "
    "{sequence: 4, counted: false}], channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}, "
    "sweep: {snr_db: 0}}";

static const char phich_scheduler[] =
    "{link: phich, scheduler: {carriers: 2, users: 8, rank: 2, n_prb: 4}}";

/* A frame of 249 ms, full of television. */
static const char plp[] =
    "{link: plp, frame: {fft: 8k, guard: 1024, pilots: sp6_2, symbols: 186}, plps: [{"
    "fec_blocks: 108, modulation: 64qam, code_rate: 10/15, time_interleaver: hybrid}], channel: "
    "{profile: tu6, "
    "doppler_hz: 20}, sweep: {snr_db: 18}}";

static const char sweep[] = "sweep.snr_db={from: -12, to: 12, step: 2}";

const struct workload workloads[] = {
    {"pucch, one user", one_user, NULL, 1, NULL, "pucch_grid", "ack_missed"},
    {"pucch, one user, 13 points", one_user, sweep, 1, "pucch, one user"},
    {"pucch, one user, 2 threads", one_user, NULL, 2, "pucch, one user"},
    {"pucch, 18 users", full_load, NULL, 1, .metric = "nack_to_ack"},
    {"pucch, 18 users, 13 points", full_load, sweep, 1, "pucch, 18 users"},
    {"pucch, 18 users, 2 threads", full_load, NULL, 2, "pucch, 18 users"},
    {"pucch, one user, delay_search", one_user, searching, 1, "pucch, one user"},
    {"pucch, 18 users, delay_search", full_load, searching, 1, "pucch, 18 users"},
    {"pucch, waveform", waveform, NULL, 1, NULL, "pucch_waveform", "ack_missed"},
    {"pucch, waveform, 100 PRB", waveform, "cell.n_prb=100", 1, "pucch, waveform"},
    {"channel_selection, one round", selection, "downlink.max_transmissions=1", 1,
     "pucch, one user"},
    {"channel_selection, up to four rounds", selection, NULL, 1, "pucch, one user",
     .metric = "throughput"},
    {"channel_selection, four rounds, 13 points", selection, sweep, 1,
     "channel_selection, up to four rounds"},
    {"channel_selection, perfect uplink", selection, "uplink=perfect", 1},
    {"pusch", pusch, NULL, 1, NULL, "pusch", "bler"},
    {"pusch, 2 threads", pusch, NULL, 2, "pusch"},
    {"pusch, 4 antennas", four_antennas, NULL, 1, "pusch"},
    {"pusch, 4 antennas, 4 layers", four_antennas, "users=[{rank: 4}]", 1, "pusch, 4 antennas"},
    {"pusch, waveform", pusch, "channel.model=waveform", 1, "pusch"},
    {"modem, 1000 symbols of 16QAM", qam, NULL, 1, NULL, "itpp", "ber"},
    {"modem, 1000 symbols of 16QAM, 13 points", qam, sweep, 1, "modem, 1000 symbols of 16QAM"},
    {"phich, one group", phich, NULL, 1, .metric = "nack_to_ack"},
    {"phich, one group, 13 points", phich, sweep, 1, "phich, one group"},
    {"phich, scheduler alone, 16 grants", phich_scheduler, NULL, 1},
    {"plp, 8K frame of 249 ms", plp, NULL, 1, .metric = "bler.0"},
    {"plp, 8K frame of 249 ms, waveform", plp, "channel.model=waveform", 1,
     "plp, 8K frame of 249 ms"},
    {0},
};

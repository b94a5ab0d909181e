# TS 36.104 8.3.1 and Table 8.3.5.1-1: four bits, all ACK. An outage gives the DTX occasions.
title: PUCCH format 1b with channel selection, four bits
link: channel_selection
scheme: lte
downlink:
  {ack_bits: 4, assignment_miss: 0, block_error: 0, outage_probability: 0.5, max_transmissions: 1}
channel: {model: waveform}
# The thresholds aim under the limit on false ACKs, so that chance does not carry a rate over it.
receiver: {estimator: delay_search, dtx: energy, dtx_to_ack: 0.008}
requirements:
  - {metric: ack_missed, limit: 0.01}
  - {metric: dtx_to_ack, limit: 0.01}
sweep:
  snr_db: {from: -15.5, to: -4, step: 0.5}
stop: {trials: 1e5}
plot: {metrics: ack_missed}
compare:
  EPA 5 in 10 MHz on 2 antennas:
    cell.n_prb: 50
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
    requirements.0.snr_db: -4.5
  EPA 5 in 15 MHz on 2 antennas:
    cell.n_prb: 75
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
    requirements.0.snr_db: -4.6
  EPA 5 in 20 MHz on 2 antennas:
    cell.n_prb: 100
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
    requirements.0.snr_db: -4.6
  EVA 70 in 10 MHz on 2 antennas:
    cell.n_prb: 50
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}
    requirements.0.snr_db: -4.3
  EVA 70 in 15 MHz on 2 antennas:
    cell.n_prb: 75
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}
    requirements.0.snr_db: -4.5
  EVA 70 in 20 MHz on 2 antennas:
    cell.n_prb: 100
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}
    requirements.0.snr_db: -4.5
  EPA 5 in 10 MHz on 4 antennas:
    cell.n_prb: 50
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 4}
    requirements.0.snr_db: -8.4
  EPA 5 in 15 MHz on 4 antennas:
    cell.n_prb: 75
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 4}
    requirements.0.snr_db: -8.5
  EPA 5 in 20 MHz on 4 antennas:
    cell.n_prb: 100
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 4}
    requirements.0.snr_db: -8.6
  EVA 70 in 10 MHz on 4 antennas:
    cell.n_prb: 50
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 4}
    requirements.0.snr_db: -8.3
  EVA 70 in 15 MHz on 4 antennas:
    cell.n_prb: 75
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 4}
    requirements.0.snr_db: -8.5
  EVA 70 in 20 MHz on 4 antennas:
    cell.n_prb: 100
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 4}
    requirements.0.snr_db: -8.5
  EPA 5 in 10 MHz on 8 antennas:
    cell.n_prb: 50
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 8}
    requirements.0.snr_db: -11.7
  EPA 5 in 15 MHz on 8 antennas:
    cell.n_prb: 75
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 8}
    requirements.0.snr_db: -11.8
  EPA 5 in 20 MHz on 8 antennas:
    cell.n_prb: 100
    channel: {profile: epa, doppler_hz: 5, rx_antennas: 8}
    requirements.0.snr_db: -11.8
  EVA 70 in 10 MHz on 8 antennas:
    cell.n_prb: 50
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 8}
    requirements.0.snr_db: -11.5
  EVA 70 in 15 MHz on 8 antennas:
    cell.n_prb: 75
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 8}
    requirements.0.snr_db: -11.7
  EVA 70 in 20 MHz on 8 antennas:
    cell.n_prb: 100
    channel: {profile: eva, doppler_hz: 70, rx_antennas: 8}
    requirements.0.snr_db: -11.6

# TS 36.104 8.3.1, Table 8.3.4.1-1 and Annex A.9. The annex does not say what the interferers send:
# here they send random bits, each over a channel of its own.
title: PUCCH format 1a, three interferers, 2 receive antennas
link: pucch
cell: {id: 150}
pucch: {format: 1a, delta_shift: 2, n_cs: 0}
users:
  - {resource: 2, ack: [1], dtx_probability: 0.5}
  - {resource: 1, power_db: 0, measure: false}
  - {resource: 7, power_db: -3, measure: false}
  - {resource: 14, power_db: 3, measure: false}
channel: {model: waveform, profile: etu, doppler_hz: 70, rx_antennas: 2}
# One threshold, set on noise alone, serves all SNRs and channels. It aims at half of the limit on
# false ACKs, because the other users' interference adds to them.
receiver: {estimator: delay_search, dtx: energy, calibration: noise_only, dtx_to_ack: 0.005}
requirements:
  - {metric: ack_missed, limit: 0.01}
  - {metric: dtx_to_ack, limit: 0.01}
sweep:
  snr_db: {from: -10, to: -4, step: 0.5}
stop: {trials: 1e5}
plot: {metrics: ack_missed}
compare:
  ETU 70 in 1.4 MHz:
    {cell: {n_prb: 6}, requirements.0.snr_db: -4.1}
  ETU 70 in 3 MHz:
    {cell: {n_prb: 15}, requirements.0.snr_db: -4.4}
  ETU 70 in 5 MHz:
    {cell: {n_prb: 25}, requirements.0.snr_db: -4.4}
  ETU 70 in 10 MHz:
    {cell: {n_prb: 50}, requirements.0.snr_db: -4.6}
  ETU 70 in 15 MHz:
    {cell: {n_prb: 75}, requirements.0.snr_db: -4.6}
  ETU 70 in 20 MHz:
    {cell: {n_prb: 100}, requirements.0.snr_db: -4.4}

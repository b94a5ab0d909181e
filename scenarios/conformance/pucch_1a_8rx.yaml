# TS 36.104 8.3.1 and Table 8.3.2.1-1. Each variant is one cell of that table.
title: PUCCH format 1a, one user, 8 receive antennas
link: pucch
pucch: {format: 1a}
users:
  - {resource: 0, ack: [1], dtx_probability: 0.5}
channel: {model: waveform, rx_antennas: 8}
# The thresholds aim under the limit on false ACKs, so that chance does not carry a rate over it.
receiver: {estimator: delay_search, dtx: energy, dtx_to_ack: 0.008}
requirements:
  - {metric: ack_missed, limit: 0.01}
  - {metric: dtx_to_ack, limit: 0.01}
sweep:
  snr_db: {from: -16, to: -10.5, step: 0.5}
stop: {trials: 1e5}
plot: {metrics: ack_missed}
compare:
  EPA 5 in 1.4 MHz:
    {cell: {n_prb: 6}, channel: {profile: epa, doppler_hz: 5}, requirements.0.snr_db: -11.2}
  EPA 5 in 3 MHz:
    {cell: {n_prb: 15}, channel: {profile: epa, doppler_hz: 5}, requirements.0.snr_db: -11.5}
  EPA 5 in 5 MHz:
    {cell: {n_prb: 25}, channel: {profile: epa, doppler_hz: 5}, requirements.0.snr_db: -12.2}
  EPA 5 in 10 MHz:
    {cell: {n_prb: 50}, channel: {profile: epa, doppler_hz: 5}, requirements.0.snr_db: -12.3}
  EPA 5 in 15 MHz:
    {cell: {n_prb: 75}, channel: {profile: epa, doppler_hz: 5}, requirements.0.snr_db: -12.3}
  EPA 5 in 20 MHz:
    {cell: {n_prb: 100}, channel: {profile: epa, doppler_hz: 5}, requirements.0.snr_db: -12.3}
  EVA 5 in 1.4 MHz:
    {cell: {n_prb: 6}, channel: {profile: eva, doppler_hz: 5}, requirements.0.snr_db: -12.0}
  EVA 5 in 3 MHz:
    {cell: {n_prb: 15}, channel: {profile: eva, doppler_hz: 5}, requirements.0.snr_db: -12.0}
  EVA 5 in 5 MHz:
    {cell: {n_prb: 25}, channel: {profile: eva, doppler_hz: 5}, requirements.0.snr_db: -12.1}
  EVA 5 in 10 MHz:
    {cell: {n_prb: 50}, channel: {profile: eva, doppler_hz: 5}, requirements.0.snr_db: -12.1}
  EVA 5 in 15 MHz:
    {cell: {n_prb: 75}, channel: {profile: eva, doppler_hz: 5}, requirements.0.snr_db: -12.3}
  EVA 5 in 20 MHz:
    {cell: {n_prb: 100}, channel: {profile: eva, doppler_hz: 5}, requirements.0.snr_db: -12.2}
  EVA 70 in 1.4 MHz:
    {cell: {n_prb: 6}, channel: {profile: eva, doppler_hz: 70}, requirements.0.snr_db: -12.0}
  EVA 70 in 3 MHz:
    {cell: {n_prb: 15}, channel: {profile: eva, doppler_hz: 70}, requirements.0.snr_db: -12.1}
  EVA 70 in 5 MHz:
    {cell: {n_prb: 25}, channel: {profile: eva, doppler_hz: 70}, requirements.0.snr_db: -12.2}
  EVA 70 in 10 MHz:
    {cell: {n_prb: 50}, channel: {profile: eva, doppler_hz: 70}, requirements.0.snr_db: -12.1}
  EVA 70 in 15 MHz:
    {cell: {n_prb: 75}, channel: {profile: eva, doppler_hz: 70}, requirements.0.snr_db: -12.3}
  EVA 70 in 20 MHz:
    {cell: {n_prb: 100}, channel: {profile: eva, doppler_hz: 70}, requirements.0.snr_db: -12.1}
  ETU 300 in 1.4 MHz:
    {cell: {n_prb: 6}, channel: {profile: etu, doppler_hz: 300}, requirements.0.snr_db: -11.6}
  ETU 300 in 3 MHz:
    {cell: {n_prb: 15}, channel: {profile: etu, doppler_hz: 300}, requirements.0.snr_db: -11.6}
  ETU 300 in 5 MHz:
    {cell: {n_prb: 25}, channel: {profile: etu, doppler_hz: 300}, requirements.0.snr_db: -11.6}
  ETU 300 in 10 MHz:
    {cell: {n_prb: 50}, channel: {profile: etu, doppler_hz: 300}, requirements.0.snr_db: -11.8}
  ETU 300 in 15 MHz:
    {cell: {n_prb: 75}, channel: {profile: etu, doppler_hz: 300}, requirements.0.snr_db: -11.6}
  ETU 300 in 20 MHz:
    {cell: {n_prb: 100}, channel: {profile: etu, doppler_hz: 300}, requirements.0.snr_db: -11.8}
  ETU 70 extended in 1.4 MHz:
    {cell: {n_prb: 6, cyclic_prefix: extended}, channel: {profile: etu, doppler_hz: 70}, requirements.0.snr_db: -10.5}
  ETU 70 extended in 3 MHz:
    {cell: {n_prb: 15, cyclic_prefix: extended}, channel: {profile: etu, doppler_hz: 70}, requirements.0.snr_db: -10.7}
  ETU 70 extended in 5 MHz:
    {cell: {n_prb: 25, cyclic_prefix: extended}, channel: {profile: etu, doppler_hz: 70}, requirements.0.snr_db: -10.6}
  ETU 70 extended in 10 MHz:
    {cell: {n_prb: 50, cyclic_prefix: extended}, channel: {profile: etu, doppler_hz: 70}, requirements.0.snr_db: -10.7}
  ETU 70 extended in 15 MHz:
    {cell: {n_prb: 75, cyclic_prefix: extended}, channel: {profile: etu, doppler_hz: 70}, requirements.0.snr_db: -10.6}
  ETU 70 extended in 20 MHz:
    {cell: {n_prb: 100, cyclic_prefix: extended}, channel: {profile: etu, doppler_hz: 70}, requirements.0.snr_db: -10.6}

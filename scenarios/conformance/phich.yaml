# TS 36.101 8.5.1 and Table A.3.6-1. The wanted user always gets an ACK, the others ACK or NACK.
# Their powers sum to that of a reference element: PHICH_RA is 0 dB on one port, and -3 dB on each of
# the two that send at a time.
title: PHICH, missed acknowledgements
link: phich
phich: {ng: 1, power: shared}
indicators:
  - {sequence: 0, power_db: -4, ack_probability: 1}
  - {sequence: 1, power_db: 0, counted: false}
  - {sequence: 4, power_db: -3, counted: false}
channel: {rx_antennas: 2}
receiver: {estimator: wiener_bank}
requirements:
  - {metric: ack_to_nack, limit: 0.001}
sweep:
  snr_db: {from: -5, to: 7, step: 0.5}
stop: {trials: 1e6}
plot: {metrics: ack_to_nack}
compare:
  R.18 ETU 70 in 10 MHz from 1 port:
    cell.n_prb: 50
    phich.ports: 1
    channel: {profile: etu, doppler_hz: 70, correlation: low}
    requirements.0.snr_db: 5.5
  R.24 ETU 70 in 10 MHz from 1 port:
    cell.n_prb: 50
    phich.ports: 1
    indicators:
      - {sequence: 0, power_db: 3, ack_probability: 1}
      - {sequence: 1, power_db: 0, counted: false}
    channel: {profile: etu, doppler_hz: 70, correlation: low}
    requirements.0.snr_db: 0.6
  R.19 EVA 70 in 10 MHz from 2 ports:
    cell.n_prb: 50
    phich.ports: 2
    channel: {profile: eva, doppler_hz: 70, correlation: low}
    requirements.0.snr_db: 4.4
  R.19-1 EVA 70 in 5 MHz from 2 ports:
    cell.n_prb: 25
    phich.ports: 2
    channel: {profile: eva, doppler_hz: 70, correlation: low}
    requirements.0.snr_db: 4.0
  R.20 EPA 5 in 5 MHz from 4 ports:
    cell.n_prb: 25
    phich.ports: 4
    channel: {profile: epa, doppler_hz: 5, correlation: medium}
    requirements.0.snr_db: 6.1

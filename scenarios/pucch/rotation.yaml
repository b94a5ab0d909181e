# A full resource block: 18 users with imperfect power control and timing, nine in ten sending ACK.
# Each interferes with its neighbouring cyclic shifts. Rotating every other constellation by 90 degrees
# lowers the floor of the costly error, a NACK read as ACK, and raises that of the cheap one.
# The grid model warns that these offsets leave the cyclic prefix: docs/pucch.md measures the effect.
title: Rotation protects NACKs from their neighbours (18 users, ETU, two antennas)
link: pucch
seed: 1
cell: {id: 17, n_prb: 50, cyclic_prefix: normal}
pucch: {format: 1a, delta_shift: 2}
users:
  - resource: {from: 0, to: 17}
    ack_probability: 0.9
    power_db: {uniform: [-6, 6]}
    timing_offset_us: {uniform: [-2, 2]}
channel: {model: grid, profile: etu, doppler_hz: 5, rx_antennas: 2}
receiver: {estimator: matched, dtx: none}
sweep:
  snr_db: {from: -12, to: 12, step: 2}
compare:
  unrotated: {pucch.rotation: none}
  rotated: {pucch.rotation: lte}
stop: {min_errors: 400, max_trials: 2e6}
targets: {ack_to_nack: 1e-2, nack_to_ack: [1e-2, 1e-3]}

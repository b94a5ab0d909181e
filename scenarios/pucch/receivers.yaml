# The full resource block of rotation.yaml under each receiver, and as a scheduler thins it.
title: Receivers at full load (18 resources, ETU, two antennas)
link: pucch
cell: {id: 17}
users:
  - cce: {from: 0, to: 17}
    ack_probability: 0.9
    power_db: {uniform: [-6, 6]}
    timing_offset_us: {uniform: [-2, 2]}
channel: {profile: etu, doppler_hz: 5, rx_antennas: 2}
receiver: {dtx: none}
sweep:
  snr_db: {from: -12, to: 4, step: 2}
compare:
  matched: {receiver.estimator: matched}
  matched, scheduled: {receiver.estimator: matched, pucch.scheduler: cce}
  delay_search: {receiver.estimator: delay_search}
  ideal: {receiver.estimator: ideal}
stop: {min_errors: 200, max_trials: 5e5}
targets: {nack_to_ack: 1e-3}

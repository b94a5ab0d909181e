# By which angle should every other user be rotated?
title: The best rotation angle (18 users, ETU, two antennas)
link: pucch
cell: {id: 17}
pucch: {rotation: alternate}
users:
  - resource: {from: 0, to: 17}
    ack_probability: 0.9
    power_db: {uniform: [-6, 6]}
    timing_offset_us: {uniform: [0, 2]}
channel: {profile: etu, doppler_hz: 5, rx_antennas: 2}
receiver: {estimator: matched, dtx: none}
sweep:
  snr_db: auto
  pucch.rotation_deg: {from: 0, to: 180, step: 15}
baseline: {pucch.rotation_deg: 0}
targets: {nack_to_ack: 1e-2, ack_to_nack: 1e-2}
stop: {snr_tolerance_db: 0.15}
plot: {metrics: [ack_to_nack, nack_to_ack]}

# How much SNR does a timing offset cost each receiver?
title: SNR against timing offset (6 users, EVA, two antennas)
link: pucch
users:
  - {resource: {from: 0, to: 5}}
channel: {profile: eva, doppler_hz: 5, rx_antennas: 2}
receiver: {dtx: none}
sweep:
  users.0.timing_offset_us: {from: 0, to: 4, step: 0.25}
  snr_db: {from: -16, to: -3, step: 0.5}
compare:
  matched: {receiver.estimator: matched}
  delay_search: {receiver.estimator: delay_search}
stop: {trials: 1e5}
targets: {ack_to_nack: 1e-2}
plot: {kind: heatmap, metrics: ack_to_nack, x: users.0.timing_offset_us, y: snr_db}

# Every other user is near, and up to 40 dB stronger than the far ones, whose errors are counted.
title: Far users beside near ones (18 users, EPA, two antennas)
link: pucch
cell: {id: 17}
users:
  - {resource: {from: 0, to: 16, step: 2}, timing_offset_us: {uniform: [0, 2]}}
  - {resource: {from: 1, to: 17, step: 2}, timing_offset_us: {uniform: [0, 2]}, measure: false}
channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
receiver: {dtx: none}
sweep:
  snr_db: -9
  users.1.power_db: {from: 0, to: 40, step: 5}
compare:
  matched: {receiver.estimator: matched}
  delay_search: {receiver.estimator: delay_search}
  sic: {receiver.estimator: sic}
stop: {min_errors: 200, metrics: [ack_to_nack]}
plot:
  metrics: [ack_to_nack]
  labels: {users.1.power_db: Power of the near users (dB)}

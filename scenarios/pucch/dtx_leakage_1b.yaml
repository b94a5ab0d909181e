# The wanted user is silent half of the time. Its neighbour is 10 dB stronger, 3 us late and turned.
# All detectors are calibrated to 1% false ACKs with that neighbour present, so they compare fairly.
title: DTX detection beside a strong, late neighbour (format 1b, EVA, two antennas)
link: pucch
cell: {id: 17}
pucch: {format: 1b, rotation: alternate, rotation_deg: 45, slot_remapping: false}
users:
  - {resource: 0, dtx_probability: 0.5}
  - {resource: 1, power_db: 10, timing_offset_us: 3, measure: false}
channel: {profile: eva, doppler_hz: 5, rx_antennas: 2}
receiver: {dtx_to_ack: 0.01}
sweep:
  snr_db: {from: -9, to: 12, step: 3}
compare:
  matched, energy: {receiver: {estimator: matched, dtx: energy}}
  matched, off_axis: {receiver: {estimator: matched, dtx: off_axis}}
  delay_search, energy: {receiver: {estimator: delay_search, dtx: energy}}
  delay_search, off_axis: {receiver: {estimator: delay_search, dtx: off_axis}}
stop: {trials: 1e6}
targets: {ack_missed: [0.05, 0.01]}
plot: {metrics: [ack_missed, dtx_to_ack]}

# All six users of one cover arrive early or late together. The grid model sees only a phase ramp.
# The waveform adds the interference between symbols, which an early user causes at once.
title: Errors against timing offset (6 users, EVA, two antennas)
link: pucch
users:
  - {resource: {from: 0, to: 5}}
channel: {profile: eva, doppler_hz: 5, rx_antennas: 2}
receiver: {dtx: none}
sweep:
  users.0.timing_offset_us: {from: -5, to: 7, step: 1}
  snr_db: -8
compare:
  matched, grid: {receiver.estimator: matched}
  matched, waveform: {receiver.estimator: matched, channel.model: waveform}
  delay_search, grid: {}
  delay_search, waveform: {channel.model: waveform}
stop: {min_errors: 300, max_trials: 5e4, metrics: ack_to_nack}
plot: {metrics: ack_to_nack}

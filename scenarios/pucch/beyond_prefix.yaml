# A weak user on time, and a user 25 dB stronger on another cover. Inside the cyclic prefix the covers
# keep them apart. Outside it, the strong user's symbols run into each other, which only the waveform
# model shows. A window that opens 2.3 us into the prefix shares the room between early and late.
title: A user 25 dB stronger leaves the cyclic prefix
link: pucch
pucch: {slot_remapping: false}
users:
  - {resource: 0}
  - {resource: 6, power_db: 25, measure: false}
channel: {model: waveform, profile: flat, rx_antennas: 2}
receiver: {estimator: matched, dtx: none}
sweep:
  users.1.timing_offset_us: {from: -8, to: 12, step: 1}
  snr_db: -5
compare:
  grid: {channel.model: grid}
  waveform: {}
  waveform, window 2.3 us early: {receiver.window_advance_us: 2.3}
stop: {min_errors: 100, max_trials: 1e5, metrics: ack_to_nack}
plot:
  metrics: ack_to_nack
  labels:
    "waveform, window 2.3 us early": waveform model, window 2.3 µs early
    users.1.timing_offset_us: Timing offset of the strong user (µs)

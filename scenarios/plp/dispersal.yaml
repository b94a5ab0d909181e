# One service takes 7% of a 49 ms frame. Contiguous, it lies in three symbols. With a subslice in
# every symbol it meets all of the frame's fading: over the whole band if the frequency interleaver
# is on, and else within 420 kHz.
title: One service sent three ways (QPSK 8/15, TU6, 600 MHz)
link: plp
frame: {fft: 8k, guard: 1024, pilots: sp6_2, symbols: 36}
plps:
  - {id: service, fec_blocks: 2, modulation: qpsk, code_rate: 8/15, code_length: 16200, time_interleaver: hybrid}
peaks: {measure: false}
channel: {profile: tu6, carrier_ghz: 0.6}
sweep:
  snr_db: {from: 2, to: 11, step: 1}
  channel.speed_kmh: [3, 100]
compare:
  contiguous: {}
  dispersed: {plps.0.subslices: 36, plps.0.interval: symbol}
  sub-band: {plps.0.subslices: 36, plps.0.interval: symbol, frame.frequency_interleaver: false}
stop: {min_errors: 200, max_trials: 1500}
targets: {bler.service: [0.1, 0.05]}
plot: {labels: {bler.service: Block error rate}}

# A second transmitter, 3 dB weaker, and a guard interval of 74 us. The grid model cannot show what
# a later echo does, so this uses the waveform.
title: An echo inside and beyond the guard interval (64QAM 10/15)
link: plp
frame: {fft: 8k, guard: 512, pilots: sp3_2, symbols: 4}
plps:
  - {id: A, fec_blocks: 8, modulation: 64qam, code_rate: 10/15, code_length: 16200}
peaks: {measure: false}
channel: {model: waveform}
echoes:
  - {power_db: -3}
sweep:
  snr_db: {from: 14.5, to: 19, step: 0.125}
  echoes.0.delay_us: [70, 85, 100]
stop: {min_errors: 100, max_trials: 400, floor: 0.02}
targets: {bler.A: 0.1}
plot: {labels: {bler.A: Block error rate}}

# Clipping and filtering lowers the peaks, and its distortion costs SNR. The table gives both.
title: What lower peaks cost (64QAM 10/15, AWGN)
link: plp
frame: {fft: 8k, guard: 1024, pilots: sp6_2, symbols: 4}
plps:
  - {id: A, fec_blocks: 9, modulation: 64qam, code_rate: 10/15, code_length: 16200}
peaks: {threshold_db: 8}
sweep:
  snr_db: {from: 12.6, to: 14.6, step: 0.1}
compare:
  unclipped: {}
  clipped at 6 dB: {peaks: {reduction: clipping, clip_db: 6, passes: 2}}
  clipped at 4 dB: {peaks: {reduction: clipping, clip_db: 4, passes: 2}}
stop: {min_errors: 100, max_trials: 300, floor: 0.02}
targets: {bler.A: 0.1}
plot: {labels: {bler.A: Block error rate}}

# LTE's turbo code at rate 1/3, with six iterations.
title: The turbo code with BPSK over AWGN
link: modem
modem: {modulation: bpsk, code: turbo}
sweep:
  ebn0_db: {from: 0, to: 3.6, step: 0.2}
  modem.block_bits: [40, 256, 1024, 6144]
stop: {min_errors: 100, max_trials: 5e4, floor: 1e-3, metrics: bler}
targets: {bler: 0.01}
plot: {metrics: bler}

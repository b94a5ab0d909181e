# One ACK bit on the constellation's corners, against the same bit sent as data are.
title: HARQ-ACK on 4 symbols of a PUSCH over AWGN
link: pusch
pusch: {n_prb: 1, ack_bits: 1, ack_symbols: 4}
# The data are not of interest, so one iteration does.
receiver: {estimator: ideal, dtx: none, iterations: 1}
sweep:
  snr_db: {from: -10, to: 4, step: 1}
  pusch.modulation: [qpsk, 16qam, 64qam]
compare:
  plain: {pusch.ack_mapping: plain}
  corner: {pusch.ack_mapping: corner}
stop: {min_errors: 400, max_trials: 3e5, floor: 1e-4, metrics: nack_to_ack}
targets: {nack_to_ack: 1e-3}
plot: {metrics: nack_to_ack}

# ACK symbols overwrite data. Here there are 288 symbols of 16QAM in all.
title: What HARQ-ACK costs the data at MCS 16
link: pusch
pusch: {n_prb: 2, mcs: 16}
receiver: {dtx: none}
sweep:
  snr_db: {from: 6, to: 11.5, step: 0.25}
compare:
  no ACK: {}
  8 ACK symbols: {pusch.ack_bits: 1, pusch.ack_symbols: 8}
  32 ACK symbols: {pusch.ack_bits: 1, pusch.ack_symbols: 32}
  64 ACK symbols: {pusch.ack_bits: 1, pusch.ack_symbols: 64}
stop: {min_errors: 200, max_trials: 5e4, floor: 1e-3, metrics: bler}
targets: {bler: 0.1}
plot: {metrics: bler}

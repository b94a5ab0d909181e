# Block errors for a family of modulation and coding schemes, with a real channel estimate.
title: PUSCH on 6 resource blocks over AWGN
link: pusch
pusch: {n_prb: 6}
sweep:
  snr_db: waterfall
compare:
  MCS 0: {pusch.mcs: 0}
  MCS 5: {pusch.mcs: 5}
  MCS 10: {pusch.mcs: 10}
  MCS 15: {pusch.mcs: 15}
  MCS 20: {pusch.mcs: 20}
  MCS 24: {pusch.mcs: 24}
  MCS 28: {pusch.mcs: 28}
stop: {min_errors: 100, max_trials: 5000, floor: 1e-3, metrics: bler}
targets: {bler: [0.1, 0.01]}

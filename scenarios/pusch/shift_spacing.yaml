# Two users with two layers each. Release 8's table spaces their shifts by 2; sets_01 by 3.
title: Four layers on ETU, told apart by their shifts alone
link: pusch
pusch: {n_prb: 6, mcs: 20}
dmrs: {cover_rule: none}
users:
  - {rank: 2, field: 4, timing_offset_us: {uniform: [0, 2]}}
  - {rank: 2, field: 3, timing_offset_us: {uniform: [0, 2]}}
channel: {profile: etu, doppler_hz: 5, rx_antennas: 4}
sweep:
  snr_db: {from: 10, to: 28, step: 2}
compare:
  shifts 2, 4, 8, 10: {dmrs.table: rel8}
  shifts 1, 4, 7, 10: {dmrs.table: sets_01}
stop: {min_errors: 200, max_trials: 3000, metrics: bler}
targets: {bler: 0.3}
plot: {metrics: [channel_mse, bler]}

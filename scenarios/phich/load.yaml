# Each user has the same resource blocks on two carriers, rank 1 or 2, and random fields. Without
# sweep.snr_db nothing goes on the air, and only the scheduler's metrics are counted.
title: Collisions with random fields (two carriers, 56 resources)
link: phich
dmrs: {table: rel8}
scheduler: {carriers: 2, shift_offset: [0, 1], rank: [1, 2], n_prb: [2, 3, 4], same_allocations: true}
sweep:
  scheduler.users: [1, 2, 3, 4, 6, 8, 10, 12]
compare:
  rel8: {phich.rule: rel8}
  per_codeword: {phich.rule: per_codeword}
  offset_both: {phich.rule: offset_both}
  offset_group: {phich.rule: offset_group}
  offset_sequence: {phich.rule: offset_sequence}
  rel10: {phich.rule: rel10}
stop: {trials: 5e4}

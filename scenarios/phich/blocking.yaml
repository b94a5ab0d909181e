# The load of load.yaml, with a scheduler that chooses each grant's field to avoid collisions. A grant
# without a free field is blocked. Under rel8 that is every grant with two codewords.
title: Blocking with chosen fields (two carriers, 56 resources)
link: phich
dmrs: {table: rel8}
scheduler:
  {carriers: 2, shift_offset: [0, 1], rank: [1, 2], n_prb: [2, 3, 4], same_allocations: true, fields: avoid}
sweep:
  scheduler.users: [4, 5, 6, 8, 10, 12]
compare:
  rel8: {phich.rule: rel8}
  per_codeword: {phich.rule: per_codeword}
  offset_both: {phich.rule: offset_both}
  offset_group: {phich.rule: offset_group}
  offset_sequence: {phich.rule: offset_sequence}
  rel10: {phich.rule: rel10}
stop: {min_errors: 200, max_trials: 2e5}

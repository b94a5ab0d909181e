# Two carriers, each with two users of rank 2 on one resource block. Carrier 0 takes the shifts
# {0, 3, 6, 9} and carrier 1 takes {1, 4, 7, 10}. `linksim check` lists the resources, and
# `linksim trace --plot` draws them. With seven groups nothing collides; with four (ng 1/2), shifts n
# and n + 8 share a resource, and two codewords collide.
title: Two sets of shifts on two carriers
link: phich
cell: {n_prb: 50}
phich: {ng: 1, rule: per_codeword}
dmrs: {table: sets_01, cover_rule: by_table}
carriers:
  - {shift_offset: 0, grants: [{first_prb: 0, rank: 2, field: 0}, {first_prb: 0, rank: 2, field: 2}]}
  - {shift_offset: 0, grants: [{first_prb: 0, rank: 2, field: 4}, {first_prb: 0, rank: 2, field: 3}]}
channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
sweep:
  snr_db: {from: -14, to: 2, step: 2}
stop: {min_errors: 200, max_trials: 2e5}

# On a perfect uplink only the scheme can lose a block. no_dai loses in step with the miss rate.
title: Lost blocks against the miss rate (three carriers)
link: channel_selection
uplink: perfect
downlink: {carriers: 3, block_error: 0.1}
sweep:
  downlink.assignment_miss: [0.001, 0.003, 0.01, 0.03, 0.1]
compare:
  count: {scheme: count}
  dai: {scheme: dai}
  no_dai: {scheme: no_dai}
stop: {trials: 1e6}
plot: {metrics: [lost_block, residual_loss]}

# Your own scheme, here for two carriers. `linksim check` proves it, and `linksim trace --plot` draws it.
title: A table of your own (two carriers, EPA 5, two antennas)
link: channel_selection
scheme: table
table:
  constellation: qpsk         # points 0 to 3 are +1, +j, -1, -j
  rows:
    - {state: AA, resource: 2, point: 2}
    - {state: Ax, resource: 1, point: 2}
    - {state: xA, resource: 2, point: 0}
    - {state: Nx, resource: 1, point: 0}
    - {state: DN, silent: true}
resources: [{cce: 0}, {configured: 6}]
channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
sweep:
  snr_db: {from: -14, to: -4, step: 2}
stop: {max_trials: 5e5, metrics: lost_block}

# With a shift spacing of 3 a cover has four users, and progressive gives each its own constellation.
# By 90 degrees, users two places apart are opposite; by 45 degrees, all four axes differ.
title: Four constellations on a cover (12 users, ETU, two antennas)
link: pucch
cell: {id: 17}
pucch: {delta_shift: 3}
users:
  - resource: {from: 0, to: 11}
    ack_probability: 0.9
    power_db: {uniform: [-9, 9]}
    timing_offset_us: {uniform: [0, 3]}
channel: {profile: etu, doppler_hz: 5, rx_antennas: 2}
receiver: {estimator: matched, dtx: none}
sweep:
  snr_db: {from: -6, to: 15, step: 3}
compare:
  none: {pucch.rotation: none}
  alternate by 90: {pucch.rotation: alternate}
  progressive by 90: {pucch.rotation: progressive}
  progressive by 45: {pucch.rotation: progressive, pucch.rotation_deg: -45}
stop: {min_errors: 500, max_trials: 1e6}
plot:
  labels:
    none: no rotation
    alternate by 90: alternate by 90°
    progressive by 90: progressive by 90°
    progressive by 45: progressive by 45°

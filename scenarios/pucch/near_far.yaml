# Received powers differ by up to 20 dB, so the weak suffer from the strong. by_power turns exactly
# the weak users against the strong ones; alternate turns every other user whatever its power.
title: Near and far users (18 users within 20 dB, EVA, two antennas)
link: pucch
cell: {id: 17}
users:
  - resource: {from: 0, to: 17}
    ack_probability: 0.9
    power_db: {uniform: [-10, 10]}
    timing_offset_us: {uniform: [0, 2]}
channel: {profile: eva, doppler_hz: 5, rx_antennas: 2}
receiver: {estimator: matched, dtx: none}
sweep:
  snr_db: {from: -6, to: 15, step: 3}
compare:
  none: {pucch.rotation: none}
  alternate: {pucch.rotation: alternate}
  by_power: {pucch.rotation: by_power}
stop: {min_errors: 1000}
plot:
  labels: {none: no rotation}

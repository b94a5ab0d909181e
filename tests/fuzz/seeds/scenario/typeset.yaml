```yaml
title: “It’s typeset”
link: pucch
channel: {<<: &a {profile: ETU70}, rx_antennas: 2}
users:
– resource: 0:2:6
sweep: {snr_db: [−10:5:0 3]}
stop: {max_trials: 1 000, floor: 2×10^−3}
```

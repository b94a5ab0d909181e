# count_bundled sends a pair again when either block fails. count_8psk avoids that at the price of
# closer points, and count_flagged at the price of one more bit in each assignment.
title: Three schemes for four carriers (EVA 5, two antennas)
link: channel_selection
downlink: {carriers: 4, assignment_miss: 0.01, block_error: 0.1, max_transmissions: 4}
channel: {profile: eva, doppler_hz: 5, rx_antennas: 2}
sweep:
  snr_db: {from: -14, to: 2, step: 2}
compare:
  count_bundled: {scheme: count_bundled}
  count_8psk: {scheme: count_8psk}
  count_flagged: {scheme: count_flagged}
stop: {trials: 3e5}
targets: {throughput: 0.8}
plot: {metrics: [throughput, residual_loss]}

# Three carriers. With an assignment index (dai) or by counting the ACKs (count), a missed assignment
# never turns into an ACK, and losses fall with the SNR. Without either (no_dai) they have a floor.
title: Counting ACKs needs no assignment index (three carriers, EVA 5, two antennas)
link: channel_selection
downlink: {carriers: 3, assignment_miss: 0.01, block_error: 0.1, max_transmissions: 1}
channel: {profile: eva, doppler_hz: 5, rx_antennas: 2}
sweep:
  snr_db: {from: -14, to: 0, step: 2}
compare:
  count (no extra bits): {scheme: count}
  dai (2 bits in each assignment): {scheme: dai}
  no_dai (no extra bits): {scheme: no_dai}
stop: {min_errors: 200, max_trials: 4e6, metrics: [lost_block, needless_retransmission]}
targets: {lost_block: 1e-4}
plot:
  labels:
    dai (2 bits in each assignment): DAI (2 bits in each assignment)
    no_dai (no extra bits): no DAI (no extra bits)

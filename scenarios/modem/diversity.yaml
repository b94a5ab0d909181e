# Maximum-ratio combining of Rayleigh branches, and what correlation between them costs.
title: Receive diversity for QPSK on Rayleigh fading
link: modem
modem: {modulation: qpsk}
channel: {profile: iid}
sweep:
  ebn0_db: {from: 0, to: 30, step: 3}
compare:
  1 antenna: {}
  2 antennas, correlated: {channel.rx_antennas: 2, channel.correlation: high}
  2 antennas: {channel.rx_antennas: 2}
  4 antennas: {channel.rx_antennas: 4}
stop: {min_errors: 200, max_trials: 1e5, metrics: ber}
targets: {ber: 1e-3}

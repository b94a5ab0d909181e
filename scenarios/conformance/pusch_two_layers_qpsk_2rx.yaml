# TS 36.104 8.2.1 with two transmit antennas. Each codeword carries the reference channel.
title: Two layers of QPSK on 2 antennas
link: pusch
pusch: {max_transmissions: 4}
users: [{rank: 2}]
channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
requirements: [{metric: throughput, limit: 0.7}]
sweep:
  snr_db: {from: -1, to: 5, step: 1.5}
stop: {trials: 192}
plot: {metrics: throughput}
compare:
  A3-2 on EPA 5 in 1.4 MHz: {cell.n_prb: 6, pusch.frc: A3-2, requirements.0.snr_db: 4.6}
  A3-3 on EPA 5 in 3 MHz: {cell.n_prb: 15, pusch.frc: A3-3, requirements.0.snr_db: 4.4}
  A3-4 on EPA 5 in 5 MHz: {cell.n_prb: 25, pusch.frc: A3-4, requirements.0.snr_db: 3.7}
  A3-5 on EPA 5 in 10 MHz: {cell.n_prb: 50, pusch.frc: A3-5, requirements.0.snr_db: 4.2}
  A3-6 on EPA 5 in 15 MHz: {cell.n_prb: 75, pusch.frc: A3-6, requirements.0.snr_db: 3.7}
  A3-7 on EPA 5 in 20 MHz: {cell.n_prb: 100, pusch.frc: A3-7, requirements.0.snr_db: 4.4}

# TS 36.104 8.2.1 with two transmit antennas. Each codeword carries the reference channel.
title: Two layers of 16QAM on 2 antennas
link: pusch
pusch: {max_transmissions: 4}
users: [{rank: 2}]
channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
requirements: [{metric: throughput, limit: 0.7}]
sweep:
  snr_db: {from: 13, to: 20.5, step: 1.5}
stop: {trials: 192}
plot: {metrics: throughput}
compare:
  A4-3 on EPA 5 in 1.4 MHz: {cell.n_prb: 6, pusch.frc: A4-3, requirements.0.snr_db: 17.7}
  A4-4 on EPA 5 in 3 MHz: {cell.n_prb: 15, pusch.frc: A4-4, requirements.0.snr_db: 17.6}
  A4-5 on EPA 5 in 5 MHz: {cell.n_prb: 25, pusch.frc: A4-5, requirements.0.snr_db: 18.2}
  A4-6 on EPA 5 in 10 MHz: {cell.n_prb: 50, pusch.frc: A4-6, requirements.0.snr_db: 18.6}
  A4-7 on EPA 5 in 15 MHz: {cell.n_prb: 75, pusch.frc: A4-7, requirements.0.snr_db: 19.4}
  A4-8 on EPA 5 in 20 MHz: {cell.n_prb: 100, pusch.frc: A4-8, requirements.0.snr_db: 19.7}

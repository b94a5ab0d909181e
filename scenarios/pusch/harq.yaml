# Throughput with retransmissions 8 ms apart, of the same bits or of new parity.
title: HARQ for 16QAM at rate 3/4 on EVA 70 Hz with 2 antennas
link: pusch
pusch: {frc: A4-3}
channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}
sweep:
  snr_db: {from: -4, to: 18, step: 1}
compare:
  one transmission: {}
  four with chase combining: {pusch.max_transmissions: 4, pusch.rv: [0, 0]}
  four with incremental redundancy: {pusch.max_transmissions: 4}
stop: {trials: 2000}
targets: {throughput: [0.3, 0.7], residual_bler: 0.01}
plot: {metrics: [throughput, residual_bler]}

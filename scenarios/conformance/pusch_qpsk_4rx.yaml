# TS 36.104 8.2.1: the share of the maximum throughput, with HARQ.
title: PUSCH with QPSK on 4 antennas
link: pusch
pusch: {max_transmissions: 4}
channel: {rx_antennas: 4}
sweep:
  snr_db: {from: -12, to: 0, step: 1.5}
stop: {trials: 2048}
plot: {metrics: throughput}
compare:
  A3-2 on EPA 5 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A3-2
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 512
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.6}
      - {metric: throughput, limit: 0.7, snr_db: -3.1}
  A3-1 on EVA 5 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -5.0}
      - {metric: throughput, limit: 0.7, snr_db: -1.3}
  A3-2 on EVA 70 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A3-2
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 512
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.3}
      - {metric: throughput, limit: 0.7, snr_db: -2.7}
  A3-1 on ETU 70 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.8}
      - {metric: throughput, limit: 0.7, snr_db: -1.0}
  A3-1 on ETU 300 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 300
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.6}
      - {metric: throughput, limit: 0.7, snr_db: -0.6}
  A3-3 on EPA 5 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A3-3
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.8}
      - {metric: throughput, limit: 0.7, snr_db: -3.4}
  A3-1 on EVA 5 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -5.0}
      - {metric: throughput, limit: 0.7, snr_db: -1.3}
  A3-3 on EVA 70 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A3-3
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.5}
      - {metric: throughput, limit: 0.7, snr_db: -2.9}
  A3-1 on ETU 70 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.8}
      - {metric: throughput, limit: 0.7, snr_db: -0.9}
  A3-1 on ETU 300 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 300
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.6}
      - {metric: throughput, limit: 0.7, snr_db: -0.6}
  A3-4 on EPA 5 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A3-4
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -7.1}
      - {metric: throughput, limit: 0.7, snr_db: -3.8}
  A3-1 on EVA 5 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -5.1}
      - {metric: throughput, limit: 0.7, snr_db: -1.4}
  A3-4 on EVA 70 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A3-4
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.9}
      - {metric: throughput, limit: 0.7, snr_db: -3.3}
  A3-1 on ETU 70 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.8}
      - {metric: throughput, limit: 0.7, snr_db: -0.9}
  A3-1 on ETU 300 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 300
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.6}
      - {metric: throughput, limit: 0.7, snr_db: -0.6}
  A3-5 on EPA 5 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A3-5
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.8}
      - {metric: throughput, limit: 0.7, snr_db: -3.5}
  A3-1 on EVA 5 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -5.0}
      - {metric: throughput, limit: 0.7, snr_db: -1.2}
  A3-5 on EVA 70 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A3-5
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.7}
      - {metric: throughput, limit: 0.7, snr_db: -2.9}
  A3-1 on ETU 70 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.8}
      - {metric: throughput, limit: 0.7, snr_db: -0.9}
  A3-1 on ETU 300 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 300
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.6}
      - {metric: throughput, limit: 0.7, snr_db: -0.6}
  A3-6 on EPA 5 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A3-6
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -7.2}
      - {metric: throughput, limit: 0.7, snr_db: -3.8}
  A3-1 on EVA 5 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -5.0}
      - {metric: throughput, limit: 0.7, snr_db: -1.2}
  A3-6 on EVA 70 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A3-6
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -7.0}
      - {metric: throughput, limit: 0.7, snr_db: -3.3}
  A3-1 on ETU 70 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.8}
      - {metric: throughput, limit: 0.7, snr_db: -1.0}
  A3-1 on ETU 300 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 300
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.6}
      - {metric: throughput, limit: 0.7, snr_db: -0.6}
  A3-7 on EPA 5 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A3-7
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.8}
      - {metric: throughput, limit: 0.7, snr_db: -3.5}
  A3-1 on EVA 5 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -5.1}
      - {metric: throughput, limit: 0.7, snr_db: -1.3}
  A3-7 on EVA 70 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A3-7
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -6.7}
      - {metric: throughput, limit: 0.7, snr_db: -2.9}
  A3-1 on ETU 70 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.4}
      - {metric: throughput, limit: 0.7, snr_db: -0.9}
  A3-1 on ETU 300 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 300
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -4.6}
      - {metric: throughput, limit: 0.7, snr_db: -0.7}

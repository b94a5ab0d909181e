# TS 36.104 8.2.1: the share of the maximum throughput, with HARQ.
title: PUSCH with 16QAM on 8 antennas
link: pusch
pusch: {max_transmissions: 4}
channel: {rx_antennas: 8}
sweep:
  snr_db: {from: -7.5, to: 7.5, step: 1.5}
stop: {trials: 2048}
plot: {metrics: throughput}
compare:
  A4-3 on EPA 5 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A4-3
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 512
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 4.0}
  A4-1 on EVA 5 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A4-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.7}
      - {metric: throughput, limit: 0.7, snr_db: 4.6}
  A4-3 on EVA 70 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A4-3
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 512
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -2.5}
      - {metric: throughput, limit: 0.7, snr_db: 4.8}
  A4-2 on ETU 70 in 1.4 MHz:
    cell: {n_prb: 6, cyclic_prefix: extended}
    pusch.frc: A4-2
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.1}
      - {metric: throughput, limit: 0.7, snr_db: 6.4}
  A4-4 on EPA 5 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A4-4
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 4.1}
  A4-1 on EVA 5 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A4-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.6}
      - {metric: throughput, limit: 0.7, snr_db: 4.4}
  A4-4 on EVA 70 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A4-4
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -2.8}
      - {metric: throughput, limit: 0.7, snr_db: 4.8}
  A4-2 on ETU 70 in 3 MHz:
    cell: {n_prb: 15, cyclic_prefix: extended}
    pusch.frc: A4-2
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.2}
      - {metric: throughput, limit: 0.7, snr_db: 6.5}
  A4-5 on EPA 5 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A4-5
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 4.0}
  A4-1 on EVA 5 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A4-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.9}
      - {metric: throughput, limit: 0.7, snr_db: 4.4}
  A4-5 on EVA 70 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A4-5
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -2.5}
      - {metric: throughput, limit: 0.7, snr_db: 4.6}
  A4-2 on ETU 70 in 5 MHz:
    cell: {n_prb: 25, cyclic_prefix: extended}
    pusch.frc: A4-2
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.2}
      - {metric: throughput, limit: 0.7, snr_db: 6.4}
  A4-6 on EPA 5 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A4-6
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 4.2}
  A4-1 on EVA 5 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A4-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.7}
      - {metric: throughput, limit: 0.7, snr_db: 4.5}
  A4-6 on EVA 70 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A4-6
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -2.6}
      - {metric: throughput, limit: 0.7, snr_db: 4.7}
  A4-2 on ETU 70 in 10 MHz:
    cell: {n_prb: 50, cyclic_prefix: extended}
    pusch.frc: A4-2
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.1}
      - {metric: throughput, limit: 0.7, snr_db: 6.5}
  A4-7 on EPA 5 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A4-7
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 4.4}
  A4-1 on EVA 5 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A4-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.7}
      - {metric: throughput, limit: 0.7, snr_db: 4.4}
  A4-7 on EVA 70 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A4-7
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -2.5}
      - {metric: throughput, limit: 0.7, snr_db: 5.0}
  A4-2 on ETU 70 in 15 MHz:
    cell: {n_prb: 75, cyclic_prefix: extended}
    pusch.frc: A4-2
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.1}
      - {metric: throughput, limit: 0.7, snr_db: 6.7}
  A4-8 on EPA 5 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A4-8
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 4.3}
  A4-1 on EVA 5 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A4-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.7}
      - {metric: throughput, limit: 0.7, snr_db: 4.6}
  A4-8 on EVA 70 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A4-8
    channel.profile: eva
    channel.doppler_hz: 70
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -2.2}
      - {metric: throughput, limit: 0.7, snr_db: 4.9}
  A4-2 on ETU 70 in 20 MHz:
    cell: {n_prb: 100, cyclic_prefix: extended}
    pusch.frc: A4-2
    channel.profile: etu
    channel.doppler_hz: 70
    requirements:
      - {metric: throughput, limit: 0.3, snr_db: -1.2}
      - {metric: throughput, limit: 0.7, snr_db: 6.5}

# TS 36.104 8.2.1: the share of the maximum throughput, with HARQ.
title: PUSCH with 64QAM on 2 antennas
link: pusch
pusch: {max_transmissions: 4}
channel: {rx_antennas: 2}
sweep:
  snr_db: {from: 13, to: 20.5, step: 1.5}
stop: {trials: 2048}
plot: {metrics: throughput}
compare:
  A5-2 on EPA 5 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A5-2
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 512
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 17.7}
  A5-1 on EVA 5 in 1.4 MHz:
    cell: {n_prb: 6}
    pusch.frc: A5-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.6}
  A5-3 on EPA 5 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A5-3
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.1}
  A5-1 on EVA 5 in 3 MHz:
    cell: {n_prb: 15}
    pusch.frc: A5-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.8}
  A5-4 on EPA 5 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A5-4
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 256
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.0}
  A5-1 on EVA 5 in 5 MHz:
    cell: {n_prb: 25}
    pusch.frc: A5-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.6}
  A5-5 on EPA 5 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A5-5
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.3}
  A5-1 on EVA 5 in 10 MHz:
    cell: {n_prb: 50}
    pusch.frc: A5-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.8}
  A5-6 on EPA 5 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A5-6
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.8}
  A5-1 on EVA 5 in 15 MHz:
    cell: {n_prb: 75}
    pusch.frc: A5-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.7}
  A5-7 on EPA 5 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A5-7
    channel.profile: epa
    channel.doppler_hz: 5
    stop.trials: 192
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 19.7}
  A5-1 on EVA 5 in 20 MHz:
    cell: {n_prb: 100}
    pusch.frc: A5-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements:
      - {metric: throughput, limit: 0.7, snr_db: 18.7}

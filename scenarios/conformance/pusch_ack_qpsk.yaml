# TS 36.104 8.2.4: one bit, always ACK. In half of the trials data alone are sent.
title: HARQ-ACK on a PUSCH with QPSK
link: pusch
pusch: {ack_offset_index: 8}
users: [{ack: [1], dtx_probability: 0.5}]
channel: {rx_antennas: 2}
# The detector has one threshold for all SNRs and channels.
# The threshold aims under the limit on false ACKs, so that chance does not carry a rate over it.
# The data are not judged, so one iteration does.
receiver: {dtx: cfar, dtx_to_ack: 0.007, iterations: 1}
requirements:
  - {metric: ack_missed, limit: 0.01}
  - {metric: dtx_to_ack, limit: 0.01}
sweep:
  snr_db: [2.5, 4, 5, 6, 7]
stop: {trials: 1e5}
plot: {metrics: ack_missed}
compare:
  A3-1 on EVA 5 in 1.4 MHz:
    cell.n_prb: 6
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 6.8
  A3-1 on EVA 5 in 3 MHz:
    cell.n_prb: 15
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 6.8
  A3-1 on EVA 5 in 5 MHz:
    cell.n_prb: 25
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 6.9
  A3-1 on EVA 5 in 10 MHz:
    cell.n_prb: 50
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 6.8
  A3-1 on EVA 5 in 15 MHz:
    cell.n_prb: 75
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 6.8
  A3-1 on EVA 5 in 20 MHz:
    cell.n_prb: 100
    pusch.frc: A3-1
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 6.8
  A3-1 on ETU 70 in 1.4 MHz:
    cell.n_prb: 6
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 6.6
  A3-1 on ETU 70 in 3 MHz:
    cell.n_prb: 15
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 6.6
  A3-1 on ETU 70 in 5 MHz:
    cell.n_prb: 25
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 6.5
  A3-1 on ETU 70 in 10 MHz:
    cell.n_prb: 50
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 6.6
  A3-1 on ETU 70 in 15 MHz:
    cell.n_prb: 75
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 6.7
  A3-1 on ETU 70 in 20 MHz:
    cell.n_prb: 100
    pusch.frc: A3-1
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 6.5

# TS 36.104 8.2.4: one bit, always ACK. In half of the trials data alone are sent.
title: HARQ-ACK on a PUSCH with 16QAM
link: pusch
pusch: {ack_offset_index: 5}
users: [{ack: [1], dtx_probability: 0.5}]
channel: {rx_antennas: 2}
# The detector has one threshold for all SNRs and channels.
# The threshold aims under the limit on false ACKs, so that chance does not carry a rate over it.
# The data are not judged, so one iteration does.
receiver: {dtx: cfar, dtx_to_ack: 0.006, iterations: 1}
requirements:
  - {metric: ack_missed, limit: 0.01}
  - {metric: dtx_to_ack, limit: 0.01}
sweep:
  snr_db: [7.5, 9, 10.5, 12, 14]
stop: {trials: 2e4}
plot: {metrics: ack_missed}
compare:
  A4-3 on EVA 5 in 1.4 MHz:
    cell.n_prb: 6
    pusch.frc: A4-3
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 13.6
  A4-4 on EVA 5 in 3 MHz:
    cell.n_prb: 15
    pusch.frc: A4-4
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 13.1
  A4-5 on EVA 5 in 5 MHz:
    cell.n_prb: 25
    pusch.frc: A4-5
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 12.4
  A4-6 on EVA 5 in 10 MHz:
    cell.n_prb: 50
    pusch.frc: A4-6
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 12.4
  A4-7 on EVA 5 in 15 MHz:
    cell.n_prb: 75
    pusch.frc: A4-7
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 12.0
  A4-8 on EVA 5 in 20 MHz:
    cell.n_prb: 100
    pusch.frc: A4-8
    channel.profile: eva
    channel.doppler_hz: 5
    requirements.0.snr_db: 11.9
  A4-3 on ETU 70 in 1.4 MHz:
    cell.n_prb: 6
    pusch.frc: A4-3
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 13.8
  A4-4 on ETU 70 in 3 MHz:
    cell.n_prb: 15
    pusch.frc: A4-4
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 12.9
  A4-5 on ETU 70 in 5 MHz:
    cell.n_prb: 25
    pusch.frc: A4-5
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 12.5
  A4-6 on ETU 70 in 10 MHz:
    cell.n_prb: 50
    pusch.frc: A4-6
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 12.3
  A4-7 on ETU 70 in 15 MHz:
    cell.n_prb: 75
    pusch.frc: A4-7
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 12.1
  A4-8 on ETU 70 in 20 MHz:
    cell.n_prb: 100
    pusch.frc: A4-8
    channel.profile: etu
    channel.doppler_hz: 70
    requirements.0.snr_db: 12.0

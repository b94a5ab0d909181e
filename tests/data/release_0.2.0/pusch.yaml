link: pusch
pusch: {n_prb: 2, mcs: 11, ack_bits: 1, max_transmissions: 2}
users: [{dtx_probability: 0.5}]
channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
receiver: {dtx_to_ack: 0.05, calibration_samples: 1000}
sweep:
  receiver.estimator: [ideal, best]
  snr_db: [-2, 4]
stop: {trials: 64}

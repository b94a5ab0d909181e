link: pucch
users: [{resource: {from: 0, to: 3}, dtx_probability: 0.2, timing_offset_us: {uniform: [0, 2]}}]
channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}
receiver: {dtx_to_ack: 0.05, calibration_samples: 1000}
sweep:
  receiver.estimator: [ideal, matched, best]
  receiver.dtx: [energy, coherent, off_axis]
  snr_db: [-14, -6]
stop: {trials: 256}

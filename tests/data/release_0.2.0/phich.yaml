link: phich
scheduler: {carriers: 2, users: 4, rank: [1, 2], n_prb: [2, 3, 4]}
channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}
sweep:
  receiver.estimator: [ideal, crs]
  snr_db: [-8, -2]
stop: {trials: 256}

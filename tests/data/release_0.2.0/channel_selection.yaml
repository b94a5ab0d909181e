link: channel_selection
users: [{resource: 8}]
channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
downlink: {assignment_miss: 0.1}
receiver: {estimator: best, dtx_to_ack: 0.05, calibration_samples: 1000}
sweep: {snr_db: [-16, -10]}
stop: {trials: 512}

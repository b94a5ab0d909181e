link: pucch
sampling: importance
channel: {profile: flat, rx_antennas: 2}
receiver: {estimator: matched, dtx: none}
sweep: {snr_db: [0, 10]}
stop: {trials: 2048}

link: modem
sweep: {snr_db: auto}
targets: {ber: 1e-2}
stop: {snr_tolerance_db: 0.2}

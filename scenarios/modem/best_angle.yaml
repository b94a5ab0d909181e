# Which rotation is best, and by how much? Each angle finds its own SNR.
title: The best rotation angle on independent Rayleigh fading
link: modem
modem: {q_delay: true}
channel: {profile: iid}
sweep:
  snr_db: auto
  modem.rotation_deg: {from: 0, to: 45, step: 3}
  modem.modulation: [qpsk, 16qam]
baseline: {modem.rotation_deg: 0}
targets: {ber: 1e-3}
stop: {snr_tolerance_db: 0.1}
plot: {metrics: ber}

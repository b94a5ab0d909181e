# The sweep finds its own SNRs, and spends its trials where the curves cross the target.
title: The SNR for a bit error rate of 1e-4, to 0.05 dB
link: modem
sweep:
  snr_db: auto
  modem.modulation: [qpsk, 16qam, 64qam]
targets: {ber: 1e-4}
stop: {snr_tolerance_db: 0.05}
plot: {metrics: ber}

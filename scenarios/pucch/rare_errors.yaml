# Importance sampling reaches these rates in some ten thousand trials, and the sweep finds its own SNRs.
title: The SNR at which one NACK in 1e9 is read as an ACK
link: pucch
sampling: importance
receiver: {estimator: ideal, dtx: none}
sweep: {snr_db: auto}
compare:
  Rayleigh, two antennas: {channel: {profile: flat, rx_antennas: 2}}
  ETU, two antennas, matched receiver:
    channel: {profile: etu, doppler_hz: 5, rx_antennas: 2}
    receiver.estimator: matched
targets: {nack_to_ack: 1e-9}
plot: {metrics: nack_to_ack}

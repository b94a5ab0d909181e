# Every modulation on AWGN, beside its closed form.
title: Uncoded modulations on AWGN
link: modem
channel: {profile: awgn}
sweep:
  modem.modulation: [qpsk, 8psk, 16qam, 64qam, 256qam]
  ebn0_db: {from: 0, to: 24, step: 2}
stop: {min_errors: 200, max_trials: 2e5, metrics: ber}
targets: {ber: 1e-5}

# ATSC 3.0's short LDPC codes with their BCH code, bit interleaver and constellations.
title: ATSC 3.0's codes of 16,200 bits over AWGN
link: modem
modem: {code: ldpc, code_length: 16200}
compare:
  QPSK 3/15: {modem.modulation: qpsk, modem.code_rate: 3/15}
  QPSK 5/15: {modem.modulation: qpsk, modem.code_rate: 5/15}
  16QAM 2/15: {modem.modulation: 16qam, modem.code_rate: 2/15}
  QPSK 8/15: {modem.modulation: qpsk, modem.code_rate: 8/15}
sweep:
  snr_db: waterfall
stop: {min_errors: 50, max_trials: 2000, floor: 3e-3, metrics: bler}
targets: {bler: [0.1, 0.01]}
plot: {metrics: bler}

# A mobile and a fixed service share 64,800 cells, at the same two data rates either way. As layers
# each has all of the cells; in time division each has half, and needs twice the bits in a cell.
title: Two layers against time division (AWGN)
link: plp
frame: {fft: 8k, guard: 1024, pilots: sp6_2, symbols: 11}
peaks: {measure: false}
sweep:
  snr_db: [-0.8, -0.6, -0.4, -0.2, 0, 0.2, 0.6, 0.8, 1, 1.1, 1.2, 1.4,
           12.2, 12.4, 12.6, 12.7, 12.8, 13, 15.2, 15.4, 15.5, 15.6, 15.7, 15.8]
compare:
  time division:
    plps:
      - {id: mobile, size: 32400, modulation: qpsk, code_rate: 8/15, code_length: 16200}
      - {id: fixed, size: 32400, modulation: 64qam, code_rate: 12/15, code_length: 16200}
  layers:
    plps:
      - {id: mobile, size: 64800, modulation: qpsk, code_rate: 4/15, code_length: 16200}
      - {id: fixed, size: 64800, modulation: 16qam, code_rate: 9/15, code_length: 16200, injection_db: 4}
stop: {trials: 150}
targets: {bler.mobile: 0.1, bler.fixed: 0.1}
plot:
  labels: {bler.mobile: BLER of the mobile service, bler.fixed: BLER of the fixed service}

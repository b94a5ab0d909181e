# A robust PLP for small receivers keeps to 380 kHz at the band's edge, and television takes the
# rest. With the frequency interleaver on, the same two PLPs are spread over the whole band.
title: A narrow-band PLP beside a television PLP (TU6, 30 km/h)
link: plp
frame: {fft: 8k, guard: 1024, pilots: sp6_2, symbols: 20}
plps:
  - {id: narrow, fec_blocks: 1, subslices: 20, interval: symbol, modulation: qpsk, code_rate: 3/15, code_length: 16200}
  - {id: television, fec_blocks: 7, subslices: 20, interval: symbol, modulation: 16qam, code_rate: 10/15, code_length: 64800, time_interleaver: hybrid}
peaks: {measure: false}
channel: {profile: tu6, speed_kmh: 30, carrier_ghz: 0.6}
receiver: {iterations: 25}
sweep:
  snr_db: [-6, -4, -2, 0, 2, 4, 7, 9, 11, 13, 15, 17]
compare:
  in sub-bands: {frame.frequency_interleaver: false}
  spread: {frame.frequency_interleaver: true}
stop: {min_errors: 60, max_trials: 600}
targets: {bler.narrow: 0.1, bler.television: 0.1}
plot:
  labels: {bler.narrow: BLER of the narrow-band PLP, bler.television: BLER of the television PLP}

# A frame of 251 ms and 1.18 million cells: a PLP that begins in the preamble, three dispersed ones,
# reserved cells, and an enhanced PLP over two of the core PLPs.
title: A full-size frame
link: plp
frame: {fft: 8k, guard: 1024, pilots: sp6_2, symbols: 186, preamble_cells: 2000, closing_symbol: true}
reserved:
  - {start: 1133660, size: 25148}
plps:
  - {id: guide, fec_blocks: 3}
  - {id: radio, fec_blocks: 4, start: 102592, subslices: 162, interval: symbol}
  - {id: news, fec_blocks: 30, modulation: 16qam, subslices: 162, interval: symbol}
  - {id: sport, fec_blocks: 20, modulation: 64qam, subslices: 90, interval: symbol}
  - {id: files, fec_blocks: 6, modulation: 256qam, start: 684796, subslices: 24, interval: 18861}
  - {id: uhd, fec_blocks: 40, modulation: 64qam, injection_db: 10, start: 102592}

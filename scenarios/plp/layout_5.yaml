# An interval of one symbol keeps each PLP in its own sub-band.
# A bare grid: use linksim check, or linksim trace --plot.
title: Time and frequency division
link: plp
frame: {cells_per_symbol: 10, symbols: 26}
plps:
  - {id: A, size: 52, start: 0, subslices: 26, interval: 10}
  - {id: B, size: 39, start: 2, subslices: 13, interval: 10}
  - {id: C, size: 26, start: 5, subslices: 26, interval: 10}
  - {id: D, size: 16, start: 6, subslices: 4, interval: 10}
  - {id: E, size: 88, start: 46, subslices: 22, interval: 10}
  - {id: F, size: 39, start: 132, subslices: 13, interval: 10}

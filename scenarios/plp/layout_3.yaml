# Each PLP has a count and an interval of its own.
# A bare grid: use linksim check, or linksim trace --plot.
title: Mixed intervals
link: plp
frame: {cells_per_symbol: 10, symbols: 26}
plps:
  - {id: A, size: 80, start: 0, subslices: 20, interval: 13}
  - {id: B, size: 30, start: 4, subslices: 10, interval: 26}
  - {id: C, size: 100, start: 7, subslices: 20, interval: 13}
  - {id: D, size: 10, start: 12, subslices: 10, interval: 26}
  - {id: E, size: 30, start: 17, subslices: 10, interval: 26}
  - {id: F, size: 10, start: 25, subslices: 10, interval: 26}

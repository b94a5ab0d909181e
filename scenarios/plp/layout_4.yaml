# A PLP may begin where another ends, and a non-dispersed one may come last.
# A bare grid: use linksim check, or linksim trace --plot.
title: Mixed types and starts
link: plp
frame: {cells_per_symbol: 10, symbols: 26}
plps:
  - {id: A, size: 10, start: 0}
  - {id: B, size: 80, start: 10, subslices: 20, interval: 12}
  - {id: C, size: 30, start: 14, subslices: 10, interval: 12}
  - {id: D, size: 60, start: 17, subslices: 20, interval: 12}
  - {id: E, size: 8, start: 20, subslices: 4, interval: 12}
  - {id: F, size: 32, start: 68, subslices: 16, interval: 12}
  - {id: G, size: 30, start: 134, subslices: 10, interval: 12}
  - {id: H, size: 10, start: 250}

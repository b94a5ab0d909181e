# Non-dispersed PLPs first, then dispersed ones that share a count and an interval.
# A bare grid: use linksim check, or linksim trace --plot.
title: DVB-T2's pattern
link: plp
frame: {cells_per_symbol: 10, symbols: 26}
plps:
  - {id: A, size: 10, start: 0}
  - {id: B, size: 10, start: 10}
  - {id: C, size: 80, start: 20, subslices: 20, interval: 12}
  - {id: D, size: 60, start: 24, subslices: 20, interval: 12}
  - {id: E, size: 60, start: 27, subslices: 20, interval: 12}
  - {id: F, size: 40, start: 30, subslices: 20, interval: 12}

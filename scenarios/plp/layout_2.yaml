# Subslices of one cell, which give every PLP all of the band and all of the time.
# A bare grid: use linksim check, or linksim trace --plot.
title: Cell by cell
link: plp
frame: {cells_per_symbol: 10, symbols: 26}
plps:
  - {id: A, size: 65, start: 0, subslices: 65, interval: 4}
  - {id: B, size: 65, start: 1, subslices: 65, interval: 4}
  - {id: C, size: 65, start: 2, subslices: 65, interval: 4}
  - {id: D, size: 65, start: 3, subslices: 65, interval: 4}

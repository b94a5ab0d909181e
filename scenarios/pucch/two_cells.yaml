# A strong user of cell 1 has the resource of the wanted user in cell 0. The swap turns the two
# against each other. Hopping, which LTE always has, scatters the interferer in another way.
title: A user of the adjacent cell on the same resource (EVA, two antennas)
link: pucch
cell: {id: 0}
pucch: {rotation: alternate, shift_hopping: false}
users:
  - {resource: 0, ack_probability: 0.9}
  - {resource: 0, ack_probability: 0.9, cell_id: 1, power_db: 6}
channel: {profile: eva, doppler_hz: 5, rx_antennas: 2}
receiver: {estimator: matched, dtx: none}
sweep:
  snr_db: {from: -12, to: 12, step: 3}
compare:
  same rotation in both cells: {}
  swapped in odd cells: {pucch.swap_in_odd_cells: true}
  same, with hopping: {pucch.shift_hopping: true, cell.group_hopping: true}
  swapped, with hopping:
    {pucch.swap_in_odd_cells: true, pucch.shift_hopping: true, cell.group_hopping: true}
stop: {min_errors: 400, max_trials: 3e6}

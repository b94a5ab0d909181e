# Two colliding indicators that differ cancel, and the terminal guesses. So no SNR takes the error
# rate under about a quarter of the collision probability.
title: Collisions leave an error floor (8 codewords, EPA 5)
link: phich
phich: {ports: 2}
scheduler: {carriers: 2, users: 2, rank: 2, n_prb: 4}
channel: {profile: epa, doppler_hz: 5, rx_antennas: 2}
sweep:
  snr_db: {from: -16, to: 4, step: 2}
compare:
  rel8, random fields: {phich.rule: rel8}
  rel10, random fields: {phich.rule: rel10}
  rel10, chosen fields: {phich.rule: rel10, scheduler.fields: avoid}
stop: {min_errors: 400, max_trials: 2e5}
plot: {metrics: nack_to_ack}

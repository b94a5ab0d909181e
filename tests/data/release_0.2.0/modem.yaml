link: modem
modem: {modulation: 16qam, block_bits: 120}
channel: {profile: iid, rx_antennas: 2}
sweep: {snr_db: {from: 4.1, to: 4.3, step: 0.1}}
compare:
  uncoded: {}
  rotated: {modem.rotation_deg: dvb_t2, modem.q_delay: true}
  turbo: {modem.code: turbo, modem.code_rate: 1/2}
  ldpc: {modem.code: ldpc, modem.code_length: 16200, modem.code_rate: 7/15}
stop: {trials: 32}

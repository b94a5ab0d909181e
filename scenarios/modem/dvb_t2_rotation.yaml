# DVB-T2 turns the constellation and sends its Q part a symbol later. Where symbols fade
# independently that doubles the slope. On AWGN it changes nothing: try --set channel.profile=awgn.
title: DVB-T2's rotation on independent Rayleigh fading
link: modem
channel: {profile: iid}
sweep:
  modem.modulation: [qpsk, 16qam]
  ebn0_db: {from: 0, to: 36, step: 3}
compare:
  plain: {}
  rotated: {modem.rotation_deg: dvb_t2, modem.q_delay: true}
stop: {min_errors: 400, max_trials: 2e5, metrics: ber}
targets: {ber: 1e-4}

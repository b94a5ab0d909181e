link: plp
frame: {fft: 8k, guard: 512, pilots: sp3_2, symbols: 4}
plps: [{id: A, fec_blocks: 2, modulation: 16qam, code_rate: 8/15, code_length: 16200}]
channel: {profile: tu6}
sweep: {snr_db: [6, 10]}
stop: {trials: 4}

link: pucch
channel: {profile: flat}
receiver: {dtx: none}
sweep: {snr_db: [-10]}
stop: {trials: 16384}

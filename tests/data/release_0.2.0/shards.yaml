link: pucch
receiver: {estimator: matched}
sweep: {snr_db: [-16]}
stop: {trials: 4096}

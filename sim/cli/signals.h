/* The signals that ask a run to end. */
#pragma once

#include <stdatomic.h>

extern atomic_int caught_signal; /* its number, or 0 */

/* From now on such a signal only sets caught_signal. */
void catch_signals(void);

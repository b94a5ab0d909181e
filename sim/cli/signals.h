/* The signals that ask a run to end. */
#pragma once

#include <stdatomic.h>

/* From now on such a signal only puts its number there. */
void catch_signals(atomic_int *interrupt);

/* Before that place goes away. Later signals are ignored, so that what remains is finished. */
void release_signals(void);

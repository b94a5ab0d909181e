/* The 24-bit CRCs of TS 36.212 5.1.1. */
#pragma once

#include <stddef.h>

#include "phy/fec/slice.h"

enum { CRC_BITS = 24 };
enum crc_kind { CRC_NONE, CRC_24A, CRC_24B };

/* Both need scratch[count + 2 * CRC_BITS]. */

/* Writes the parity of bits[0 .. count - 1] behind them. */
void crc_attach(enum crc_kind kind, slice *bits, size_t count, slice *scratch);

/* The trials whose bits[0 .. count - 1] end in their own parity. */
slice crc_passes(enum crc_kind kind, const slice *bits, size_t count, slice *scratch);

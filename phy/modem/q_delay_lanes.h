/* DVB-T2's cyclic Q delay (EN 302 755 6.3.3): a symbol's Q part travels in the next cell of the
 * block, so that the I and Q of a rotated constellation fade apart. Both work on a run of the
 * block, and are given the neighbour that lies outside it. */
#pragma once

#include "core/lanes.h"

LANE_INLINE void q_delay(vcomplex *symbols, size_t count, vcomplex symbol_before)
{
    for (size_t i = count; i-- > 0;)
        symbols[i].im = i > 0 ? symbols[i - 1].im : symbol_before.im;
}

LANE_INLINE void q_undelay(vcomplex *cells, size_t count, vcomplex cell_after)
{
    for (size_t i = 0; i < count; i++)
        cells[i].im = i + 1 < count ? cells[i + 1].im : cell_after.im;
}

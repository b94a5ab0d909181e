/* The choices of modem.code. */
#include "phy/fec/code.h"

/* clang-format off */
#define CODES(in_lanes, plain) \
    plain(code_none)           \
    in_lanes(code_turbo)       \
    in_lanes(code_ldpc)
/* clang-format on */

PART_LIST(struct code, codes, CODES);

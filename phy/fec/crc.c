#include "phy/fec/crc.h"

#include <string.h>

/* Without the leading term. */
enum { POLYNOMIAL_A = 0x864CFB, POLYNOMIAL_B = 0x800063 };

/* What the quotient's bits from 2 to 24 places back add to this one. */
static inline __attribute__((always_inline)) slice feedback(uint32_t polynomial, const slice *here)
{
    slice sum = 0;
#pragma GCC unroll 23
    for (int power = 0; power < CRC_BITS - 1; power++)
        if (polynomial >> power & 1U)
            sum ^= here[power - CRC_BITS];
    return sum;
}

/* Long division. Both polynomials have D^23, whose part stays in a register. */
static inline __attribute__((always_inline)) void divide_by(uint32_t polynomial, const slice *bits,
                                                            size_t count, slice *restrict quotient)
{
    slice previous = 0;
    for (size_t i = 0; i < count; i++)
        quotient[i] = previous ^= bits[i] ^ feedback(polynomial, &quotient[i]);
}

static slice *divide(enum crc_kind kind, const slice *bits, size_t count, slice *scratch)
{
    memset(scratch, 0, CRC_BITS * sizeof *scratch);
    if (kind == CRC_24A)
        divide_by(POLYNOMIAL_A, bits, count, scratch + CRC_BITS);
    else
        divide_by(POLYNOMIAL_B, bits, count, scratch + CRC_BITS);
    return scratch + CRC_BITS + count;
}

void crc_attach(enum crc_kind kind, slice *bits, size_t count, slice *scratch)
{
    slice *end = divide(kind, bits, count, scratch);
    memset(end, 0, CRC_BITS * sizeof *end);
    for (size_t i = 0; i < CRC_BITS; i++)
        bits[count + i] =
            (end + i)[-1] ^ feedback(kind == CRC_24A ? POLYNOMIAL_A : POLYNOMIAL_B, end + i);
}

/* The quotient of a multiple of the polynomial ends 24 bits early. */
slice crc_passes(enum crc_kind kind, const slice *bits, size_t count, slice *scratch)
{
    const slice *end = divide(kind, bits, count, scratch);
    slice rest = 0;
    for (const slice *bit = end - CRC_BITS; bit < end; bit++)
        rest |= *bit;
    return ~rest;
}

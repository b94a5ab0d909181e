#include "phy/atsc3/outer_code.h"

#include <string.h>

enum { SYNDROMES = 2 * BCH_ERRORS };

/* Without their highest terms. Each BCH generator is the product of Table 6.3's twelve factors. */
static const struct remainder short_generator = {
    {0x4062DBEA9869B262, 0xCD23A39069528FE7, 0xD7D11905A5000000}};
static const struct remainder long_generator = {
    {0x4E260E83845C511C, 0x50CF2CD8DC350889, 0x034785F7660255E7}};
static const struct remainder crc_generator = {{0x0021080100000000}};

/* Drops the top `bits` coefficients, and adds `step`. */
static struct remainder shift_and_add(struct remainder x, uint32_t bits, struct remainder step)
{
    return (struct remainder){{(x.words[0] << bits | x.words[1] >> (64 - bits)) ^ step.words[0],
                               (x.words[1] << bits | x.words[2] >> (64 - bits)) ^ step.words[1],
                               x.words[2] << bits ^ step.words[2]}};
}

static uint32_t field_order(const struct outer_coder *coder)
{
    return (1U << coder->field_bits) - 1;
}

static bool init_field(struct outer_coder *coder, bool is_long, struct arena *arena)
{
    const uint32_t polynomial = is_long ? 0x1002D : 0x402B; /* the first factor */
    coder->field_bits = is_long ? 16 : 14;
    const size_t order = field_order(coder);
    uint16_t *powers = ARENA_NEW(arena, uint16_t, 2 * order);
    uint16_t *logs = ARENA_NEW(arena, uint16_t, order + 1);
    if (!powers || !logs)
        return false;
    for (uint32_t i = 0, x = 1; i < order && !arena->counting; i++) {
        powers[i] = powers[order + i] = (uint16_t)x;
        logs[x] = (uint16_t)i;
        x = x << 1 ^ (x << 1 > order ? polynomial : 0);
    }
    coder->powers = powers;
    coder->logs = logs;
    return true;
}

bool outer_coder_init(struct outer_coder *coder, struct bicm_format format, struct arena *arena)
{
    const bool is_long = format.length == BICM_LONG_BITS;
    const struct remainder generator = format.outer == OUTER_CRC ? crc_generator
                                       : is_long                 ? long_generator
                                                                 : short_generator;
    coder->kind = format.outer;
    coder->payload_bytes = bicm_payload_bits(format) / 8;
    coder->parity_bytes = format.length / 15 * format.rate / 8 - coder->payload_bytes;
    for (uint64_t byte = 0; byte < 256; byte++) {
        struct remainder x = {{byte << 56}};
        for (int bit = 0; bit < 8; bit++)
            x = shift_and_add(x, 1, x.words[0] >> 63 ? generator : (struct remainder){0});
        coder->steps[byte] = x;
    }
    return format.outer != OUTER_BCH || init_field(coder, is_long, arena);
}

static void find_parity(const struct outer_coder *coder, const uint8_t *payload, uint8_t *parity)
{
    struct remainder x = {{coder->kind == OUTER_CRC ? 0xFFFFFFFF00000000 : 0}};
    for (size_t i = 0; coder->parity_bytes > 0 && i < coder->payload_bytes; i++)
        x = shift_and_add(x, 8, coder->steps[x.words[0] >> 56 ^ payload[i]]);
    for (size_t i = 0; i < coder->parity_bytes; i++)
        parity[i] = (uint8_t)(x.words[i / 8] >> (56 - 8 * (i % 8)));
}

void outer_encode(const struct outer_coder *coder, uint8_t *bytes)
{
    find_parity(coder, bytes, &bytes[coder->payload_bytes]);
}

static uint16_t times(const struct outer_coder *coder, uint16_t a, uint16_t b)
{
    return a && b ? coder->powers[coder->logs[a] + coder->logs[b]] : 0;
}

/* The polynomial whose roots mark the errors; terms[0] is 1. */
struct locator {
    uint32_t degree;
    uint16_t terms[SYNDROMES + 1];
};

/* Berlekamp and Massey's algorithm. */
static struct locator find_locator(const struct outer_coder *coder, const uint16_t *syndromes)
{
    struct locator now = {0, {1}};
    struct locator before = now;
    uint16_t miss_before = 1;
    for (uint32_t n = 0, gap = 1; n < SYNDROMES; n++, gap++) {
        uint16_t miss = 0;
        for (uint32_t i = 0; i <= now.degree; i++)
            miss ^= times(coder, now.terms[i], syndromes[n - i]);
        if (miss == 0)
            continue;
        const struct locator old = now;
        const uint16_t ratio =
            times(coder, miss, coder->powers[field_order(coder) - coder->logs[miss_before]]);
        for (uint32_t i = gap; i <= SYNDROMES; i++)
            now.terms[i] ^= times(coder, ratio, before.terms[i - gap]);
        if (2 * now.degree <= n) {
            now.degree = n + 1 - now.degree;
            before = old;
            miss_before = miss;
            gap = 0;
        }
    }
    return now;
}

/* Whether it has as many distinct roots in the field as its degree: then it divides x^(2^m) - x.
 * That spares nearly every hopeless block the search. It tests the reversed locator, which is
 * monic. */
static bool splits(const struct outer_coder *coder, const struct locator *locator)
{
    const uint32_t degree = locator->degree;
    uint16_t power[SYNDROMES] = {0, 1};
    for (uint32_t round = 0; degree > 1 && round < coder->field_bits; round++) {
        for (size_t i = degree; i-- > 0;) {
            power[2 * i] = times(coder, power[i], power[i]);
            power[2 * i + 1] = 0;
        }
        for (uint32_t top = 2 * degree - 2; top >= degree; power[top--] = 0)
            for (uint32_t i = 1; i <= degree; i++)
                power[top - i] ^= times(coder, power[top], locator->terms[i]);
    }
    return memcmp(power, (const uint16_t[SYNDROMES]){0, 1}, sizeof power) == 0;
}

/* Chien's search. The bit with power p of x is wrong if alpha^-p is a root. */
static bool correct(const struct outer_coder *coder, const struct locator *locator, uint8_t *bytes)
{
    const uint32_t order = field_order(coder);
    const uint32_t bits = 8 * (coder->payload_bytes + coder->parity_bytes);
    uint32_t wrong[BCH_ERRORS];
    uint32_t count = 0;
    for (uint32_t p = 0; p < bits && count < locator->degree; p++) {
        const uint16_t x = coder->powers[order - p];
        uint16_t sum = 0;
        for (uint32_t i = locator->degree + 1; i-- > 0;)
            sum = times(coder, sum, x) ^ locator->terms[i];
        if (sum == 0)
            wrong[count++] = bits - 1 - p;
    }
    for (uint32_t i = 0; count == locator->degree && i < count; i++)
        bytes[wrong[i] / 8] ^= (uint8_t)(0x80U >> wrong[i] % 8);
    return count == locator->degree;
}

bool outer_decode(const struct outer_coder *coder, uint8_t *bytes)
{
    uint8_t parity[sizeof(struct remainder)];
    const uint8_t *received = &bytes[coder->payload_bytes];
    find_parity(coder, bytes, parity);
    if (memcmp(parity, received, coder->parity_bytes) == 0)
        return true;
    if (coder->kind != OUTER_BCH)
        return false;

    /* The word and its remainder agree at the generator's roots, alpha^1 to alpha^24. */
    uint16_t syndromes[SYNDROMES] = {0};
    for (size_t p = 0; p < 8 * (size_t)coder->parity_bytes; p++) {
        const size_t byte = coder->parity_bytes - 1 - p / 8;
        for (size_t i = 0; ((parity[byte] ^ received[byte]) >> p % 8 & 1) && i < SYNDROMES; i++)
            syndromes[i] ^= coder->powers[p * (i + 1)];
    }
    const struct locator locator = find_locator(coder, syndromes);
    return locator.degree <= BCH_ERRORS && splits(coder, &locator) &&
           correct(coder, &locator, bytes);
}

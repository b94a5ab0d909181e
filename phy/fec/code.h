/* A channel code is a descriptor in one file of codes/, and one line in codes/list.c. Nothing
 * outside that file asks which code it is.
 *
 *     payload -> encode -> word -> positions -> the symbols' bits
 *     payload <- decode <- soft bits of the word, to which each sent bit has added its own */
#pragma once

#include "core/arena.h"
#include "core/part.h"
#include "phy/atsc3/bicm_format.h"
#include "phy/fec/slice.h"
#include "phy/modem/constellation.h"

extern const struct part_entry codes[]; /* of struct code */

/* The values of the keys of these names, in the section `modem`. */
struct code_settings {
    enum modulation modulation;
    int32_t block_bits, code_length, iterations;
    double code_rate; /* NaN unless given */
    enum outer_code outer_code;
    bool early_stop;
};

struct code_sizes {
    uint32_t payload_bits;
    uint32_t word_bits; /* before any puncturing or repetition */
    uint32_t symbols;
};

/* What a code has to say about one of those keys. */
struct code_remark {
    const char *key;
    char message[160];
};

struct code_decoding {
    /* [bit of the word][trial], as ln(P(0) / P(1)) times soft_unit, up to 30,000 either way. It is
     * aligned for vectors. */
    const int16_t *soft;
    slice wanted;         /* the other trials' bits are left as they are */
    slice *decoded;       /* starts with the payload, and has room for a word */
    uint32_t *iterations; /* [trial], if the decoder counts them */
};

struct code {
    struct part part;
    const char *const *keys; /* that it reads, beside modulation; ends with NULL */
    int32_t usual_iterations;

    /* False refuses the settings with the remark. With true, a remark is a warning. */
    bool (*size)(const struct code_settings *settings, struct code_sizes *sizes,
                 struct code_remark *remark);

    /* The rest is left out if the payload is sent as it is. A block then needs no memory. */

    /* A code works on a pair of batches, with a block in each 16-bit lane. With this, its vectors
     * run along a block instead, and it is given one batch. */
    bool along_block;
    float soft_unit;

    /* Both give NULL if memory ran out. `plan` fills positions[symbol][bit], the sent bit's place
     * in the word, unless the arena is counting. It may replace the modulation's constellation. */
    const void *(*plan)(const struct code_settings *settings, struct code_sizes sizes,
                        uint32_t *positions, struct constellation *constellation,
                        struct arena *arena);
    void *(*workspace)(const void *plan, struct arena *arena);

    void (*encode)(void *workspace, const slice *payload, slice *word);
    void (*decode)(void *workspace, const struct code_decoding *decoding);
};

/* Fills the remark, and gives false. */
bool code_remark(struct code_remark *remark, const char *key, const char *format, ...)
    PRINTF_LIKE(3);

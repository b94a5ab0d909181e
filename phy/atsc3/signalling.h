/* The fields that tell a receiver where each PLP lies (A/322 9.3; WO 2016/164728).
 *
 * A message is a directory (the number of PLPs less 1 in 6 bits, then each PLP's id in 6 and its
 * layer in 2), followed by each PLP's mapping fields. */
#pragma once

#include "phy/atsc3/layout.h"

/* How a dispersed PLP's slicing is sent. */
enum signalling_form {
    SIGNALLING_ATSC3,   /* the count less 1, in 14 bits */
    SIGNALLING_WIDE,    /* the count, in 24 bits */
    SIGNALLING_COMPACT, /* a flag, and the smaller of count and subslice size in 12 bits */
    SIGNALLING_FORMS,
};

enum {
    SIGNALLING_MOST_FIELDS = 6,
    SIGNALLING_MOST_BITS = 6 + MOST_PLPS * (8 + 1 + 4 * 24),
};

struct signalling_field {
    const char *name;
    uint32_t width, value;
};

static inline bool signalling_fits(struct signalling_field field)
{
    return field.value >> field.width == 0;
}

/* A PLP's mapping fields, in the order sent. Gives their number. */
uint32_t signalling_fields(const struct plp *plp, enum signalling_form form,
                           struct signalling_field fields[SIGNALLING_MOST_FIELDS]);

/* The width of those fields together. */
uint32_t signalling_cost(const struct plp *plp, enum signalling_form form);

struct signalling_message {
    uint32_t length, directory_length;
    uint8_t bits[SIGNALLING_MOST_BITS]; /* one in each byte, a field's highest first */
};

/* False if a field does not fit its width. */
bool signalling_pack(const struct plp_layout *layout, enum signalling_form form,
                     struct signalling_message *message);

/* Fills the layout's PLPs. False if the message has the wrong length or a reserved value. */
bool signalling_parse(const struct signalling_message *message, enum signalling_form form,
                      struct plp_layout *layout);

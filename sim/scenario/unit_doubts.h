/* Numbers that were plainly meant in another unit than their key's, such as 300e-9 for ns. */
#pragma once

#include "sim/scenario/checker.h"
#include "sim/scenario/keys.h"

/* Warns of each such key of a curve's resolved settings, unless another curve of the study gives it
 * a likely value. The values of one key in a list, such as the delays of all taps, are judged
 * together. */
void unit_warn(const struct key *table, const struct value *resolved,
               const struct checker *checker);

/* The same for the numbers of one key. */
void unit_warn_of(const struct key *key, const char *path, struct number_list numbers,
                  const struct checker *checker);

/* For a number that the key does not take: "; if it is in MHz, write 2.6", or nothing. */
void unit_append_hint(const struct key *key, double number, struct text *out);

/* Whether this file has a rule for the unit. */
bool unit_is_known(const char *unit);

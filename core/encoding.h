/* Text files as editors and spreadsheets save them. */
#pragma once

#include <stdint.h>

#include "core/text.h"

/* Appends the bytes as UTF-8 without a byte-order mark. They may be UTF-8, UTF-16 or UTF-32; a byte
 * that is none of these is taken for Windows-1252. Gives whether there was such a byte. */
bool append_decoded(struct text *out, const char *bytes, size_t count);

/* Each gives the length of that kind of character at the start of the UTF-8 text, or 0. */
size_t odd_space_at(const char *text); /* such as a no-break space */
size_t invisible_at(const char *text); /* such as a zero-width space */
size_t dash_at(const char *text);      /* a minus sign or a dash, other than the hyphen */

/* Likewise for a character beyond ASCII that YAML takes for a line break, or only as an escape,
 * such as U+0085 and U+2028. *code gets its code point. */
size_t unprintable_at(const char *text, uint32_t *code);

/* A number as people write it: also with a minus sign, as 1_000_000 or 1 000 000, as 2/3, and as
 * 10^-3 or 2×10^-3. Never with a decimal comma. */
bool parse_written_number(const char *text, double *number);

enum { LONGEST_NUMBER = 64 };

/* Such a number as strtod has it, or as two of those around a slash. Other text gives rubbish. */
bool spell_number_plainly(const char *text, char plain[LONGEST_NUMBER]);

/* Whether two names differ only in case, spaces, hyphens and underscores, as 16-QAM and 16qam. */
bool same_name(const char *a, const char *b);

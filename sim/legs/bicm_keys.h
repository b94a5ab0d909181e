/* What the links that use ATSC 3.0's codes share of their keys. */
#pragma once

#include "phy/atsc3/bicm.h"
#include "phy/modem/modulation.h"
#include "sim/scenario/checker.h"

/* Indexed by enum outer_code; ends with NULL. */
extern const char *const outer_code_names[];

enum { BICM_USUAL_ITERATIONS = 50 };

/* The values of the keys modulation, code_rate, code_length and outer_code. */
struct bicm_choice {
    enum modulation modulation;
    double code_rate;
    int32_t code_length;
    enum outer_code outer_code;
};

/* Refuses what the standard does not have. `section` holds the keys, as "modem" or "plps.2". */
bool bicm_format_from(struct bicm_choice choice, const char *section, const struct checker *checker,
                      struct bicm_format *format);

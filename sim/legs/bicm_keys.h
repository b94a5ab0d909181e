/* What the links that use ATSC 3.0's codes share of their keys. */
#pragma once

#include "phy/atsc3/bicm.h"
#include "sim/scenario/checker.h"

/* Indexed by enum outer_code; ends with NULL. */
extern const char *const outer_code_names[];

/* As bicm_choose, with the refusal located in the scenario. */
bool bicm_format_from(struct bicm_choice choice, const char *section, const struct checker *checker,
                      struct bicm_format *format);

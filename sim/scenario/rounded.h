/* Release 0.2.0 cut each value of a range to 13 digits, and took a seed through a double unless it
 * was plain digits above 2^53. Results that it stored continue with the values that they have. */
#pragma once

#include "results/results.h"
#include "sim/scenario/exact.h"

/* Starts the resolved scenario of a study that is read that way. */
#define ROUNDED_NOTE "# Ranges and seeds are rounded as release 0.2.0 rounded them.\n"

struct value;

bool results_may_be_rounded(const struct results *results);

/* Rounds the seeds of a scenario's tree, and marks it so that its ranges will be. */
void round_scenario(struct value *tree);

/* One value of a range. */
void print_rounded(double number, char text[EXACT_LONGEST_TEXT]);

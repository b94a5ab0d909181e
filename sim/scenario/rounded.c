#include "sim/scenario/rounded.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/scenario/numbers.h"

bool results_may_be_rounded(const struct results *results)
{
    return strverscmp(results->program_version, "0.2.0") <= 0 ||
           strncmp(results->scenario_resolved, ROUNDED_NOTE, strlen(ROUNDED_NOTE)) == 0;
}

static void round_below(struct value *value, bool is_seed)
{
    is_seed |= value->key && strcmp(value->key, "seed") == 0;
    value->rounded = true;
    double number = 0;
    if (is_seed && scenario_number(value, &number) && number >= 0x1p53 &&
        (number == 0x1p53 || value->text[strspn(value->text, "0123456789")])) {
        const char *digits = arena_printf(value->arena, "%.0f", number);
        value->text = digits ? digits : value->text;
    }
    for (struct value *child = value->first; child; child = child->next)
        round_below(child, is_seed);
}

void round_scenario(struct value *tree)
{
    round_below(tree, false);
}

void print_rounded(double number, char text[EXACT_LONGEST_TEXT])
{
    snprintf(text, EXACT_LONGEST_TEXT, "%.13g", number);
    if (number >= 0x1p53 && number < 0x1p64)
        snprintf(text, EXACT_LONGEST_TEXT, "%.0f", strtod(text, NULL));
}

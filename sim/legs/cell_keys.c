/* The keys of the `cell` section, and the cell's numerology. */
#include "sim/legs/cell_keys.h"

static const char *const prefix_names[] = {"normal", "extended", NULL};
static const struct named_number cycling[] = {{"cycle", SUBFRAME_CYCLES}, {0}};

#define AT(member) .offset = offsetof(struct cell_settings, member)
const struct key cell_keys[] = {
    {"id", AT(lte.id), .type = KEY_INTEGER, .min = 0, .max = 503, .fallback = "0",
     .help = "The physical cell identity."},
    {"n_prb", AT(lte.n_prb), .type = KEY_INTEGER, .min = 6, .max = LTE_MOST_PRB, .fallback = "50",
     .help = "The bandwidth in resource blocks: 6, 15, 25, 50, 75 and 100 are 1.4 to 20 MHz."},
    {"cyclic_prefix", AT(lte.prefix), .type = KEY_CHOICE, .choices = prefix_names,
     .fallback = "normal", .help = "Seven symbols in a slot, or six."},
    {"subframe", AT(subframe), .type = KEY_INTEGER, .min = 0, .max = LTE_SUBFRAMES - 1,
     .named = cycling, .fallback = "cycle",
     .help =
         "The subframe in which every trial starts. With cycle, trial n has subframe n mod 10."},
    {"group_hopping", AT(lte.group_hopping), .type = KEY_FLAG, .fallback = "false",
     .help = "Sequence-group hopping (TS 36.211 5.5.1.3)."},
    {"sequence_hopping", AT(lte.sequence_hopping), .type = KEY_FLAG, .fallback = "false",
     .help = "Sequence hopping (5.5.1.4), for a PUSCH of 6 resource blocks or more without group "
             "hopping."},
    {0},
};

struct numerology cell_uplink_numerology(const struct lte_cell *cell,
                                         double prefixes[LTE_MOST_SYMBOLS])
{
    const uint32_t symbols = LTE_SLOTS * lte_slot_symbols(cell->prefix);
    for (uint32_t l = 0; l < symbols; l++)
        prefixes[l] = (double)lte_prefix_ts(cell->prefix, l) / LTE_SYMBOL_TS;
    return (struct numerology){LTE_SUBCARRIER_HZ, 0.5, symbols, prefixes, LTE_LEAST_FFT};
}

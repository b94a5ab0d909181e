/* From the keys of ATSC 3.0's codes to a format. */
#include "sim/legs/bicm_keys.h"

#include <math.h>

const char *const outer_code_names[] = {"bch", "crc", "none", NULL};

bool bicm_format_from(struct bicm_choice choice, const char *section, const struct checker *checker,
                      struct bicm_format *format)
{
    const uint32_t cell_bits = modulation_bits(choice.modulation);
    if (cell_bits % 2 != 0)
        return REFUSE(checker, check_key(checker, section, "modulation"),
                      "ATSC 3.0 has no %s; %s.modulation must be qpsk, 16qam, 64qam or 256qam",
                      modulation_names[choice.modulation], section);
    if (choice.code_length != BICM_SHORT_BITS && choice.code_length != BICM_LONG_BITS)
        return REFUSE(checker, check_key(checker, section, "code_length"),
                      "%s.code_length must be %d or %d, not %d", section, BICM_SHORT_BITS,
                      BICM_LONG_BITS, choice.code_length);
    /* 0.53 stands for 8/15, but 1/2 does not. */
    const double fifteenths = round(15 * choice.code_rate);
    if (!(fabs(choice.code_rate - fifteenths / 15) < 0.005) || fifteenths < BICM_LEAST_RATE ||
        fifteenths > BICM_MOST_RATE)
        return REFUSE(checker, check_key(checker, section, "code_rate"),
                      "%s.code_rate must be one of 2/15, 3/15, ... 13/15; the nearest is %.0f/15",
                      section, fmin(fmax(fifteenths, BICM_LEAST_RATE), BICM_MOST_RATE));
    *format = (struct bicm_format){(uint32_t)choice.code_length, (uint32_t)fifteenths, cell_bits,
                                   choice.outer_code};
    return true;
}

/* No code: the payload is the symbols' bits. */
#include "phy/fec/code.h"

static bool size(const struct code_settings *settings, struct code_sizes *sizes,
                 struct code_remark *remark)
{
    (void)remark;
    const uint32_t bits = modulation_bits(settings->modulation);
    const uint32_t symbols = ((uint32_t)settings->block_bits + bits - 1) / bits;
    *sizes = (struct code_sizes){symbols * bits, symbols * bits, symbols};
    return true;
}

const struct code code_none = {
    {"none", "sends the bits as they are."},
    .keys = (const char *const[]){"block_bits", NULL},
    .usual_iterations = 6, /* without effect, but a resolved scenario states it */
    .size = size,
};

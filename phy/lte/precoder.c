#include "phy/lte/precoder.h"

#include <math.h>

/* Tables 5.3.3A.2-1 to -5 as [ports][rank]. A port sends one layer, a to d, turned by 0 to 3
 * quarters; or nothing. */
enum { MOST_ENTRIES = 24 };
static const char *const codebooks[LTE_MOST_PORTS + 1][LTE_MOST_LAYERS + 1][MOST_ENTRIES + 1] = {
    [1][1] = {"a0"},
    [2][1] = {"a0a0", "a0a2", "a0a1", "a0a3", "a0..", "..a0"},
    [2][2] = {"a0b0"},
    [4][1] = {"a0a0a0a2", "a0a0a1a1", "a0a0a2a0", "a0a0a3a3", "a0a1a0a1", "a0a1a1a0",
              "a0a1a2a3", "a0a1a3a2", "a0a2a0a0", "a0a2a1a3", "a0a2a2a2", "a0a2a3a1",
              "a0a3a0a3", "a0a3a1a2", "a0a3a2a1", "a0a3a3a0", "a0..a0..", "a0..a2..",
              "a0..a1..", "a0..a3..", "..a0..a0", "..a0..a2", "..a0..a1", "..a0..a3"},
    [4][2] = {"a0a0b0b3", "a0a0b0b1", "a0a3b0b0", "a0a3b0b2", "a0a2b0b3", "a0a2b0b1", "a0a1b0b0",
              "a0a1b0b2", "a0b0a0b0", "a0b0a0b2", "a0b0a2b0", "a0b0a2b2", "a0b0b0a0", "a0b0b2a0",
              "a0b0b0a2", "a0b0b2a2"},
    [4][3] = {"a0a0b0c0", "a0a2b0c0", "a0b0a0c0", "a0b0a2c0", "a0b0c0a0", "a0b0c0a2", "b0a0a0c0",
              "b0a0a2c0", "b0a0c0a0", "b0a0c0a2", "b0c0a0a0", "b0c0a0a2"},
    [4][4] = {"a0b0c0d0"},
};

uint32_t precoder_count(uint32_t ports, uint32_t rank)
{
    uint32_t count = 0;
    while (codebooks[ports][rank][count])
        count++;
    return count;
}

struct precoder precoder_at(uint32_t ports, uint32_t rank, uint32_t index)
{
    static const float complex quarters[] = {1, I, -1, -I};
    const char *entry = codebooks[ports][rank][index];
    struct precoder precoder = {0};
    for (size_t port = 0; port < ports; port++, entry += 2)
        if (*entry != '.')
            precoder.of[port][entry[0] - 'a'] = quarters[entry[1] - '0'] / sqrtf((float)ports);
    return precoder;
}

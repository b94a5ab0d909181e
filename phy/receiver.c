#include "phy/receiver.h"

#include <string.h>

bool receiver_is_told(const struct receiver *receiver, const char *array)
{
    for (const char *const *name = receiver->genie; name && *name; name++)
        if (strcmp(*name, array) == 0)
            return true;
    return false;
}

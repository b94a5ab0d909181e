/* Lists as a scenario gives them. */
#pragma once

#include <stddef.h>

struct number_list {
    size_t count;
    double *numbers;
};

struct name_list {
    size_t count;
    const char **names;
};

/* The list of links. */
#pragma once

#include "sim/links/link.h"

/* Ends with NULL. */
extern const struct link *const links[];

/* NULL if there is none of that name. */
const struct link *link_find(const char *name);

/* Link `phich`: uplink grants, their indicators' resources, and random indicators over the PHICH
 * leg. */
#pragma once

#include "sim/links/link.h"

extern const struct link phich_link;

ISA_DECLARE(struct link_kernel, phich_kernel);

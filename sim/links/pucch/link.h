/* Link `pucch`: the users' random ACK/NACK bits over the PUCCH leg. */
#pragma once

#include "sim/links/link.h"

extern const struct link pucch_link;

ISA_DECLARE(struct link_kernel, pucch_kernel);

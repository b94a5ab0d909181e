#pragma once

#include "core/dft.h"
#include "core/lanes.h"

/* The unscaled transform of in[] into out[]. in[] is spoilt. */
void dft_run(const struct dft_plan *plan, vcomplex *in, vcomplex *out) PER_ISA(dft_run);

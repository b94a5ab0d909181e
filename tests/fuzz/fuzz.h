/* Each file here is a target for libFuzzer; scripts/fuzz runs them. A target aborts on any fault.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

#include "core/isa.h"

#include <stdlib.h>
#include <string.h>

const char *isa_name(enum isa isa)
{
    static const char *const names[ISA_COUNT] = {"baseline", "avx2", "avx512"};
    return names[isa];
}

bool isa_supported(enum isa isa)
{
    if ((int)isa >= BUILT_ISAS)
        return false;
#if defined(__x86_64__)
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (isa == ISA_AVX2)
        return avx2;
    if (isa == ISA_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
    return isa == ISA_BASELINE;
}

bool isa_choose(enum isa *isa, struct error *error)
{
    const char *wanted = getenv("LINKSIM_ISA");
    for (int32_t candidate = ISA_COUNT - 1; candidate >= 0; candidate--) {
        *isa = (enum isa)candidate;
        if (!wanted || !*wanted) {
            if (isa_supported(*isa))
                return true;
        } else if (strcmp(wanted, isa_name(*isa)) == 0) {
            return isa_supported(*isa) ||
                   FAIL(error, ERROR_INPUT,
                        "LINKSIM_ISA=%s: this CPU or this build does not have it", wanted);
        }
    }
    return FAIL(error, ERROR_INPUT, "LINKSIM_ISA must be baseline, avx2 or avx512, not '%s'",
                wanted ? wanted : "");
}

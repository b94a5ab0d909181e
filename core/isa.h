/* The run-time choice of instruction set. See core/lanes.h for the code that it chooses among. */
#pragma once

#include <stdint.h>

#include "core/error.h"

enum isa { ISA_BASELINE, ISA_AVX2, ISA_AVX512, ISA_COUNT };

/* Lanes of the widest instruction set. Tables that kernels load from are padded to it. */
enum { MOST_LANES = 16 };

const char *isa_name(enum isa isa);
bool isa_supported(enum isa isa);

/* The set that the environment variable LINKSIM_ISA names, or else the widest that the CPU has. */
bool isa_choose(enum isa *isa, struct error *error);

/* A *_lanes.c file exports one object `name` per instruction set. Ordinary code declares them with
 * ISA_DECLARE, and ISA_TABLE initialises an array of their addresses, indexed by enum isa. */
#define ISA_TABLE(name) ISA_MEMBER_TABLE(name, )

/* NOLINTBEGIN(bugprone-macro-parentheses): `member` is empty, or a dot and a name */
#if BUILT_ISAS == 3
#define ISA_DECLARE(type, name) extern const type name##_baseline, name##_avx2, name##_avx512
#define ISA_MEMBER_TABLE(name, member)                                      \
    {                                                                       \
        &name##_baseline member, &name##_avx2 member, &name##_avx512 member \
    }
#elif BUILT_ISAS == 2
#define ISA_DECLARE(type, name) extern const type name##_baseline, name##_avx2
#define ISA_MEMBER_TABLE(name, member)               \
    {                                                \
        &name##_baseline member, &name##_avx2 member \
    }
#else
#define ISA_DECLARE(type, name) extern const type name##_baseline
#define ISA_MEMBER_TABLE(name, member) \
    {                                  \
        &name##_baseline member        \
    }
#endif
/* NOLINTEND(bugprone-macro-parentheses) */

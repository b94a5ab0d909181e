/* Parts are what a scenario picks by name: receivers, DTX detectors and codes. Each is a constant
 * descriptor in a file of its own, and one line in a list. */
#pragma once

#include <stddef.h>

#include "core/isa.h"

/* The first member of every descriptor. */
struct part {
    const char *name;
    const char *help;  /* one sentence */
    const char *alias; /* or NULL: another name that scenarios may use */
};

/* A row of a list, which ends with {0}. All builds of a part declare the same properties. */
struct part_entry {
    const struct part *builds[ISA_COUNT];
};

/* The descriptor of row `index`, as built for an instruction set. */
static inline const void *part_at(const struct part_entry *list, int32_t index, enum isa isa)
{
    return list[index].builds[isa];
}

/* Defines `list`, of descriptors of that type. `lines(in_lanes, plain)` is a macro with one line
 * for each: in_lanes(object) if a *_lanes.c file defines it, and else plain(object). */
#define PART_LIST(type, list, lines)                 \
    typedef type listed_part;                        \
    lines(PART_DECLARE_IN_LANES, PART_DECLARE_PLAIN) \
        const struct part_entry list[] = {lines(PART_IN_LANES, PART_PLAIN){{0}}}

#define PART_DECLARE_IN_LANES(object) ISA_DECLARE(listed_part, object);
#define PART_DECLARE_PLAIN(object) extern const listed_part object;
#define PART_IN_LANES(object) {ISA_MEMBER_TABLE(object, .part)},
#define PART_PLAIN(object) {{&(object).part, &(object).part, &(object).part}},

/* An arena owns everything allocated from it and releases it all at once. Start from {0}. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"

struct arena {
    struct arena_block *newest;
    size_t bytes; /* that its arrays hold */
    bool failed;  /* sticky, so that a run of allocations needs one check at its end */

    /* Only `bytes` is wanted, and what is made here will not be used. Large arrays then take no
     * memory until they are written, so code that fills one slowly should leave that out. */
    bool counting;
};

/* Zeroed memory, or NULL. Blocks of 64 bytes or more are aligned for any vector type. */
void *arena_array(struct arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, type, count) ((type *)arena_array(arena, count, sizeof(type)))

char *arena_copy_text(struct arena *arena, const char *text);
char *arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2);

/* Has arena_free call release(resource). On failure the resource is released at once. */
bool arena_defer(struct arena *arena, void (*release)(void *), void *resource);

void arena_free(struct arena *arena);

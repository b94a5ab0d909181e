#include "core/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VECTOR_ALIGNMENT = 64 };

struct arena_block {
    struct arena_block *older;
    void (*release)(void *);
    void *resource;
};

bool arena_defer(struct arena *arena, void (*release)(void *), void *resource)
{
    struct arena_block *block = malloc(sizeof *block);
    if (!block) {
        release(resource);
        arena->failed = true;
        return false;
    }
    *block = (struct arena_block){arena->newest, release, resource};
    arena->newest = block;
    return true;
}

void *arena_array(struct arena *arena, size_t count, size_t size)
{
    size_t bytes = 0;
    void *memory = NULL;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX ||
        posix_memalign(&memory, bytes >= VECTOR_ALIGNMENT ? VECTOR_ALIGNMENT : sizeof(max_align_t),
                       bytes ? bytes : 1) != 0) {
        arena->failed = true;
        return NULL;
    }
    memset(memory, 0, bytes);
    arena->bytes += bytes;
    return arena_defer(arena, free, memory) ? memory : NULL;
}

char *arena_copy_text(struct arena *arena, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = arena_array(arena, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        arena->failed = true;
        return NULL;
    }
    return arena_defer(arena, free, text) ? text : NULL;
}

void arena_free(struct arena *arena)
{
    while (arena->newest) {
        struct arena_block *block = arena->newest;
        arena->newest = block->older;
        block->release(block->resource);
        free(block);
    }
    *arena = (struct arena){0};
}

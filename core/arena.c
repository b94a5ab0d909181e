#include "core/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { VECTOR_ALIGNMENT = 64, LEAST_MAPPED_BYTES = 1 << 16, LEAST_TRIMMED_BYTES = 1 << 24 };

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

/* A mapping starts with its own length. */
static void unmap(void *mapping)
{
    munmap(mapping, *(const size_t *)mapping);
}

/* Pages that the system provides only once they are touched. */
static void *map_array(struct arena *arena, size_t bytes)
{
    size_t *mapping = mmap(NULL, VECTOR_ALIGNMENT + bytes, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    arena->bytes += bytes;
    if (mapping == MAP_FAILED) {
        arena->failed = true;
        return NULL;
    }
    *mapping = VECTOR_ALIGNMENT + bytes;
    return arena_defer(arena, unmap, mapping) ? (char *)mapping + VECTOR_ALIGNMENT : NULL;
}

void *arena_array(struct arena *arena, size_t count, size_t size)
{
    size_t bytes = 0;
    void *memory = NULL;
    const bool too_large = __builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX;
    if (!too_large && arena->counting && bytes >= LEAST_MAPPED_BYTES)
        return map_array(arena, bytes);
    if (too_large ||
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
#ifdef __GLIBC__
    /* Or the holes that one curve leaves in the heap would add to the memory of the next. */
    if (arena->bytes >= LEAST_TRIMMED_BYTES && !arena->counting)
        malloc_trim(0);
#endif
    *arena = (struct arena){0};
}

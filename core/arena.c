#include "core/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum {
    VECTOR_ALIGNMENT = 64,
    LEAST_MAPPED_BYTES = 1 << 14,
    LEAST_POPULATED_BYTES = 1 << 20,
    SHARED_BYTES = 1 << 25,
    LEAST_TRIMMED_BYTES = 1 << 24
};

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

/* Pages that the system provides only once they are touched. Arrays share a mapping, because each
 * one costs two system calls and a page. It starts with this. */
struct mapping {
    size_t length, used;
};

static void unmap(void *mapping)
{
    munmap(mapping, ((const struct mapping *)mapping)->length);
}

static struct mapping *mapping_with_room(struct arena *arena, size_t bytes)
{
    const struct arena_block *block = arena->newest;
    while (block && block->release != unmap)
        block = block->older;
    struct mapping *mapping = block ? block->resource : NULL;
    if (mapping && mapping->length - mapping->used >= bytes)
        return mapping;
    const size_t length = VECTOR_ALIGNMENT + (bytes > SHARED_BYTES ? bytes : SHARED_BYTES);
    mapping = mmap(NULL, length, PROT_READ | PROT_WRITE,
                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;
    madvise(mapping, length, MADV_NOHUGEPAGE);
    *mapping = (struct mapping){length, VECTOR_ALIGNMENT};
    return arena_defer(arena, unmap, mapping) ? mapping : NULL;
}

static void *map_array(struct arena *arena, size_t bytes)
{
    const size_t padded = (bytes + VECTOR_ALIGNMENT - 1) / VECTOR_ALIGNMENT * VECTOR_ALIGNMENT;
    struct mapping *mapping = mapping_with_room(arena, padded);
    arena->bytes += bytes;
    arena->failed |= !mapping;
    if (!mapping)
        return NULL;
    mapping->used += padded;
    return (char *)mapping + mapping->used - padded;
}

/* Asking for all pages of a large array at once is cheaper than a fault for each. Where the system
 * declines, the faults provide them. */
static void clear(char *memory, size_t bytes)
{
#ifdef MADV_POPULATE_WRITE
    if (bytes >= LEAST_POPULATED_BYTES) {
        const size_t page = (size_t)sysconf(_SC_PAGESIZE);
        const size_t before_page = (page - (uintptr_t)memory % page) % page;
        madvise(memory + before_page, (bytes - before_page) / page * page, MADV_POPULATE_WRITE);
    }
#endif
    memset(memory, 0, bytes);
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
    clear(memory, bytes);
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

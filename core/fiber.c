#include "core/fiber.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <ucontext.h>

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define __SANITIZE_ADDRESS__ 1
#endif
#endif
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#include <sanitizer/common_interface_defs.h>
#else
#define __asan_unpoison_memory_region(start, size) ((void)(start), (void)(size))
#define __sanitizer_start_switch_fiber(save, bottom, size) \
    ((void)(save), (void)(bottom), (void)(size))
#define __sanitizer_finish_switch_fiber(save, bottom, size) \
    ((void)(save), (void)(bottom), (void)(size))
#endif

/* Only the pages that are touched take memory. The lowest ones catch an overflow. */
enum { STACK_BYTES = 1 << 20, GUARD_BYTES = 1 << 16 };

struct stack {
    const void *bottom;
    size_t size;
};

struct fiber {
    ucontext_t own, caller;
    struct stack own_stack, caller_stack;
    void (*function)(void *context);
    void *context;
    bool is_running;
};

static _Thread_local struct fiber *current;

static void unmap(void *mapping)
{
    /* The frames that still wait on it would leave their red zones to the next user of the pages.
     */
    __asan_unpoison_memory_region(mapping, GUARD_BYTES + STACK_BYTES);
    munmap(mapping, GUARD_BYTES + STACK_BYTES);
}

/* `left` gets the stack from which this one is entered again. AddressSanitizer does not follow
 * swapcontext, so the switch is made of the two calls that it leaves alone. */
static void switch_to(ucontext_t *from, const ucontext_t *to, struct stack stack,
                      struct stack *left)
{
    void *frames = NULL;
    volatile bool is_back = false;
    getcontext(from);
    if (!is_back) {
        is_back = true;
        __sanitizer_start_switch_fiber(&frames, stack.bottom, stack.size);
        setcontext(to);
    }
    __sanitizer_finish_switch_fiber(frames, &left->bottom, &left->size);
}

void fiber_pause(void)
{
    struct fiber *fiber = current;
    switch_to(&fiber->own, &fiber->caller, fiber->caller_stack, &fiber->caller_stack);
}

/* Never returns: after each function it waits for the next. */
static void serve(void)
{
    __sanitizer_finish_switch_fiber(NULL, &current->caller_stack.bottom,
                                    &current->caller_stack.size);
    for (;;) {
        current->function(current->context);
        current->is_running = false;
        fiber_pause();
    }
}

/* These limits count the pages that are not touched too. */
static bool addresses_are_limited(void)
{
    struct rlimit limit;
    return (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) ||
           (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY);
}

struct fiber *fiber_create(struct arena *arena)
{
    struct fiber *fiber = ARENA_NEW(arena, struct fiber, 1);
    char *mapping = mmap(NULL, GUARD_BYTES + STACK_BYTES, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    arena->failed |= mapping == MAP_FAILED;
    if (mapping == MAP_FAILED || !arena_defer(arena, unmap, mapping) || !fiber)
        return NULL;
    if (addresses_are_limited())
        arena->bytes += GUARD_BYTES + STACK_BYTES;
    mprotect(mapping, GUARD_BYTES, PROT_NONE);
    fiber->own_stack = (struct stack){mapping + GUARD_BYTES, STACK_BYTES};
    return fiber;
}

bool fiber_resume(struct fiber *fiber)
{
    struct fiber *outer = current;
    struct stack left;
    current = fiber;
    switch_to(&fiber->caller, &fiber->own, fiber->own_stack, &left);
    current = outer;
    return fiber->is_running;
}

bool fiber_start(struct fiber *fiber, void (*function)(void *context), void *context)
{
    /* Here and not at its creation, since a context holds the signal mask of the thread. */
    if (!fiber->function) {
        getcontext(&fiber->own);
        fiber->own.uc_stack =
            (stack_t){.ss_sp = (void *)fiber->own_stack.bottom, .ss_size = fiber->own_stack.size};
        makecontext(&fiber->own, serve, 0);
    }
    fiber->function = function;
    fiber->context = context;
    fiber->is_running = true;
    return fiber_resume(fiber);
}

void *fiber_context(void)
{
    return current ? current->context : NULL;
}

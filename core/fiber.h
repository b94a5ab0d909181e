/* A function on a stack of its own, which can pause and be resumed by the thread that started it.
 */
#pragma once

#include "core/arena.h"

struct fiber;

/* NULL if memory ran out. */
struct fiber *fiber_create(struct arena *arena);

/* Each runs the fiber until it pauses, and is false once its function has returned. */
bool fiber_start(struct fiber *fiber, void (*function)(void *context), void *context);
bool fiber_resume(struct fiber *fiber);

/* The context of the fiber that this thread is in, or NULL outside any. */
void *fiber_context(void);

/* From inside a fiber. */
void fiber_pause(void);

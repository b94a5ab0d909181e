#include "sim/legs/gathering.h"

#include "core/fiber.h"
#include "core/units.h"

/* Of one thread's workspaces together. */
enum { MOST_BYTES = 64 << 20, MOST_TASKS = 256 };

/* Of all threads. Each takes two of the 65,530 mappings that Linux allows a process. */
enum { MOST_FIBERS = 16384 };

struct task {
    struct gathering *gathering;
    void *workspace;
    struct fiber *fiber; /* NULL if the width is 1 */
    bool is_running;

    /* Its call of a receiver; `trials` is NULL once that has been served. */
    const struct receiver *receiver;
    void *state;
    struct trial_arrays *trials;
    struct error *error;
    bool received;
};

struct gathering {
    size_t width;
    struct task *tasks;
    struct trial_arrays **batches;
    gathered_task *function;
    void *context;
};

struct gathering *gathering_create(const struct plan_setup *setup, size_t call_trials,
                                   size_t most_tasks,
                                   void *(*create_workspace)(const void *plan, struct arena *arena),
                                   const void *plan, struct arena *arena)
{
    const size_t allowed = MIN(MIN(most_tasks, MOST_TASKS), MOST_FIBERS / (size_t)setup->threads);
    const size_t wanted = MAX(MIN(setup->batch_trials / call_trials, allowed), 1);
    struct gathering *gathering = ARENA_NEW(arena, struct gathering, 1);
    struct task *tasks = ARENA_NEW(arena, struct task, wanted);
    struct trial_arrays **batches = ARENA_NEW(arena, struct trial_arrays *, wanted);
    if (!gathering || !tasks || !batches)
        return NULL;
    const size_t before = arena->bytes;
    size_t width = 0;
    do {
        tasks[width] = (struct task){gathering, create_workspace(plan, arena)};
        if (!tasks[width++].workspace)
            return NULL;
    } while (width < wanted && (arena->bytes - before) / width * (width + 1) <= MOST_BYTES);
    for (size_t i = 0; width > 1 && i < width; i++)
        tasks[i].fiber = fiber_create(arena);
    *gathering = (struct gathering){width, tasks, batches};
    return arena->failed ? NULL : gathering;
}

size_t gathering_width(const struct gathering *gathering)
{
    return gathering->width;
}

static void run_task(void *memory)
{
    const struct task *task = memory;
    const struct gathering *gathering = task->gathering;
    gathering->function(gathering->context, (size_t)(task - gathering->tasks), task->workspace);
}

/* Serves the first task, and all later ones that wait in the same leg. Each leg has its own
 * options. */
static void serve(const struct gathering *gathering, struct task *first, struct task *end)
{
    const struct value *options = first->trials->options;
    size_t count = 0;
    for (const struct task *task = first; task < end; task++)
        if (task->trials && task->trials->options == options)
            gathering->batches[count++] = task->trials;
    const bool received =
        first->receiver->receive_batches(first->state, gathering->batches, count, first->error);
    for (struct task *task = first; task < end; task++) {
        if (!task->trials || task->trials->options != options)
            continue;
        task->trials = NULL;
        task->received = received;
        if (!received)
            *task->error = *first->error;
    }
}

void gathering_run(struct gathering *gathering, size_t count, gathered_task *task, void *context)
{
    if (gathering->width == 1) {
        task(context, 0, gathering->tasks->workspace);
        return;
    }
    gathering->function = task;
    gathering->context = context;
    struct task *end = gathering->tasks + count;
    size_t running = 0;
    for (struct task *own = gathering->tasks; own < end; own++)
        running += own->is_running = fiber_start(own->fiber, run_task, own);
    while (running > 0) {
        for (struct task *own = gathering->tasks; own < end; own++)
            if (own->trials)
                serve(gathering, own, end);
        running = 0;
        for (struct task *own = gathering->tasks; own < end; own++)
            running += own->is_running = own->is_running && fiber_resume(own->fiber);
    }
}

bool gathering_receive(const struct receiver *receiver, void *state, struct trial_arrays *trials,
                       struct error *error)
{
    struct task *task = fiber_context();
    if (!task)
        return receiver->receive_batches(state, &trials, 1, error);
    task->receiver = receiver;
    task->state = state;
    task->trials = trials;
    task->error = error;
    fiber_pause();
    return task->received;
}

#include "sim/legs/adapter.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sim/legs/gathering.h"

struct adapter {
    const struct receiver *receiver;
    void *state;
    struct trial_arrays trials;
    const struct plan_setup *setup;
};

static bool may_see(const struct array_info *info, const void *receiver)
{
    return info->group == ARRAY_OBSERVED || info->group == ARRAY_ANSWER ||
           (info->group == ARRAY_GENIE && receiver_is_told(receiver, info->name));
}

struct adapter *adapter_create(const struct receiver_choice *choice, const struct cut *cut,
                               const void *plan, const struct plan_setup *setup,
                               struct arena *arena)
{
    const struct receiver *receiver = choice->chosen;
    struct adapter *adapter = ARENA_NEW(arena, struct adapter, 1);
    if (!adapter || !cut_allocate(cut, plan, may_see, receiver, &adapter->trials, arena))
        return NULL;
    adapter->receiver = receiver;
    adapter->setup = setup;
    adapter->trials.options = choice->options;
    if (receiver->create)
        adapter->state = receiver->create(receiver, &adapter->trials, arena);
    return arena->failed ? NULL : adapter;
}

void adapter_refuse(const struct adapter *adapter, const char *format, ...)
{
    struct failure *failure = adapter->setup->failure;
    char words[sizeof failure->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    if (!setup_abandoned(adapter->setup) && !atomic_exchange(&failure->happened, true))
        error_record(&failure->error, ERROR_RUNTIME, "receiver %s %s", adapter->receiver->part.name,
                     words);
}

/* What is wrong with an answer, or NULL. A ratio or a statistic may be infinite. */
static const char *fault_in(const struct array *answer, size_t trials)
{
    const size_t count = trials * answer->size;
    const float *numbers = answer->data;
    const uint8_t *bits = answer->data;
    bool faulty = false;
    switch (answer->info->type) {
    case ARRAY_COMPLEX:
        for (size_t i = 0; i < 2 * count; i++)
            faulty |= !isfinite(numbers[i]);
        return faulty ? "a NaN or an infinity" : NULL;
    case ARRAY_REAL:
        for (size_t i = 0; i < count; i++)
            faulty |= isnan(numbers[i]);
        return faulty ? "a NaN" : NULL;
    default:
        for (size_t i = 0; i < count; i++)
            faulty |= bits[i] > 1;
        return faulty ? "a value other than 0 and 1" : NULL;
    }
}

static bool decides_bits(const struct array_info *info)
{
    return info->group == ARRAY_ANSWER && strcmp(info->name, "presence") != 0 &&
           strcmp(info->name, "ack") != 0 && strcmp(info->name, "ri") != 0;
}

static void refuse_choice(const struct adapter *adapter, size_t given)
{
    const char *names[CUT_MOST_DIMENSIONS + 1] = {0};
    for (size_t i = 0, count = 0; i < adapter->trials.array_count; i++)
        if (decides_bits(adapter->trials.arrays[i].info) && count < CUT_MOST_DIMENSIONS)
            names[count++] = adapter->trials.arrays[i].info->name;
    struct text choices = {0};
    text_append_choices(&choices, names);
    adapter_refuse(adapter, "must give exactly one of %s, but gave %zu", text_string(&choices),
                   given);
    text_free(&choices);
}

static void check_answers(const struct adapter *adapter)
{
    size_t deciding = 0;
    for (size_t i = 0; i < adapter->trials.array_count; i++) {
        const struct array *answer = &adapter->trials.arrays[i];
        const char *fault = answer->given ? fault_in(answer, adapter->trials.count) : NULL;
        if (fault)
            adapter_refuse(adapter, "gave %s in '%s'", fault, answer->info->name);
        deciding += answer->given && decides_bits(answer->info);
    }
    if (deciding != 1)
        refuse_choice(adapter, deciding);
}

static void forget_answers(const struct adapter *adapter)
{
    for (size_t i = 0; i < adapter->trials.array_count; i++)
        adapter->trials.arrays[i].given = false;
}

static bool call(struct adapter *adapter, struct error *error)
{
    if (adapter->receiver->receive_batches)
        return gathering_receive(adapter->receiver, adapter->state, &adapter->trials, error);
    struct trial_arrays one = adapter->trials;
    for (one.count = 1; one.first < adapter->trials.count; one.first++)
        if (!adapter->receiver->receive(adapter->state, &one, error))
            return false;
    return true;
}

void adapter_receive(struct adapter *adapter, const struct cut_view *view)
{
    forget_answers(adapter);
    if (setup_abandoned(adapter->setup))
        return;
    cut_fill(view, &adapter->trials);
    struct error error;
    error.message[0] = '\0';
    const bool received = call(adapter, &error);
    if (received)
        check_answers(adapter);
    else
        adapter_refuse(adapter, "failed%s%s", *error.message ? ": " : "", error.message);
    if (setup_abandoned(adapter->setup))
        forget_answers(adapter);
}

const struct array *adapter_answer(const struct adapter *adapter, const char *name)
{
    const struct array *answer = trial_find(&adapter->trials, name, true);
    return answer && answer->given ? answer : NULL;
}

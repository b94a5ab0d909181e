/* The caller's receivers as descriptors like the built-in ones. */
#include <math.h>
#include <pthread.h>

#include "core/units.h"
#include "phy/receiver.h"
#include "sim/api/handles.h"

enum { USUAL_BATCH_TRIALS = 1024, LONGEST_NAME = 64 };

_Static_assert((int)LINKSIM_ANSWER == (int)ARRAY_ANSWER &&
                   (int)LINKSIM_INTEGER == (int)ARRAY_INTEGER,
               "the enums are cast to each other");

struct wrapped {
    struct receiver descriptor; /* first, so that it leads here */
    struct linksim_receiver theirs;
    pthread_mutex_t *lock; /* NULL if it is concurrent */
};

struct linksim_array api_describe_array(const struct array *array)
{
    const struct array_info *info = array->info;
    return (struct linksim_array){info->name,
                                  info->help,
                                  (enum linksim_group)info->group,
                                  (enum linksim_type)info->type,
                                  array->rank,
                                  info->dimensions,
                                  array->shape,
                                  array->size,
                                  array->size * array_element_bytes(info->type)};
}

/* The batch's options, which stay the same for a workspace. */
struct state {
    const struct wrapped *wrapped;
    struct linksim_batch empty;
};

static void *create(const struct receiver *self, const struct trial_arrays *shapes,
                    struct arena *arena)
{
    struct state *state = ARENA_NEW(arena, struct state, 1);
    struct linksim_option *options =
        ARENA_NEW(arena, struct linksim_option, shapes->options->count);
    if (!state || !options)
        return NULL;
    struct text json = {0};
    value_write_json(shapes->options, &json);
    *state = (struct state){(const struct wrapped *)self,
                            {.array_count = shapes->array_count,
                             .option_count = shapes->options->count,
                             .options = options,
                             .options_json = text_finish(&json, arena)}};
    VALUE_EACH (option, shapes->options)
        *options++ = (struct linksim_option){option->key,
                                             option->kind == VALUE_REAL   ? option->real
                                             : option->kind == VALUE_BOOL ? option->flag
                                                                          : (double)NAN,
                                             option->kind == VALUE_TEXT ? option->text : NULL};
    return state;
}

/* Copies an input from the pieces into the batch, or an answer back. */
static void move_array(const struct linksim_array *whole, size_t index,
                       struct trial_arrays *const *pieces, size_t count)
{
    char *place = whole->data;
    for (size_t i = 0; i < count; place += pieces[i++]->count * whole->bytes) {
        struct array *piece = &pieces[i]->arrays[index];
        piece->given = whole->given;
        if (whole->group == LINKSIM_ANSWER)
            memcpy(piece->data, place, pieces[i]->count * whole->bytes);
        else
            memcpy(place, piece->data, pieces[i]->count * whole->bytes);
    }
}

static bool call(const struct linksim_receiver *theirs, struct linksim_batch *batch,
                 struct trial_arrays *const *pieces, size_t count, struct arena *arena,
                 struct error *error)
{
    if (theirs->prepare)
        theirs->prepare(theirs->context, batch);
    for (size_t i = 0; i < batch->array_count; i++) {
        struct linksim_array *array = &batch->arrays[i];
        if (!array->data)
            array->data = arena_array(arena, batch->trials, array->bytes);
        if (!array->data)
            return FAIL_MEMORY(error);
        if (array->group != LINKSIM_ANSWER)
            move_array(array, i, pieces, count);
    }
    struct linksim_error cause = {0};
    if (!theirs->receive(theirs->context, batch, &cause))
        return FAIL(error, ERROR_RUNTIME, "%.*s", (int)sizeof cause.message - 1, cause.message);
    for (size_t i = 0; i < batch->array_count; i++)
        if (batch->arrays[i].group == LINKSIM_ANSWER && batch->arrays[i].given)
            move_array(&batch->arrays[i], i, pieces, count);
    return true;
}

static bool receive_batches(void *memory, struct trial_arrays *const *pieces, size_t count,
                            struct error *error)
{
    const struct state *state = memory;
    const struct wrapped *wrapped = state->wrapped;
    struct arena arena = {0};
    struct linksim_batch batch = state->empty;
    batch.arrays = ARENA_NEW(&arena, struct linksim_array, batch.array_count);
    for (size_t i = 0; batch.arrays && i < batch.array_count; i++)
        batch.arrays[i] = api_describe_array(&pieces[0]->arrays[i]);
    for (size_t i = 0; i < count; i++)
        batch.trials += pieces[i]->count;
    if (wrapped->lock)
        pthread_mutex_lock(wrapped->lock);
    const bool received = batch.arrays
                              ? call(&wrapped->theirs, &batch, pieces, count, &arena, error)
                              : FAIL_MEMORY(error);
    if (wrapped->lock)
        pthread_mutex_unlock(wrapped->lock);
    arena_free(&arena);
    return received;
}

/* They go into one line of the results. */
static bool is_label(const char *text)
{
    size_t length = 0;
    for (; text && text[length]; length++)
        if ((unsigned char)text[length] < ' ' || (unsigned char)text[length] > '~' ||
            text[length] == ';')
            return false;
    return length > 0 && length <= LONGEST_NAME;
}

static bool check_receiver(const struct linksim_receiver *const *receivers, size_t index,
                           struct error *error)
{
    const struct linksim_receiver *own = receivers[index];
    if (!api_check_interface(own->interface, "struct linksim_receiver", error))
        return false;
    if (!is_label(own->name) || !is_label(own->version))
        return FAIL(error, ERROR_INPUT,
                    "receiver '%.80s' needs a name and a version, each of 1 to %d printable ASCII "
                    "characters without a semicolon",
                    own->name ? own->name : "", LONGEST_NAME);
    for (size_t other = 0; other < index; other++)
        if (strcmp(receivers[other]->name, own->name) == 0)
            return FAIL(error, ERROR_INPUT, "two receivers are named %s", own->name);
    return own->receive ||
           FAIL(error, ERROR_INPUT, "receiver %s has no function `receive`", own->name);
}

static const struct receiver *wrap(const struct linksim_receiver *theirs, struct arena *arena)
{
    const size_t told = api_list_length(theirs->genie);
    struct wrapped *wrapped = ARENA_NEW(arena, struct wrapped, 1);
    const char **genie = ARENA_NEW(arena, const char *, told + 1);
    pthread_mutex_t *lock = theirs->concurrent ? NULL : ARENA_NEW(arena, pthread_mutex_t, 1);
    if (!wrapped || !genie)
        return NULL;
    if (lock)
        pthread_mutex_init(lock, NULL);
    for (size_t i = 0; i < told; i++)
        genie[i] = arena_copy_text(arena, theirs->genie[i]);
    *wrapped = (struct wrapped){
        {{arena_copy_text(arena, theirs->name)},
         .version = arena_copy_text(arena, theirs->version),
         .takes_any_option = true,
         .genie = genie,
         .statistic_is_noise_ratio = theirs->presence_is_noise_ratio,
         .create = create,
         .receive_batches = receive_batches,
         .batch_trials = theirs->batch_trials ? theirs->batch_trials : USUAL_BATCH_TRIALS},
        *theirs,
        lock};
    return &wrapped->descriptor;
}

const struct receiver *const *api_wrap_receivers(const struct linksim_receiver *const *receivers,
                                                 struct arena *arena, struct error *error)
{
    size_t count = 0;
    for (; receivers && receivers[count]; count++)
        if (!check_receiver(receivers, count, error))
            return NULL;
    const struct receiver **list = ARENA_NEW(arena, const struct receiver *, count + 1);
    for (size_t i = 0; list && i < count; i++)
        list[i] = wrap(receivers[i], arena);
    return !arena->failed || FAIL_MEMORY(error) ? list : NULL;
}

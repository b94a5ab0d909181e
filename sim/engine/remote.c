#include "sim/engine/remote.h"

#include <string.h>

#include "sim/engine/pool.h"

enum slot_state { SLOT_FREE, SLOT_WAITING, SLOT_RUNNING, SLOT_DONE };

struct slot {
    struct block block; /* first, so that a block leads to its slot */
    enum slot_state state;
    uint64_t place;
};

struct remote {
    struct cluster *cluster;
    const struct engine_options *options;
    const struct receiver *const *receivers;
    struct study study;
    bool told_of_signal;

    /* Of the curve in hand. */
    struct pool pool;
    size_t slot_count;
    struct slot *slots;
    bool ended;
};

static bool load(struct remote *remote, struct message message, const char *run_name,
                 struct arena *arena, struct error *error)
{
    if (strcmp(message.bytes, run_name) != 0)
        return FAIL(error, ERROR_INPUT,
                    "its command line, its version or a plug-in differs from rank 0's; for "
                    "independent runs, "
                    "give --no-mpi");
    const char *rounded = strchr(message.bytes, '\0') + 1;
    struct scenario_source source = {.name = strchr(rounded, '\0') + 1,
                                     .rounded = *rounded != '\0'};
    const char *first_set = strchr(source.name, '\0') + 1;
    for (source.bytes = first_set; *source.bytes; source.bytes = strchr(source.bytes, '\0') + 1)
        source.set_count++;
    source.bytes++;
    source.length = message.count - (size_t)(source.bytes - message.bytes);
    const char **sets = ARENA_NEW(arena, const char *, source.set_count);
    if (!sets)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < source.set_count; i++)
        sets[i] = i == 0 ? first_set : strchr(sets[i - 1], '\0') + 1;
    source.sets = sets;
    source.receivers = remote->receivers;
    return study_load(&source, STUDY_TO_RUN, arena, &remote->study, error);
}

/* The earliest block goes first, since the coordinator folds them in order. */
static bool exchange(void *context, struct block **block)
{
    struct remote *remote = context;
    if (*block)
        ((struct slot *)*block)->state = SLOT_DONE;
    struct slot *next = NULL;
    for (struct slot *slot = remote->slots;
         !remote->ended && slot < remote->slots + remote->slot_count; slot++)
        if (slot->state == SLOT_WAITING && (!next || slot->block.first < next->block.first))
            next = slot;
    if (next)
        next->state = SLOT_RUNNING;
    *block = next ? &next->block : NULL;
    return !remote->ended;
}

/* The coordinator never sends more than there are slots. */
static void accept_block(struct remote *remote, struct message message)
{
    const struct block_head *head = (const struct block_head *)message.bytes;
    struct slot *slot = remote->slots;
    while (slot->state != SLOT_FREE)
        slot++;
    slot->place = head->place;
    slot->block.first = head->first;
    slot->block.end = head->end;
    slot->block.point_count = (message.count - sizeof *head) / sizeof *slot->block.points;
    memcpy(slot->block.points, head + 1, message.count - sizeof *head);
    slot->state = SLOT_WAITING;
}

static void return_blocks(struct remote *remote)
{
    for (struct slot *slot = remote->slots; slot < remote->slots + remote->slot_count; slot++) {
        if (slot->state != SLOT_DONE)
            continue;
        const struct block *block = &slot->block;
        const struct block_head head = {slot->place, block->first, block->end, block->seconds};
        const size_t tallies = block->point_count * remote->pool.curve.facts->metric_count;
        cluster_post(remote->cluster, 0, MESSAGE_TALLIES, (struct bytes){&head, sizeof head},
                     (struct bytes){block->tallies, tallies * sizeof *block->tallies});
        slot->state = SLOT_FREE;
    }
}

static void pass_on_signal(struct remote *remote)
{
    if (remote->told_of_signal || !engine_interrupted(remote->options))
        return;
    const int number = atomic_load(remote->options->interrupt);
    cluster_tell(remote->cluster, 0, MESSAGE_SIGNALLED, &number, sizeof number);
    remote->told_of_signal = true;
}

static void relay(void *context)
{
    struct remote *remote = context;
    cluster_tell(remote->cluster, 0, MESSAGE_READY, NULL, 0);
    while (!remote->ended && !pool_has_failed(&remote->pool)) {
        struct message message;
        const bool arrived = cluster_poll(remote->cluster, &message);
        pthread_mutex_lock(&remote->pool.lock);
        if (arrived && message.kind == MESSAGE_BLOCK)
            accept_block(remote, message);
        remote->ended = arrived && message.kind == MESSAGE_END;
        return_blocks(remote);
        pthread_mutex_unlock(&remote->pool.lock);
        pass_on_signal(remote);
        if (!arrived)
            pool_pause();
    }
}

static bool work_on_curve(struct remote *remote, struct message message, struct arena *arena,
                          struct error *error)
{
    const uint64_t *curve = (const uint64_t *)message.bytes;
    const size_t points = (message.count - sizeof *curve) / sizeof(double);
    double *snr_db = ARENA_NEW(arena, double, points);
    remote->slot_count = BLOCKS_PER_THREAD * (size_t)remote->options->threads;
    remote->slots = ARENA_NEW(arena, struct slot, remote->slot_count);
    if (!snr_db || !remote->slots)
        return FAIL_MEMORY(error);
    memcpy(snr_db, curve + 1, points * sizeof *snr_db);
    for (size_t i = 0; i < remote->slot_count; i++)
        block_init(&remote->slots[i].block, &remote->study.curves[*curve], points, arena);
    if (!pool_init(&remote->pool, &remote->study, (struct curve_task){*curve, points, snr_db},
                   remote->options, arena, error))
        return false;
    return engine_interrupted(remote->options) ||
           pool_work_beside(&remote->pool, exchange, relay, remote, error);
}

static void serve_curve(struct remote *remote, struct message message)
{
    struct arena arena = {0};
    struct error error = {0};
    remote->ended = false;
    if (!work_on_curve(remote, message, &arena, &error))
        cluster_tell(remote->cluster, 0, MESSAGE_FAILED, &error, sizeof error);
    pass_on_signal(remote);
    while (!remote->ended)
        remote->ended = cluster_wait(remote->cluster).kind == MESSAGE_END;
    cluster_tell(remote->cluster, 0, MESSAGE_DONE, NULL, 0);
    arena_free(&arena);
}

void remote_serve(struct cluster *cluster, const char *run_name,
                  const struct receiver *const *receivers, const struct engine_options *options)
{
    struct remote remote = {cluster, options, receivers};
    struct arena arena = {0};
    struct error error = {0};
    for (struct message message = cluster_wait(cluster); message.kind != MESSAGE_LEAVE;
         message = cluster_wait(cluster)) {
        if (message.kind == MESSAGE_CURVE)
            serve_curve(&remote, message);
        else if (load(&remote, message, run_name, &arena, &error))
            cluster_tell(cluster, 0, MESSAGE_HELLO,
                         &(struct hello){options->threads, (int32_t)options->isa},
                         sizeof(struct hello));
        else
            cluster_tell(cluster, 0, MESSAGE_FAILED, &error, sizeof error);
    }
    arena_free(&arena);
}

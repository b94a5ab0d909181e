#include "sim/engine/coordinator.h"

#include <string.h>

#include "core/clock.h"

static void tell_all(struct coordinator *coordinator, enum message_kind kind, struct bytes head,
                     struct bytes body)
{
    for (int32_t rank = 1; rank < coordinator->cluster->size; rank++)
        cluster_post(coordinator->cluster, rank, (int32_t)kind, head, body);
}

static bool failure_of(struct message message, struct error *error)
{
    const struct error *theirs = (const struct error *)message.bytes;
    return FAIL(error, theirs->kind, "rank %d: %s", message.rank, theirs->message);
}

static void note_signal(struct coordinator *coordinator, struct message message)
{
    if (message.kind == MESSAGE_SIGNALLED)
        atomic_store(coordinator->interrupt, *(const int *)message.bytes);
}

static void append_with_zero(struct text *out, const char *text)
{
    text_append_bytes(out, text, strlen(text) + 1);
}

bool coordinator_start(struct coordinator *coordinator, const struct study *study,
                       const char *run_name, const struct engine_options *options,
                       struct arena *arena, struct error *error)
{
    const struct scenario_source *source = &study->source;
    coordinator->ranks = ARENA_NEW(arena, struct rank_state, (size_t)coordinator->cluster->size);
    struct text texts = {0};
    append_with_zero(&texts, run_name);
    append_with_zero(&texts, source->rounded ? "rounded" : "");
    append_with_zero(&texts, source->name);
    for (size_t i = 0; i <= source->set_count; i++)
        append_with_zero(&texts, i < source->set_count ? source->sets[i] : "");
    const bool sent = coordinator->ranks && !texts.failed;
    if (sent)
        tell_all(coordinator, MESSAGE_STUDY, (struct bytes){text_string(&texts), texts.length},
                 (struct bytes){source->bytes, source->length});
    text_free(&texts);

    bool started = sent || FAIL_MEMORY(error);
    for (int32_t answers = 1; sent && answers < coordinator->cluster->size; answers++) {
        const struct message message = cluster_wait(coordinator->cluster);
        if (message.kind == MESSAGE_FAILED) {
            started = failure_of(message, error);
            continue;
        }
        const struct hello *hello = (const struct hello *)message.bytes;
        coordinator->ranks[message.rank].threads = (uint32_t)hello->threads;
        coordinator->other_threads += (size_t)hello->threads;
        coordinator->mixed_rounding |=
            (hello->isa == ISA_BASELINE) != (options->isa == ISA_BASELINE);
    }
    return started;
}

void coordinator_stop(struct coordinator *coordinator)
{
    tell_all(coordinator, MESSAGE_LEAVE, (struct bytes){0}, (struct bytes){0});
}

void coordinator_announce(struct coordinator *coordinator, struct curve_task task)
{
    const uint64_t curve = task.curve;
    tell_all(coordinator, MESSAGE_CURVE, (struct bytes){&curve, sizeof curve},
             (struct bytes){task.snr_db, task.point_count * sizeof *task.snr_db});
}

void coordinator_dismiss(struct coordinator *coordinator)
{
    tell_all(coordinator, MESSAGE_END, (struct bytes){0}, (struct bytes){0});
    for (int32_t answers = 1; answers < coordinator->cluster->size;) {
        const struct message message = cluster_wait(coordinator->cluster);
        note_signal(coordinator, message);
        answers += message.kind == MESSAGE_DONE;
        coordinator->ranks[message.rank].ready = false;
        coordinator->ranks[message.rank].blocks_held = 0;
    }
}

struct dealing {
    struct coordinator *coordinator;
    struct shared_curve curve;
    bool failed;
    struct error *error;
};

static bool exchange(void *context, struct block **block)
{
    struct dealing *dealing = context;
    dealing->coordinator->ranks[0].blocks_done += *block != NULL;
    if (!dealing->failed)
        return dealing->curve.exchange(dealing->curve.context, block);
    *block = NULL;
    return false;
}

static void top_up(const struct dealing *dealing, int32_t rank)
{
    struct schedule *schedule = dealing->curve.schedule;
    struct rank_state *state = &dealing->coordinator->ranks[rank];
    for (; state->ready && state->blocks_held < BLOCKS_PER_THREAD * state->threads;
         state->blocks_held++) {
        const struct block *block = schedule_deal(schedule);
        if (!block)
            return;
        const struct block_head head = {(uint64_t)(block - schedule->ring), block->first,
                                        block->end};
        cluster_post(dealing->coordinator->cluster, rank, MESSAGE_BLOCK,
                     (struct bytes){&head, sizeof head},
                     (struct bytes){block->points, block->point_count * sizeof *block->points});
    }
}

static void take(struct dealing *dealing, struct message message)
{
    struct coordinator *coordinator = dealing->coordinator;
    struct rank_state *state = &coordinator->ranks[message.rank];
    note_signal(coordinator, message);
    state->ready |= message.kind == MESSAGE_READY;
    if (message.kind == MESSAGE_FAILED)
        dealing->failed = !failure_of(message, dealing->error);
    if (message.kind == MESSAGE_TALLIES) {
        const struct block_head *head = (const struct block_head *)message.bytes;
        struct block *block = &dealing->curve.schedule->ring[head->place];
        memcpy(block->tallies, head + 1, message.count - sizeof *head);
        schedule_return(dealing->curve.schedule, block);
        coordinator->simulating_s += head->seconds;
        state->blocks_held--;
        state->blocks_done++;
    }
    top_up(dealing, message.rank);
}

static void serve_ranks(void *context)
{
    struct dealing *dealing = context;
    struct coordinator *coordinator = dealing->coordinator;
    const int32_t others = coordinator->cluster->size - 1;
    int32_t turn = 0;
    for (bool over = false; !over;) {
        const double started = clock_thread_seconds();
        struct message message;
        const bool arrived = cluster_poll(coordinator->cluster, &message);
        pthread_mutex_lock(&dealing->curve.pool->lock);
        if (arrived)
            take(dealing, message);
        /* Ranks that found the ring full get their turns too. */
        for (int32_t i = 0; i < (arrived ? 1 : others); i++, turn = (turn + 1) % others)
            top_up(dealing, 1 + turn);
        coordinator->coordinating_s += arrived ? clock_thread_seconds() - started : 0;
        over = dealing->failed || pool_has_failed(dealing->curve.pool) ||
               atomic_load(coordinator->interrupt) != 0 ||
               schedule_finished(dealing->curve.schedule);
        if (arrived || over)
            dealing->curve.report(dealing->curve.context);
        pthread_mutex_unlock(&dealing->curve.pool->lock);
        if (!arrived && !over)
            pool_pause();
    }
}

bool coordinator_run(struct coordinator *coordinator, const struct shared_curve *curve,
                     struct error *error)
{
    struct dealing dealing = {coordinator, *curve, false, error};
    return pool_work_beside(curve->pool, exchange, serve_ranks, &dealing, error) && !dealing.failed;
}

/* What is random about the users of a batch. */
#include "sim/legs/pucch/stages_lanes.h"

/* Assignments follow each other along the CCEs, each starting on a multiple of its own length
 * (TS 36.213 9.1.1). starts[cce] says where one begins. */
static void schedule(const struct pucch_plan *plan, struct batch batch, uint32_t round,
                     const struct cell_plan *cell, vmask *starts)
{
    vuint words[4];
    vint start = {0};
    vint length = {0};
    for (int32_t cce = -1; cce <= cell->last_cce; cce++) {
        const uint32_t draw = (uint32_t)(cce + 1);
        if (draw % 4 == 0)
            random_words(stream_of(batch, DRAW_SCHEDULE, (uint32_t)cell->lte.id),
                         round << 16 | draw / 4, words);
        vint next_length = lane_splat_int(1);
        for (size_t level = 0; level + 1 < PUCCH_AGGREGATION_LEVELS; level++)
            next_length +=
                next_length & ~random_chance(words[draw % 4], plan->aggregation_below[level]);
        const vmask here = cce < 0 ? lane_splat_int(-1) : start == cce;
        if (cce >= 0)
            starts[cce] = here;
        start = lane_select_int(here, (start + length + next_length - 1) & -next_length, start);
        length = lane_select_int(here, next_length, length);
    }
}

static void draw_user(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t index)
{
    const struct pucch_user *user = &plan->settings->users[index];
    const enum pucch_format format = plan->settings->pucch.format;
    vuint words[4];
    random_words(stream_of(work->batch, DRAW_PAYLOAD, user->terminal), work->round, words);
    const struct ack_message drawn =
        ack_draw(&user->settings->ack, format == PUCCH_FORMAT_1 ? 0 : pucch_bits(format), words);
    struct pucch_message *message = &work->messages[index];
    message->assigned = user->cce == KEY_UNSET ? lane_splat_int(-1) : work->starts[user->cce];
    message->sending = message->assigned & drawn.present;
    message->symbol = pucch_symbol(format, drawn.bits);
    message->bits = drawn.bits | (format == PUCCH_FORMAT_1 ? 1U : 0U);
    work->paths[index] = path_draw(&user->settings->path, work->batch, user->terminal);
}

/* Over a cell's terminals that have an assignment. */
static vfloat mean_power_db(const struct pucch_plan *plan, const struct pucch_workspace *work,
                            uint32_t cell)
{
    const struct pucch_user *users = plan->settings->users;
    vfloat sum = {0};
    vfloat count = lane_splat(1e-30F);
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        if (plan->users[user].cell != cell ||
            (user > 0 && users[user].terminal == users[user - 1].terminal))
            continue;
        sum += lane_keep(work->messages[user].assigned, work->paths[user].power_db);
        count += lane_keep(work->messages[user].assigned, lane_splat(1.0F));
    }
    return sum / count;
}

static void rotate_users(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t cell)
{
    const struct pucch_rotation *rotation = &plan->settings->pucch.rotation;
    const vfloat mean_db =
        rotation->rule == ROTATION_BY_POWER ? mean_power_db(plan, work, cell) : (vfloat){0};
    for (uint32_t user = 0; user < plan->settings->user_count; user++)
        if (plan->users[user].cell == cell)
            pucch_rotate(rotation, plan->cells[cell]->lte.id, plan->users[user].rotation,
                         work->paths[user].power_db, mean_db, &work->rotations[user]);
}

/* In a batch of consecutive trials the first subframe fixes the others, so the receiver's cell
 * loads each pattern once. */
static const vcomplex *sequence_of(const struct pucch_plan *plan, struct pucch_workspace *work,
                                   uint32_t cell, vint subframes)
{
    const bool kept = cell == 0 && !work->batch.picks;
    const uint32_t first = (uint32_t)subframes[0];
    vcomplex *sequence = work->loaded[kept ? plan->cell_count + first : cell];
    if (!kept || !work->is_loaded[first])
        pucch_load_sequence(&plan->cells[cell]->sequence, subframes, sequence);
    work->is_loaded[first] |= kept;
    return sequence;
}

struct pucch_message *pucch_open(const struct pucch_plan *plan, struct pucch_workspace *work,
                                 struct batch batch, uint32_t round)
{
    work->batch = batch;
    work->round = round;
    vint subframes = batch.picks ? *batch.picks : lane_indices();
    for (uint32_t lane = 0; lane < LANES; lane++)
        subframes[lane] = (int32_t)cell_subframe_in_round(
            &plan->settings->cell, batch.first_trial + (uint32_t)subframes[lane], round);
    for (uint32_t cell = 0; cell < plan->cell_count; cell++) {
        work->sequences[cell] = sequence_of(plan, work, cell, subframes);
        if (plan->cells[cell]->last_cce != KEY_UNSET)
            schedule(plan, batch, round, plan->cells[cell], work->starts);
        for (uint32_t user = 0; user < plan->settings->user_count; user++)
            if (plan->users[user].cell == cell)
                draw_user(plan, work, user);
        rotate_users(plan, work, cell);
    }
    return work->messages;
}

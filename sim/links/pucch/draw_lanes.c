/* What is random about the users of a batch. */
#include "sim/links/pucch/stages_lanes.h"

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

static void draw_user(const struct pucch_plan *plan, struct batch batch, uint32_t round,
                      const struct pucch_user *user, struct user_draw *draw)
{
    const struct user_settings *settings = user->settings;
    const enum pucch_format format = plan->settings->pucch.format;
    vuint words[4];
    random_words(stream_of(batch, DRAW_PAYLOAD, user->terminal), round, words);
    const struct ack_message message =
        ack_draw(&settings->ack, format == PUCCH_FORMAT_1 ? 0 : pucch_bits(format), words);
    draw->bits = message.bits | (format == PUCCH_FORMAT_1 ? 1U : 0U);
    draw->symbol = pucch_symbol(format, draw->bits);
    draw->sending = draw->assigned & message.present;
    draw->path = path_draw(&settings->path, batch, user->terminal);
}

/* Just under the mean, so that rounding does not part users of equal power. */
static vfloat power_threshold(const struct pucch_plan *plan, const struct pucch_workspace *work,
                              uint32_t cell)
{
    if (!isnan(plan->settings->pucch.power_threshold_db))
        return lane_splat((float)plan->settings->pucch.power_threshold_db);
    vfloat sum = {0};
    vfloat count = lane_splat(1e-30F);
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        const struct user_plan *own = &plan->users[user];
        if (own->cell != cell || (user > 0 && own->user->terminal == own[-1].user->terminal))
            continue;
        sum += lane_keep(work->users[user].assigned, work->users[user].path.power_db);
        count += lane_keep(work->users[user].assigned, lane_splat(1.0F));
    }
    return sum / count - 1e-3F;
}

static void choose_turns(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t cell)
{
    const struct pucch_section *pucch = &plan->settings->pucch;
    const bool by_power = pucch->rotation == ROTATION_BY_POWER;
    const vfloat threshold = by_power ? power_threshold(plan, work, cell) : (vfloat){0};
    const int32_t swap = pucch->swap_in_odd_cells && plan->cells[cell]->lte.id % 2 == 1 ? -1 : 0;
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        struct user_draw *draw = &work->users[user];
        const vmask turned =
            by_power ? (draw->path.power_db < threshold) ^ swap : lane_splat_int(-1);
        for (uint32_t slot = 0; plan->users[user].cell == cell && slot < LTE_SLOTS; slot++) {
            draw->turn.on[slot][PUCCH_REFERENCE] = draw->turn.on[slot][PUCCH_DATA] = vc_splat(1.0F);
            draw->turn.on[slot][pucch->rotate] =
                vc_select(turned, vc_splat(plan->users[user].turn[slot]), vc_splat(1.0F));
        }
    }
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

void pucch_draw_users(const struct pucch_plan *plan, struct pucch_workspace *work,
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
        for (uint32_t index = 0; index < plan->settings->user_count; index++) {
            const struct pucch_user *user = plan->users[index].user;
            if (plan->users[index].cell != cell)
                continue;
            work->users[index].assigned =
                user->cce == KEY_UNSET ? lane_splat_int(-1) : work->starts[user->cce];
            draw_user(plan, batch, round, user, &work->users[index]);
        }
        choose_turns(plan, work, cell);
    }
}

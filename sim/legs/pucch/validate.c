/* Checks the leg's keys against each other. */
#include "core/units.h"
#include "sim/legs/pucch/settings.h"

static void check_rotation(enum pucch_rotation_rule rule, const struct checker *checker)
{
    const bool rotates = rule != ROTATION_NONE;
    check_effect(checker, "pucch.rotation_deg", rotates && rule != ROTATION_LTE,
                 "with pucch.rotation none or lte");
    check_effect(checker, "pucch.power_threshold_db", rule == ROTATION_BY_POWER,
                 "without pucch.rotation: by_power");
    check_effect(checker, "pucch.rotate", rotates, "with pucch.rotation: none");
    check_effect(checker, "pucch.swap_in_odd_cells", rotates, "with pucch.rotation: none");
}

/* Summed over the users of the worst resource block. */
static double left_out_by_grid(const struct pucch_settings *settings,
                               const struct path_receiver *receiver)
{
    double by_block[LTE_MOST_PRB] = {0};
    double worst = 0;
    double own = 0;
    for (uint32_t i = 0; i < settings->user_count; i++) {
        const struct pucch_user *user = &settings->users[i];
        const struct pucch_entry *entry = user->settings;
        if (i > 0 && user->terminal == user[-1].terminal)
            continue;
        if (i == 0 || entry != user[-1].settings)
            own = path_leftover(&entry->path, receiver, LTE_RB_SUBCARRIERS) *
                  (1 - entry->ack.dtx_probability);
        double *sum =
            &by_block[pucch_block(&settings->cell.lte, &settings->pucch.config, user->n_pucch)];
        *sum += own;
        worst = fmax(worst, *sum);
    }
    return worst;
}

bool pucch_validate(struct pucch_settings *settings, const struct pucch_terminal *terminal,
                    const struct checker *checker)
{
    static const enum pucch_alphabet alphabets[] = {ALPHABET_ONE, ALPHABET_BPSK, ALPHABET_QPSK};
    const struct pucch_config *config = &settings->pucch.config;
    if (config->n_cs % config->delta_shift != 0)
        return REFUSE(checker, "pucch.n_cs",
                      "pucch.n_cs must be a multiple of pucch.delta_shift (%d), not %d",
                      config->delta_shift, config->n_cs);
    settings->alphabet = terminal ? terminal->alphabet : alphabets[settings->pucch.format];
    settings->selects = terminal && terminal->selects;
    settings->rounds = terminal ? terminal->rounds : 1;
    check_rotation(settings->pucch.rotation.rule, checker);
    check_effect(checker, "cell.sequence_hopping", false, "on the PUCCH");
    const struct path_receiver receiver = {&settings->channel, settings->cell.lte.prefix,
                                           settings->receiver.window_advance_us};
    return channel_validate(&settings->channel, &settings->cell.lte, checker) &&
           receiver_choose(&settings->receiver.choice, pucch_receivers, &pucch_cut_baseline,
                           checker) &&
           pucch_read_users(settings, terminal, checker) &&
           pucch_read_detector(settings, checker) &&
           path_receiver_validate(&receiver, left_out_by_grid(settings, &receiver), checker) &&
           (terminal || pucch_read_importance(settings, checker));
}

/* The PLPs of all frames by their ids, and what each keeps from frame to frame. */
#include <ctype.h>
#include <string.h>

#include "core/units.h"
#include "sim/legs/broadcast/settings.h"

enum { LONGEST_ID = 40, MOST_PLP_KEYS = 32 };

static const struct plp_entry defaults = {
    .layer = PLP_CORE,
    .injection_db = 4,
    .coding = {MODULATION_QPSK, 8.0 / 15, BICM_LONG_BITS, OUTER_BCH},
    .time_interleaver = TI_NONE,
    .ti_blocks = 1,
    .ti_rows = 512,
    .cell_interleaver = true};

struct gathered {
    struct plp_entry values;
    const char *record;                /* the path of its first mention */
    const char *givers[MOST_PLP_KEYS]; /* [key]: that of the record that gave it, or NULL */
};

uint32_t plp_find(const struct broadcast_settings *settings, const char *id)
{
    uint32_t plp = 0;
    while (plp < settings->plp_count && strcmp(settings->ids[plp], id) != 0)
        plp++;
    return plp;
}

const char *plp_id_of(const struct plp_entry *plp, size_t index, struct arena *arena)
{
    const char *id = plp->id ? plp->id : arena_printf(arena, "%zu", index);
    return id ? id : "";
}

/* It becomes part of a metric's name, which is also that of a group in the results file. */
static bool is_usable(const char *id)
{
    bool usable = *id && strlen(id) <= LONGEST_ID && strcmp(id, "reserved") != 0;
    for (; *id; id++)
        usable &= *id != '/' && !iscntrl((unsigned char)*id);
    return usable;
}

static bool gather_record(struct gathered *plp, const struct plp_entry *given, const char *record,
                          const struct checker *checker)
{
    for (const struct key *key = plp_entry_keys; key->name; key++) {
        const char *path = check_key(checker, record, key->name);
        if (key->offset < offsetof(struct plp_entry, layer) || !check_given(checker, path))
            continue;
        const size_t size = key->type == KEY_REAL   ? sizeof(double)
                            : key->type == KEY_FLAG ? sizeof(bool)
                                                    : sizeof(int32_t);
        char *kept = (char *)&plp->values + key->offset;
        const char *value = (const char *)given + key->offset;
        const char **giver = &plp->givers[key - plp_entry_keys];
        if (*giver && memcmp(kept, value, size) != 0)
            return REFUSE(checker, path,
                          "%s differs from %s.%s; from frame to frame a PLP may change only its "
                          "size, start and slicing",
                          path, *giver, key->name);
        /* An injection level also makes its PLP an enhanced one. */
        check_default(checker, path,
                      key->offset > offsetof(struct plp_entry, injection_db) &&
                          memcmp((const char *)&defaults + key->offset, value, size) == 0);
        memcpy(kept, value, size);
        *giver = *giver ? *giver : record;
    }
    return true;
}

static bool gather_list(struct broadcast_settings *settings, struct gathered *plps,
                        struct record_list list, const char *path, const struct checker *checker)
{
    bool listed[MOST_PLPS] = {0};
    for (size_t i = 0; i < list.count; i++) {
        const struct plp_entry *given = (const struct plp_entry *)list.records + i;
        const char *id = plp_id_of(given, i, checker->arena);
        const char *record = check_item(checker, path, i);
        const char *id_path = check_key(checker, record, "id");
        const uint32_t plp = plp_find(settings, id);
        if (!is_usable(id))
            return REFUSE(checker, id_path,
                          "%s must be 1 to %d bytes of text without a slash, and not 'reserved'",
                          id_path, LONGEST_ID);
        if (plp == MOST_PLPS)
            return REFUSE(checker, id_path, "the frames have more than %d different PLPs",
                          MOST_PLPS);
        if (listed[plp])
            return REFUSE(checker, id_path, "%s has two PLPs with the id %s", path, id);
        listed[plp] = true;
        if (plp == settings->plp_count) {
            settings->ids[settings->plp_count++] = id;
            plps[plp] = (struct gathered){defaults, record};
        }
        if (!gather_record(&plps[plp], given, record, checker))
            return false;
    }
    return true;
}

/* The record that gave a key, or NULL. */
static const char *giver_of(const struct gathered *plp, const char *name)
{
    const char *rest = "";
    return plp->givers[key_find(plp_entry_keys, name, &rest) - plp_entry_keys];
}

static const char *path_of(const struct gathered *plp, const char *name,
                           const struct checker *checker)
{
    const char *giver = giver_of(plp, name);
    return check_key(checker, giver ? giver : plp->record, name);
}

static bool read_interleaver(const struct gathered *plp, bool core, const struct checker *checker,
                             struct time_interleaver *interleaver)
{
    const struct plp_entry *values = &plp->values;
    const int32_t rows = values->ti_rows;
    const enum time_interleaver_mode mode = core ? values->time_interleaver : TI_NONE;
    *interleaver = (struct time_interleaver){mode, (uint32_t)values->ti_blocks,
                                             values->cell_interleaver, (uint32_t)rows};
    check_effect(checker, path_of(plp, "time_interleaver", checker), core,
                 "on an enhanced PLP, which follows the core beneath it");
    check_effect(checker, path_of(plp, "ti_blocks", checker), mode == TI_HYBRID,
                 "without the hybrid time interleaver");
    check_effect(checker, path_of(plp, "cell_interleaver", checker), mode == TI_HYBRID,
                 "without the hybrid time interleaver");
    const char *path = path_of(plp, "ti_rows", checker);
    check_effect(checker, path, mode == TI_CONVOLUTIONAL,
                 "without the convolutional time interleaver");
    const bool extended = rows == 1254 || rows == 1448;
    return rows == 512 || rows == 724 || rows == 887 || rows == 1024 ||
           (extended && values->coding.modulation == MODULATION_QPSK) ||
           REFUSE(checker, path, "%s must be 512, 724, 887 or 1024, or with QPSK 1254 or 1448",
                  path);
}

static bool read_plp(struct broadcast_settings *settings, uint32_t id, const struct gathered *plp,
                     const struct checker *checker)
{
    const struct plp_entry *values = &plp->values;
    const bool core =
        giver_of(plp, "layer") ? values->layer == PLP_CORE : !giver_of(plp, "injection_db");
    const char *path = path_of(plp, "injection_db", checker);
    check_effect(checker, path, !core, "on a core PLP");
    if (fmod(values->injection_db, values->injection_db < 5 ? 0.5 : 1) != 0)
        return REFUSE(checker, path, "%s must be a multiple of 0.5 up to 5, or a whole number",
                      path);
    /* Each key is judged where it was given, on top of those found good before it. */
    struct bicm_choice choice = defaults.coding;
    struct plp_format *format = &settings->formats[id];
    const char *givers[] = {giver_of(plp, "modulation"), giver_of(plp, "code_rate"),
                            giver_of(plp, "code_length")};
    for (size_t step = 0; step < COUNT_OF(givers); step++) {
        choice.modulation = values->coding.modulation;
        choice.code_rate = step >= 1 ? values->coding.code_rate : choice.code_rate;
        choice = step == 2 ? values->coding : choice;
        if (!bicm_format_from(choice, givers[step] ? givers[step] : plp->record, checker,
                              &format->coding))
            return false;
    }
    settings->layers[id] = core ? PLP_CORE : PLP_ENHANCED;
    format->block_cells = bicm_cells(format->coding);
    format->injection_db = values->injection_db;
    return read_interleaver(plp, core, checker, &format->interleaver);
}

bool broadcast_read_plps(struct broadcast_settings *settings, const struct checker *checker)
{
    struct gathered plps[MOST_PLPS] = {0};
    const struct frame_settings *frames = settings->frames.records;
    if (!gather_list(settings, plps, settings->plps, "plps", checker))
        return false;
    for (size_t frame = 0; frame < settings->frames.count; frame++)
        if (!gather_list(settings, plps, frames[frame].plps,
                         check_path(checker, "frames", frame, "plps"), checker))
            return false;
    for (uint32_t id = 0; id < settings->plp_count; id++)
        if (!read_plp(settings, id, &plps[id], checker))
            return false;
    return true;
}

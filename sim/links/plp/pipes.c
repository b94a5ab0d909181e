/* The pipes of all frames by their ids, and what each keeps from frame to frame. */
#include <ctype.h>
#include <string.h>

#include "core/units.h"
#include "sim/links/plp/settings.h"

enum { LONGEST_ID = 40, MOST_PIPE_KEYS = 32 };

static const struct pipe_settings defaults = {
    .layer = PLP_CORE,
    .injection_db = 4,
    .coding = {MODULATION_QPSK, 8.0 / 15, BICM_LONG_BITS, OUTER_BCH},
    .time_interleaver = TI_NONE,
    .ti_blocks = 1,
    .ti_rows = 512,
    .cell_interleaver = true};

struct gathered {
    struct pipe_settings values;
    const char *record;                 /* the path of its first mention */
    const char *givers[MOST_PIPE_KEYS]; /* [key]: that of the record that gave it, or NULL */
};

uint32_t plp_find_pipe(const struct plp_settings *settings, const char *id)
{
    uint32_t pipe = 0;
    while (pipe < settings->pipe_count && strcmp(settings->ids[pipe], id) != 0)
        pipe++;
    return pipe;
}

uint32_t plp_first_alike(const struct plp_settings *settings, uint32_t id)
{
    uint32_t first = 0;
    while (memcmp(&settings->codings[first], &settings->codings[id], sizeof *settings->codings) !=
           0)
        first++;
    return first;
}

const char *plp_id_of(const struct pipe_settings *pipe, size_t index, struct arena *arena)
{
    const char *id = pipe->id ? pipe->id : arena_printf(arena, "%zu", index);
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

static bool gather_record(struct gathered *pipe, const struct pipe_settings *given,
                          const char *record, const struct checker *checker)
{
    for (const struct key *key = plp_pipe_keys; key->name; key++) {
        const char *path = check_key(checker, record, key->name);
        if (key->offset < offsetof(struct pipe_settings, layer) || !check_given(checker, path))
            continue;
        const size_t size = key->type == KEY_REAL   ? sizeof(double)
                            : key->type == KEY_FLAG ? sizeof(bool)
                                                    : sizeof(int32_t);
        char *kept = (char *)&pipe->values + key->offset;
        const char *value = (const char *)given + key->offset;
        const char **giver = &pipe->givers[key - plp_pipe_keys];
        if (*giver && memcmp(kept, value, size) != 0)
            return REFUSE(checker, path,
                          "%s differs from %s.%s; from frame to frame a pipe may change only its "
                          "size, start and slicing",
                          path, *giver, key->name);
        /* An injection level also makes its pipe an enhanced one. */
        check_default(checker, path,
                      key->offset > offsetof(struct pipe_settings, injection_db) &&
                          memcmp((const char *)&defaults + key->offset, value, size) == 0);
        memcpy(kept, value, size);
        *giver = *giver ? *giver : record;
    }
    return true;
}

static bool gather_list(struct plp_settings *settings, struct gathered *pipes,
                        struct record_list list, const char *path, const struct checker *checker)
{
    bool listed[PLP_MOST_PIPES] = {0};
    for (size_t i = 0; i < list.count; i++) {
        const struct pipe_settings *given = (const struct pipe_settings *)list.records + i;
        const char *id = plp_id_of(given, i, checker->arena);
        const char *record = check_item(checker, path, i);
        const char *id_path = check_key(checker, record, "id");
        const uint32_t pipe = plp_find_pipe(settings, id);
        if (!is_usable(id))
            return REFUSE(checker, id_path,
                          "%s must be 1 to %d bytes of text without a slash, and not 'reserved'",
                          id_path, LONGEST_ID);
        if (pipe == PLP_MOST_PIPES)
            return REFUSE(checker, id_path, "the frames have more than %d different pipes",
                          PLP_MOST_PIPES);
        if (listed[pipe])
            return REFUSE(checker, id_path, "%s has two pipes with the id %s", path, id);
        listed[pipe] = true;
        if (pipe == settings->pipe_count) {
            settings->ids[settings->pipe_count++] = id;
            pipes[pipe] = (struct gathered){defaults, record};
        }
        if (!gather_record(&pipes[pipe], given, record, checker))
            return false;
    }
    return true;
}

/* The record that gave a key, or NULL. */
static const char *giver_of(const struct gathered *pipe, const char *name)
{
    const char *rest = "";
    return pipe->givers[key_find(plp_pipe_keys, name, &rest) - plp_pipe_keys];
}

static const char *path_of(const struct gathered *pipe, const char *name,
                           const struct checker *checker)
{
    const char *giver = giver_of(pipe, name);
    return check_key(checker, giver ? giver : pipe->record, name);
}

static bool read_interleaver(const struct gathered *pipe, bool core, const struct checker *checker,
                             struct time_interleaver *interleaver)
{
    const struct pipe_settings *values = &pipe->values;
    const int32_t rows = values->ti_rows;
    const enum time_interleaver_mode mode = core ? values->time_interleaver : TI_NONE;
    *interleaver = (struct time_interleaver){mode, (uint32_t)values->ti_blocks,
                                             values->cell_interleaver, (uint32_t)rows};
    check_effect(checker, path_of(pipe, "time_interleaver", checker), core,
                 "on an enhanced pipe, which follows the core beneath it");
    check_effect(checker, path_of(pipe, "ti_blocks", checker), mode == TI_HYBRID,
                 "without the hybrid time interleaver");
    check_effect(checker, path_of(pipe, "cell_interleaver", checker), mode == TI_HYBRID,
                 "without the hybrid time interleaver");
    const char *path = path_of(pipe, "ti_rows", checker);
    check_effect(checker, path, mode == TI_CONVOLUTIONAL,
                 "without the convolutional time interleaver");
    const bool extended = rows == 1254 || rows == 1448;
    return rows == 512 || rows == 724 || rows == 887 || rows == 1024 ||
           (extended && values->coding.modulation == MODULATION_QPSK) ||
           REFUSE(checker, path, "%s must be 512, 724, 887 or 1024, or with QPSK 1254 or 1448",
                  path);
}

static bool read_pipe(struct plp_settings *settings, uint32_t id, const struct gathered *pipe,
                      const struct checker *checker)
{
    const struct pipe_settings *values = &pipe->values;
    const bool core =
        giver_of(pipe, "layer") ? values->layer == PLP_CORE : !giver_of(pipe, "injection_db");
    const char *path = path_of(pipe, "injection_db", checker);
    check_effect(checker, path, !core, "on a core pipe");
    if (fmod(values->injection_db, values->injection_db < 5 ? 0.5 : 1) != 0)
        return REFUSE(checker, path, "%s must be a multiple of 0.5 up to 5, or a whole number",
                      path);
    /* Each key is judged where it was given, on top of those found good before it. */
    struct bicm_choice choice = defaults.coding;
    struct bicm_format *coding = &settings->codings[id];
    const char *givers[] = {giver_of(pipe, "modulation"), giver_of(pipe, "code_rate"),
                            giver_of(pipe, "code_length")};
    for (size_t step = 0; step < COUNT_OF(givers); step++) {
        choice.modulation = values->coding.modulation;
        choice.code_rate = step >= 1 ? values->coding.code_rate : choice.code_rate;
        choice = step == 2 ? values->coding : choice;
        if (!bicm_format_from(choice, givers[step] ? givers[step] : pipe->record, checker, coding))
            return false;
    }
    settings->layers[id] = core ? PLP_CORE : PLP_ENHANCED;
    settings->formats[id] = (struct pipe_format){.block_cells = bicm_cells(*coding),
                                                 .injection_db = values->injection_db};
    return read_interleaver(pipe, core, checker, &settings->formats[id].interleaver);
}

bool plp_read_pipes(struct plp_settings *settings, const struct checker *checker)
{
    struct gathered pipes[PLP_MOST_PIPES] = {0};
    const struct frame_settings *frames = settings->frames.records;
    if (!gather_list(settings, pipes, settings->plps, "plps", checker))
        return false;
    for (size_t frame = 0; frame < settings->frames.count; frame++)
        if (!gather_list(settings, pipes, frames[frame].plps,
                         check_path(checker, "frames", frame, "plps"), checker))
            return false;
    for (uint32_t id = 0; id < settings->pipe_count; id++)
        if (!read_pipe(settings, id, &pipes[id], checker))
            return false;
    return true;
}

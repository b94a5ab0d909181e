#include "sim/scenario/document.h"

#include <string.h>

#include "core/encoding.h"
#include "sim/scenario/bind.h"
#include "sim/scenario/key_synonyms.h"
#include "sim/scenario/numbers.h"
#include "sim/scenario/override.h"
#include "sim/scenario/plot_keys.h"
#include "sim/scenario/rounded.h"
#include "sim/scenario/yaml_load.h"

#define REQUIREMENT(name) #name, .offset = offsetof(struct requirement_settings, name)
static const struct key requirement_keys[] = {
    {REQUIREMENT(metric), .type = KEY_TEXT, .required = true, .help = "The metric's name."},
    {REQUIREMENT(limit), .type = KEY_REAL, .min = 1e-30, .max = 1000, .required = true,
     .help = "The highest rate or mean allowed, or the lowest throughput."},
    {REQUIREMENT(snr_db), .type = KEY_REAL, .unit = "dB", .min = -100, .max = 150,
     .help = "Where on the noise axis the limit holds. At every point unless given."},
    {0},
};

static const char *const sampling_names[] = {"plain", "importance", NULL};

#define FIELD(name) #name, .offset = offsetof(struct common_settings, name)
const struct key common_keys[] = {
    {FIELD(title), .type = KEY_TEXT, .help = "The heading of the table and the figure."},
    {FIELD(link), .type = KEY_TEXT, .required = true, .help = "The kind of experiment."},
    {FIELD(seed), .type = KEY_SEED, .min = 0, .max = 0x1p64, .fallback = "1",
     .help = "Picks all random numbers."},
    {FIELD(sampling), .type = KEY_CHOICE, .choices = sampling_names, .fallback = "plain",
     .help = "importance makes errors common and weights each trial, for rates down to 1e-9 and "
             "beyond. For one pucch user, and for modem without a code."},
    {"sweep", KEY_FREE,
     .help = "The axes: snr_db (or ebn0_db), and any dotted key. Each takes a value, a list or "
             "{from, to, step}. snr_db: auto searches for the targets, and snr_db: waterfall "
             "samples each curve's own range evenly."},
    {"compare", KEY_FREE,
     .help = "Named variants, each a mapping of dotted keys to the values that it changes."},
    {"targets", KEY_FREE,
     .help = "For each metric a rate, or a list of rates, at which to report the required SNR."},
    {FIELD(baseline), .type = KEY_MAPPING,
     .help = "What gains are measured against: a variant's name, or a value for some axes, as in "
             "{modem.rotation_deg: 0}. The first variant unless given."},
    {FIELD(requirements), .type = KEY_RECORDS, .fields = requirement_keys,
     .record_size = sizeof(struct requirement_settings), .most = 16,
     .help = "Limits that the run reports as passed or failed. A variant may change them."},
    {FIELD(stop), .type = KEY_SECTION, .fields = stop_keys},
    {FIELD(plot), .type = KEY_SECTION, .fields = plot_keys},
    {0},
};

static const char *typed_text(const struct scenario_source *source, bool *guessed,
                              struct arena *arena)
{
    struct text typed = {0};
    *guessed = append_decoded(&typed, source->bytes, source->length);
    for (size_t i = 0; i < source->set_count; i++) {
        text_append(&typed, i == 0 ? "\n# --set " : "# --set ");
        struct text set = {0};
        append_decoded(&set, source->sets[i], strlen(source->sets[i]));
        text_append_printable(&typed, text_string(&set));
        text_free(&set);
        text_append(&typed, "\n");
    }
    return text_finish(&typed, arena);
}

bool document_load_sets(const struct scenario_source *source, struct value *sets,
                        struct error *error)
{
    for (size_t i = 0; i < source->set_count; i++) {
        const char *set = source->sets[i];
        const char *equals = strchr(set, '=');
        const char *name = arena_printf(sets->arena, "--set %s", set);
        struct text key = {0};
        append_decoded(&key, set, strcspn(set, "="));
        const char *path = text_finish(&key, sets->arena);
        if (!name || !path)
            return FAIL_MEMORY(error);
        if (!equals || !equals[1])
            return FAIL(error, ERROR_INPUT,
                        "%s: expected KEY=VALUE, such as channel.profile=etu (null restores a "
                        "default)",
                        name);
        /* The key is checked as YAML too, which keeps control characters out. */
        const struct value *value =
            yaml_load(path, strlen(path), name, false, sets->arena, error)
                ? yaml_load(equals + 1, strlen(equals + 1), name, false, sets->arena, error)
                : NULL;
        if (!value)
            return false;
        if (!value_add_copy(sets, path, value))
            return FAIL_MEMORY(error);
    }
    return true;
}

static bool choose_link(struct document *document, const struct vocabulary *links,
                        const struct value *sets, struct error *error)
{
    const struct value *name = value_get(document->tree, "link");
    VALUE_EACH (set, sets)
        name = strcmp(set->key, "link") == 0 ? set : name;
    const char *names[KEY_MOST_CHOICES + 1] = {0};
    for (size_t i = 0; links[i].name; i++) {
        names[i] = links[i].name;
        document->link = &links[i];
        if (name && name->kind == VALUE_TEXT && strcasecmp(name->text, names[i]) == 0)
            return true;
    }
    const struct key key = {"link", KEY_CHOICE, .choices = names};
    const struct binder binder = {.error = error};
    if (name) {
        bind_refuse(&binder, &key, "link", name);
        return false;
    }
    struct text choices = {0};
    text_append_choices(&choices, names);
    origin_record(error, document->tree->origin, "the key 'link' is required: %s",
                  text_string(&choices));
    text_free(&choices);
    return false;
}

/* "channel.profile: etu" at the top level means the same as the nested form. */
static bool nest_dotted_keys(struct document *document, struct error *error)
{
    for (struct value *entry = document->tree->first, *next = NULL; entry; entry = next) {
        next = entry->next;
        if (!strchr(entry->key, '.'))
            continue;
        const struct value *earlier = NULL;
        value_remove(document->tree, entry);
        if (value_at(document->tree, entry->key, &earlier))
            return FAIL_AT(error, entry->key_origin,
                           "the key '%s' is repeated (also on line %u); give each key once",
                           entry->key, earlier->key_origin.line);
        if (!override_apply(document->tree, document->keys, entry->key, entry, entry->key_origin,
                            error))
            return false;
    }
    return true;
}

/* An automatic sweep needs room for trials that a list of points would not. */
static bool note_automatic_sweep(struct document *document, struct error *error)
{
    const struct value *found = NULL;
    VALUE_EACH (axis, value_get(document->tree, "sweep"))
        if (axis->kind == VALUE_TEXT && axis->key &&
            (strcasecmp(axis->text, "auto") == 0 || strcasecmp(axis->text, "waterfall") == 0) &&
            (strcmp(axis->key, "snr_db") == 0 || strcmp(axis->key, "ebn0_db") == 0))
            found = axis;
    const struct value *nearest = NULL;
    document->searched = found ? found->key : NULL;
    document->is_waterfall = found && strcasecmp(found->text, "waterfall") == 0;
    if (!found || document->is_waterfall || value_at(document->tree, "stop.max_trials", &nearest))
        return true;
    const struct value *most =
        yaml_load("1e8", 3, "stop.max_trials", false, document->tree->arena, error);
    return most && override_apply(document->tree, document->keys, "stop.max_trials", most,
                                  found->origin, error);
}

bool document_load(const struct scenario_source *source, const struct vocabulary *links,
                   struct arena *arena, struct document *document, struct error *error)
{
    char found[80];
    struct value *tree = yaml_load(source->bytes, source->length, source->name, true, arena, error);
    if (!tree)
        return false;
    if (tree->kind != VALUE_MAP)
        return FAIL_AT(error, tree->origin,
                       "a scenario is a mapping of keys such as 'link: pucch', but this holds %s",
                       value_describe(tree, found));
    *document = (struct document){.tree = tree, .source = source};
    document->typed = typed_text(source, &document->guessed_encoding, arena);
    struct value *sets = value_new(arena, VALUE_MAP);
    if (!sets || !document->typed)
        return FAIL_MEMORY(error);
    if (!document_load_sets(source, sets, error) || !choose_link(document, links, sets, error))
        return false;
    document->keys =
        key_table_join(common_keys, document->link->keys, sizeof(struct common_settings), arena);
    if (!document->keys)
        return FAIL_MEMORY(error);
    if (!replace_synonyms(document, sets, error) || !nest_dotted_keys(document, error))
        return false;
    VALUE_EACH (set, sets)
        if (!override_apply(tree, document->keys, set->key, set, set->origin, error))
            return false;
    if (source->rounded)
        round_scenario(tree);
    return note_automatic_sweep(document, error);
}

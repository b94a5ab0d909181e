#include "sim/scenario/plot_keys.h"

#include <string.h>

#include "results/axis.h"
#include "results/throughput.h"
#include "sim/scenario/bind.h"
#include "sim/scenario/document.h"
#include "sim/scenario/override.h"
#include "sim/scenario/yaml_load.h"

static const char *const kind_names[] = {"auto", "curves", "required", "gain", "heatmap", NULL};
static const char *const style_names[] = {"screen", "ieee", "ieee_wide", "slides", NULL};
static const char *const scale_names[] = {"auto", "linear", "log", NULL};
static const char *const place_names[] = {"below",       "above",        "right",
                                          "none",        "top_left",     "top_right",
                                          "bottom_left", "bottom_right", NULL};

#define AT(member) offsetof(struct plot_settings, member)
#define LABEL_KEY(key, member, which) \
    .name = (key), KEY_TEXT, AT(member), .help = "The label of the " which " scale."
#define RANGE_KEY(key, member)                                                  \
    .name = (key), KEY_REALS, AT(member), .min = -1e30, .max = 1e30, .most = 2, \
    .help =                                                                     \
        "Its two ends. Unless given, all panels of one quantity share a range that holds them."
#define SCALE_KEY(key, member)                                                         \
    .name = (key), KEY_CHOICE, AT(member), .choices = scale_names, .fallback = "auto", \
    .help = "auto is logarithmic for rates, and for values that span decades."

const struct key plot_keys[] = {
    {"kind", KEY_CHOICE, AT(kind), .choices = kind_names, .fallback = "auto",
     .help =
         "Metrics along an axis; the required SNR or the gain along one; or a heat map over two. "
         "auto is required for an automatic sweep with another numeric axis, and else curves."},
    {"metrics", KEY_NAMES, AT(metrics), .most = 12,
     .help = "The metrics of the figure, one panel each."},
    {"x", KEY_TEXT, AT(x),
     .help = "The sweep axis to plot along, or variant. The SNR unless that has a single value or "
             "is searched along."},
    {"y", KEY_TEXT, AT(y), .help = "The second axis of a heat map."},
    {"select", KEY_MAPPING, AT(select),
     .help = "For an axis, or for variant, the value or the list of values to draw."},
    {"colour_by", KEY_TEXT, AT(colour_by),
     .help = "Where two things tell the curves apart, the axis that takes the colour. The one with "
             "more values unless given."},
    {"labels", KEY_MAPPING, AT(labels),
     .help = "Your own words for a variant, an axis, an AXIS=VALUE or a metric."},
    {"style", KEY_CHOICE, AT(page.style), .choices = style_names, .fallback = "screen",
     .help = "ieee is one column of a journal, 3.5 in wide, and ieee_wide two; neither has a title "
             "or a footnote."},
    {"width_in", KEY_REAL, AT(page.width_in), .min = 1, .max = 50,
     .help = "In inches, in place of the style's. The text keeps its size."},
    {"height_in", KEY_REAL, AT(page.height_in), .min = 1, .max = 100,
     .help = "In inches. Unless given, it grows with the panels and the legend."},
    {"columns", KEY_INTEGER, AT(page.columns), .min = 1, .max = 12, .help = "Panels side by side."},
    {"legend", KEY_CHOICE, AT(page.legend), .choices = place_names, .fallback = "below",
     .help = "Its place. The corners are those of the first panel."},
    {LABEL_KEY("x_label", x_scale.label, "horizontal")},
    {RANGE_KEY("x_range", x_scale.range)},
    {SCALE_KEY("x_scale", x_scale.scale)},
    {LABEL_KEY("y_label", y_scale.label, "vertical")},
    {RANGE_KEY("y_range", y_scale.range)},
    {SCALE_KEY("y_scale", y_scale.scale)},
    {LABEL_KEY("colour_label", colour_scale.label, "heat map's colour")},
    {RANGE_KEY("colour_range", colour_scale.range)},
    {SCALE_KEY("colour_scale", colour_scale.scale)},
    {0},
};

struct redrawing {
    const char *title;
    const struct value *baseline;
    struct plot_settings plot;
};

static const struct key redrawing_keys[] = {
    {"title", KEY_TEXT, offsetof(struct redrawing, title)},
    {"baseline", KEY_MAPPING, offsetof(struct redrawing, baseline)},
    {"plot", KEY_SECTION, offsetof(struct redrawing, plot), .fields = plot_keys},
    {0},
};

static bool apply_sets(struct value *tree, size_t count, const char *const *sets,
                       bool *has_baseline, struct error *error)
{
    struct value *changes = value_new(tree->arena, VALUE_MAP);
    if (!changes)
        return FAIL_MEMORY(error);
    if (!document_load_sets(&(struct scenario_source){.set_count = count, .sets = sets}, changes,
                            error))
        return false;
    VALUE_EACH (change, changes) {
        bool is_allowed = false;
        for (const struct key *key = redrawing_keys; key->name; key++)
            is_allowed |= paths_overlap(key->name, change->key);
        if (!is_allowed)
            return FAIL_AT(error, change->origin,
                           "stored results take only title, baseline and the keys below plot; "
                           "for %.80s, run the scenario again",
                           change->key);
        *has_baseline |= paths_overlap("baseline", change->key);
        if (!override_apply(tree, redrawing_keys, change->key, change, change->origin, error))
            return false;
    }
    return true;
}

bool plot_settings_load(struct results *results, size_t set_count, const char *const *sets,
                        struct arena *arena, struct plot_settings *settings, struct error *error)
{
    /* A file whose scenario another program has spoilt still gets the default figure. */
    struct error ignored;
    const struct value *stored =
        yaml_load(results->scenario_resolved, strlen(results->scenario_resolved),
                  "the stored scenario", true, arena, &ignored);
    struct value *tree = value_new(arena, VALUE_MAP);
    struct value *resolved = value_new(arena, VALUE_MAP);
    for (const struct key *key = redrawing_keys + 1; key->name; key++)
        if (value_get(stored, key->name))
            value_add_copy(tree, key->name, value_get(stored, key->name));
    if (!tree || !resolved || !throughput_add_metrics(results, arena))
        return FAIL_MEMORY(error);
    /* The results themselves know which metrics their scenario chose. */
    struct value *plot = value_get(tree, "plot");
    const bool chose_metrics = value_get(plot, "metrics") != NULL;
    if (chose_metrics)
        value_remove(plot, value_get(plot, "metrics"));
    struct redrawing redrawing = {0};
    bool has_baseline = false;
    if (!apply_sets(tree, set_count, sets, &has_baseline, error) ||
        !bind_settings(&(struct binder){redrawing_keys, arena, error}, tree, &redrawing, resolved))
        return false;
    *settings = redrawing.plot;
    settings->chose_metrics = chose_metrics;
    results->title = redrawing.title ? redrawing.title : results->title;
    return !has_baseline || baseline_choose(results, redrawing.baseline, error);
}

#include "sim/engine/study_warnings.h"

#include <string.h>

#include "sim/scenario/numbers.h"
#include "sim/scenario/unit_doubts.h"

static bool is_set_option(const struct scenario_source *source, const char *path)
{
    bool found = false;
    for (size_t i = 0; i < source->set_count; i++)
        found |= strncmp(source->sets[i], path, strlen(path)) == 0 &&
                 source->sets[i][strlen(path)] == '=';
    return found;
}

/* A --set is reported even if it gives the default. */
static void warn_of_override(const struct study *study, const char *path, const char *reason,
                             const struct checker *checker)
{
    if (is_set_option(&study->source, path))
        check_warn(checker, path, "%s has no effect, because %s", path, reason);
    else if (check_changed(checker, path))
        check_warn(checker, path, "%s has no effect here, because %s", path, reason);
}

static void warn_of_overrides(const struct study *study, const struct dimensions *dimensions,
                              const struct checker *checker)
{
    VALUE_EACH (axis, dimensions->sweep)
        warn_of_override(study, axis->key, "the sweep sets it", checker);
    VALUE_EACH (change, value_first(dimensions->variants)) {
        bool in_every_variant = true;
        VALUE_EACH (variant, dimensions->variants)
            in_every_variant &= value_get(variant, change->key) != NULL;
        if (in_every_variant)
            warn_of_override(study, change->key, "every variant sets it", checker);
    }
}

static void warn_of_unused_snr(const struct study *study, const struct checker *checker)
{
    const struct results *results = &study->results;
    if (results->noise_axis == NO_AXIS) {
        if (value_first(value_get(checker->scenario, "targets")))
            check_warn(checker, "targets",
                       "targets has no effect without sweep.snr_db, except on the figure");
        for (size_t i = 0; i < results->requirement_count; i++)
            if (!isnan(results->requirements[i].snr_db))
                check_warn(checker, "requirements",
                           "a requirement's snr_db has no effect without sweep.snr_db");
        return;
    }
    for (size_t curve = 0; curve < study->curve_count; curve++)
        if (!study->curves[curve].facts.noiseless)
            return;
    check_warn(checker, "sweep.snr_db",
               "sweep.snr_db has no effect, because these settings have no noise");
}

static void warn_of_swapped_ranges(const struct value *value, const struct checker *checker)
{
    if (range_looks_swapped(value))
        check_warn(checker, "sweep", "%.40s is read as FROM:STEP:TO, with the step in the middle",
                   value->text);
    VALUE_EACH (item, value)
        warn_of_swapped_ranges(item, checker);
}

static void warn_of_noise_unit(const struct results *results, const struct checker *checker)
{
    if (results->noise_axis == NO_AXIS || results->planned)
        return;
    const struct axis *axis = &results->axes[results->noise_axis];
    const struct key key = {axis->name, KEY_REAL, .unit = "dB", .min = -100, .max = 150};
    unit_warn_of(&key, check_key(checker, "sweep", axis->name),
                 (struct number_list){axis->count, axis->numbers}, checker);
}

static void drop_withdrawn(struct warning **link)
{
    while (*link)
        if ((*link)->withdrawn)
            *link = (*link)->next;
        else
            link = &(*link)->next;
}

void study_warn(const struct study *study, const struct dimensions *dimensions,
                const struct checker *checker)
{
    warn_of_overrides(study, dimensions, checker);
    warn_of_unused_snr(study, checker);
    if (!study->is_waterfall)
        warn_of_noise_unit(&study->results, checker);
    if (study->source.rounded)
        check_warn(
            checker, "sweep",
            "the results file was begun by a release that rounded this scenario's ranges or "
            "seeds, and continues with those values; --fresh starts again with the exact ones");
    if (value_get(checker->scenario, "sweep"))
        warn_of_swapped_ranges(value_get(checker->scenario, "sweep"), checker);
    drop_withdrawn(checker->warnings);
}

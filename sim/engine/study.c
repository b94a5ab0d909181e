#include "sim/engine/study.h"

#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/memory.h"
#include "core/units.h"
#include "phy/receiver.h"
#include "plots/view.h"
#include "results/axis.h"
#include "results/own_receivers.h"
#include "results/store.h"
#include "sim/engine/links.h"
#include "sim/engine/study_blame.h"
#include "sim/engine/study_metrics.h"
#include "sim/engine/study_warnings.h"
#include "sim/engine/waterfall.h"
#include "sim/scenario/axes.h"
#include "sim/scenario/bind.h"
#include "sim/scenario/override.h"
#include "sim/scenario/rounded.h"
#include "sim/scenario/shorthand.h"
#include "sim/scenario/unit_doubts.h"
#include "sim/scenario/yaml_load.h"
#include "sim/version.h"

static const double most_settings_bytes = 2e9; /* of all curves */

struct builder {
    struct document document;
    const struct link *link;
    struct dimensions dimensions;
    enum study_purpose purpose;
    struct study *study;
    const char **identities; /* [curve] */
    struct arena *arena;
    struct error *error;
};

static struct common_settings *new_settings(const struct builder *builder)
{
    return arena_array(builder->arena, 1,
                       sizeof(struct common_settings) + builder->link->settings_size);
}

/* The lines of `changes` that bear on the trials themselves. */
static const char *identity_of(const char *changes, const struct value *defaults,
                               const struct link *link, const struct receiver *own,
                               struct arena *arena)
{
    static const char *const aside[] = {"title:", "link:", "stop.", "plot.", "requirements"};
    struct text identity = {0};
    text_printf(&identity, "link: %s\n", link->name);
    for (size_t length = 0; *changes; changes += length) {
        length = strcspn(changes, "\n") + 1;
        bool kept = true;
        for (size_t i = 0; i < COUNT_OF(aside); i++)
            kept &= strncmp(changes, aside[i], strlen(aside[i])) != 0;
        VALUE_EACH (path, defaults) {
            const size_t end = strlen(path->key);
            kept &= strncmp(changes, path->key, end) != 0 ||
                    (changes[end] != ':' && changes[end] != '.');
        }
        if (kept)
            text_append_bytes(&identity, changes, length);
    }
    if (own)
        own_receiver_line(own->part.name, own->version ? own->version : "", own->genie, &identity);
    return text_finish(&identity, arena);
}

static double highest_on_noise_axis(const struct results *results)
{
    double highest = NAN;
    for (size_t i = 0;
         results->noise_axis != NO_AXIS && i < results->axes[results->noise_axis].count; i++)
        highest = fmax(highest, results->axes[results->noise_axis].numbers[i]);
    return highest;
}

static bool is_per_bit(const struct results *results)
{
    return results_axis(results, "ebn0_db") != NO_AXIS;
}

static bool set_snr(const struct builder *builder, const struct checker *checker,
                    struct curve *curve)
{
    const struct results *results = &builder->study->results;
    double *snr_db = ARENA_NEW(builder->arena, double, study_steps(builder->study));
    if (!snr_db)
        return FAIL_MEMORY(builder->error);
    curve->snr_db = snr_db;
    if (results->noise_axis == NO_AXIS) {
        snr_db[0] = STUDY_QUIET_SNR_DB;
        return builder->purpose == STUDY_TO_INSPECT || curve->facts.noiseless ||
               REFUSE(checker, "sweep",
                      "sweep.snr_db is required: a value, a list or {from: A, to: B, step: C}");
    }
    const struct axis *axis = &results->axes[results->noise_axis];
    const bool per_bit = is_per_bit(results);
    if (per_bit && curve->facts.payload_bits_per_symbol == 0)
        return REFUSE(checker, "sweep.ebn0_db", "link %s sweeps snr_db, not ebn0_db",
                      builder->link->name);
    for (size_t i = 0; i < axis->count; i++)
        snr_db[i] =
            axis->numbers[i] + (per_bit ? power_to_db(curve->facts.payload_bits_per_symbol) : 0);
    return true;
}

static bool bind_curve(const struct builder *builder, size_t index, double highest_snr_db,
                       struct value *defaults, struct text *changes)
{
    struct arena *scratch = defaults->arena;
    struct study *study = builder->study;
    const struct document *document = &builder->document;
    struct value *tree = value_copy(scratch, document->tree);
    struct common_settings *common = new_settings(builder);
    if (!tree || !common)
        return FAIL_MEMORY(builder->error);
    const struct binder binder = {document->keys,
                                  builder->arena,
                                  builder->error,
                                  false,
                                  changes,
                                  &(size_t){0},
                                  value_new(scratch, VALUE_MAP)};
    struct value *resolved = value_new(scratch, VALUE_MAP);
    struct curve *curve = &study->curves[index];
    *curve = (struct curve){.common = common, .settings = common + 1};
    if (!dimensions_apply(&builder->dimensions, &study->results, study_point(study, index, 0),
                          document->keys, tree, builder->error) ||
        !expand_profile(tree, builder->error) || !bind_settings(&binder, tree, common, resolved))
        return false;
    if (changes->failed)
        return FAIL_MEMORY(builder->error);
    const struct checker checker = {tree,
                                    text_string(changes),
                                    highest_snr_db,
                                    builder->purpose == STUDY_TO_RUN,
                                    &study->warnings,
                                    builder->arena,
                                    builder->error,
                                    defaults,
                                    document->searched && !document->is_waterfall,
                                    common->sampling == SAMPLING_IMPORTANCE,
                                    document->source->receivers,
                                    &curve->own_receiver};
    VALUE_EACH (doubt, binder.doubts)
        check_warn(&checker, doubt->key, "%s", doubt->text);
    unit_warn(document->keys, resolved, &checker);
    return stop_rule_validate(&common->stop, &checker) &&
           builder->link->validate(common + 1, &checker, &curve->facts) &&
           set_snr(builder, &checker, curve) &&
           (curve->facts.weighted == checker.importance ||
            REFUSE(&checker, "sampling",
                   "link %s has no importance sampling; that is for one pucch user, and for modem "
                   "without a code",
                   document->link->name));
}

static bool build_curve(const struct builder *builder, size_t index, double highest_snr_db)
{
    struct arena scratch = {0};
    struct text changes = {0};
    struct value *defaults = value_new(&scratch, VALUE_MAP);
    const bool bound = (defaults || FAIL_MEMORY(builder->error)) &&
                       bind_curve(builder, index, highest_snr_db, defaults, &changes) &&
                       (!scratch.failed || FAIL_MEMORY(builder->error));
    if (bound)
        builder->identities[index] =
            identity_of(text_string(&changes), defaults, builder->link,
                        builder->study->curves[index].own_receiver, builder->arena);
    text_free(&changes);
    arena_free(&scratch);
    return bound && (!builder->arena->failed || FAIL_MEMORY(builder->error));
}

/* If curves change the profile, ETU70's Doppler shift must go with it in the resolved scenario too.
 */
static void keep_shorthand(const struct builder *builder, struct value *resolved)
{
    bool varied = value_get(builder->dimensions.sweep, "channel.profile") != NULL;
    VALUE_EACH (variant, builder->dimensions.variants)
        varied |= value_get(variant, "channel.profile") != NULL;
    const struct value *typed = value_get(builder->document.tree, "channel");
    struct value *channel = value_get(resolved, "channel");
    struct value *profile = value_get(channel, "profile");
    if (varied && profile && !value_get(typed, "doppler_hz") &&
        !same_name(profile->text, value_get(typed, "profile")->text)) {
        profile->text = value_get(typed, "profile")->text;
        value_remove(channel, value_get(channel, "doppler_hz"));
    }
}

/* The resolved scenario can hold it only if all curves agree on it. */
static void show_implied_default(const struct study *study, struct value *resolved)
{
    const struct implied_default *implied = &study->curves[0].facts.implied;
    for (size_t curve = 1; curve < study->curve_count; curve++)
        if (study->curves[curve].facts.implied.value != implied->value)
            return;
    struct value *section = implied->key ? value_get(resolved, implied->section) : NULL;
    if (section && !value_get(section, implied->key))
        value_add_integer(section, implied->key, implied->value);
}

static bool resolve(const struct builder *builder, struct value *resolved)
{
    struct study *study = builder->study;
    struct value *sweep = value_add(resolved, "sweep", VALUE_MAP);
    size_t a = 0;
    VALUE_EACH (values, builder->dimensions.sweep) {
        const struct axis *axis = &study->results.axes[a++];
        if (builder->document.searched && strcmp(axis->name, builder->document.searched) == 0) {
            value_add_text(sweep, axis->name, study->is_waterfall ? "waterfall" : "auto");
            continue;
        }
        struct value *list = axis->numbers ? value_add(sweep, axis->name, VALUE_LIST)
                                           : value_add_copy(sweep, axis->name, values);
        for (size_t i = 0; axis->numbers && i < axis->count; i++)
            value_add_real(list, NULL, axis->numbers[i]);
    }
    value_add_copy(resolved, "compare", builder->dimensions.variants);
    struct value *targets = value_add(resolved, "targets", VALUE_MAP);
    for (size_t m = 0; m < study->results.metric_count; m++) {
        const struct metric *metric = &study->results.metrics[m];
        struct value *list =
            metric->target_count ? value_add(targets, metric->name, VALUE_LIST) : NULL;
        for (size_t i = 0; i < metric->target_count; i++)
            value_add_real(list, NULL, metric->targets[i]);
    }
    study->resolved = resolved;
    struct text text = {0};
    text_append(&text, study->source.rounded ? ROUNDED_NOTE : "");
    value_write_yaml(resolved, &text);
    study->results.scenario_resolved = text_finish(&text, builder->arena);
    return !builder->arena->failed || FAIL_MEMORY(builder->error);
}

/* From the first curve, so that a study which is too large is refused before it fills the memory.
 */
static bool check_size(const struct builder *builder, size_t curve_bytes)
{
    const struct study *study = builder->study;
    const struct value *sweep = value_get(builder->document.tree, "sweep");
    const struct origin origin = (sweep ? sweep : builder->document.tree)->key_origin;
    size_t metrics = 0;
    for (size_t m = 0; m < study->curves[0].facts.metric_count; m++)
        metrics += study->curves[0].facts.metrics[m].measured;
    if (metrics * study->results.point_count > RESULTS_MOST_TALLIES)
        return FAIL_AT(builder->error, origin,
                       "%zu points times %zu metrics exceed the limit of %d",
                       study->results.point_count, metrics, RESULTS_MOST_TALLIES);
    const double bytes = (double)curve_bytes * (double)study->curve_count;
    if (bytes > most_settings_bytes)
        return FAIL_AT(
            builder->error, origin,
            "the settings of %zu such curves need about %.1f GB of memory; the limit is %.0f GB",
            study->curve_count, bytes / 1e9, most_settings_bytes / 1e9);
    struct error cause;
    return memory_check(bytes + store_results_bytes(study->results.point_count, metrics), NULL,
                        "holding this study", &cause) ||
           FAIL_AT(builder->error, origin, "%s", cause.message);
}

/* Builds a curve without warnings, and keeps only the numbers among its facts. */
static bool try_curve(const struct builder *builder, size_t curve, struct error *error)
{
    struct arena arena = {0};
    struct study study = *builder->study;
    struct builder other = *builder;
    study.warnings = NULL;
    other.study = &study;
    other.arena = &arena;
    other.error = error;
    const bool built = build_curve(&other, curve, highest_on_noise_axis(&study.results));
    arena_free(&arena);
    return built;
}

/* A link needs it for its warnings, and only the link can tell the SNR that an Eb/N0 stands for. */
static double highest_snr_of(const struct builder *builder, size_t curve)
{
    const struct study *study = builder->study;
    const double highest = highest_on_noise_axis(&study->results);
    struct error ignored;
    return is_per_bit(&study->results) && try_curve(builder, curve, &ignored)
               ? highest + power_to_db(study->curves[curve].facts.payload_bits_per_symbol)
               : highest;
}

/* After the first curve has failed: whether the fault is the scenario's, and not that curve's. */
static bool all_fail_alike(const struct builder *builder)
{
    enum { MOST_TRIED = 256 };
    bool alike = builder->study->curve_count <= MOST_TRIED;
    for (size_t curve = 1; alike && curve < builder->study->curve_count; curve++) {
        struct error error;
        alike = !try_curve(builder, curve, &error) &&
                strcmp(error.message, builder->error->message) == 0;
    }
    return alike;
}

static bool build_curves(struct builder *builder)
{
    struct study *study = builder->study;
    if (!dimensions_load(&builder->document, builder->arena, &builder->dimensions, &study->results,
                         builder->error))
        return false;
    if (study->link->snr_definition && !is_per_bit(&study->results))
        study->results.snr_definition = study->link->snr_definition;
    study->curve_count = results_line_count(&study->results, study->results.noise_axis);
    study->curves = ARENA_NEW(builder->arena, struct curve, study->curve_count);
    builder->identities = ARENA_NEW(builder->arena, const char *, study->curve_count);
    if (!study->curves || !builder->identities)
        return FAIL_MEMORY(builder->error);
    struct warning **unseen = &study->warnings;
    for (size_t curve = 0; curve < study->curve_count; curve++) {
        const size_t bytes_before = builder->arena->bytes;
        if (!build_curve(builder, curve, highest_snr_of(builder, curve))) {
            if (curve > 0 || !all_fail_alike(builder))
                study_blame_curve(study, curve, builder->error);
            return false;
        }
        study_blame_warnings(study, curve, *unseen, builder->arena);
        while (*unseen)
            unseen = &(*unseen)->next;
        if (curve == 0 && !check_size(builder, builder->arena->bytes - bytes_before))
            return false;
    }
    return true;
}

static bool prepare_search(struct study *study, const struct checker *checker)
{
    struct results *results = &study->results;
    size_t example = 0;
    while (example + 1 < results->metric_count &&
           (results->metrics[example].mean || !results->metrics[example].plotted))
        example++;
    bool has_goal = false;
    for (size_t m = 0; m < results->metric_count; m++)
        has_goal |= results->metrics[m].target_count > 0;
    for (size_t i = 0; i < results->requirement_count; i++)
        has_goal |= !isnan(results->requirements[i].snr_db);
    if (!has_goal)
        return REFUSE(checker, "sweep",
                      "an automatic sweep needs a rate to search for, such as targets: {%s: 1e-3}",
                      results->metrics[example].name);
    results->planned = ARENA_NEW(checker->arena, uint64_t, results->point_count);
    return results->planned || FAIL_MEMORY(checker->error);
}

/* The keys that change only how the results are read and drawn. */
static bool prepare_reading(struct study *study, const struct common_settings *base,
                            const struct checker *checker)
{
    struct arena scratch = {0};
    struct view view;
    struct error cause;
    study->plot = &base->plot;
    if (!baseline_choose(&study->results, base->baseline, &cause))
        return REFUSE(checker, "baseline", "%s", cause.message);
    const bool fits = view_init(&view, &study->results, &base->plot, true, &scratch, &cause);
    if (fits && !view_uses_labels(&view, &cause))
        check_warn(checker, "plot.labels", "%s", cause.message);
    arena_free(&scratch);
    if (fits)
        return true;
    /* A message that starts with a key is placed there. */
    char path[KEY_LONGEST_PATH];
    snprintf(path, sizeof path, "%.*s", (int)strcspn(cause.message, " :"), cause.message);
    return REFUSE(checker, strncmp(path, "plot.", 5) == 0 ? path : "plot", "%s", cause.message);
}

static void free_arena(void *arena)
{
    arena_free(arena);
}

/* An automatic sweep loads the scenario again, and other ranks load it too. */
static bool keep_source(struct study *study, const struct scenario_source *source,
                        struct arena *arena)
{
    char *bytes = arena_array(arena, source->length + 1, 1);
    const char **sets = ARENA_NEW(arena, const char *, source->set_count);
    study->replacement = ARENA_NEW(arena, struct arena, 1);
    if (!bytes || !sets || !study->replacement)
        return false;
    for (size_t i = 0; i < source->set_count; i++)
        sets[i] = arena_copy_text(arena, source->sets[i]);
    study->source = (struct scenario_source){arena_copy_text(arena, source->name),
                                             memcpy(bytes, source->bytes, source->length),
                                             source->length,
                                             source->set_count,
                                             sets,
                                             .rounded = source->rounded,
                                             .receivers = source->receivers};
    return arena_defer(arena, free_arena, study->replacement) && !arena->failed;
}

void study_replace(struct study *study, const struct study *other, struct arena *arena)
{
    const struct study first = *study;
    arena_free(first.replacement);
    *first.replacement = *arena;
    *arena = (struct arena){0};
    *study = *other;
    study->source = first.source;
    study->replacement = first.replacement;
}

bool study_make_shard(struct study *study, struct shard shard, struct arena *arena,
                      struct error *error)
{
    struct results *results = &study->results;
    if (results->planned || study->is_waterfall)
        return FAIL(
            error, ERROR_INPUT,
            "--shard needs fixed points, but the sweep is automatic; list the SNRs, or use mpirun");
    results->shard = shard;
    results->block_trials = ARENA_NEW(arena, uint64_t, results->point_count);
    for (size_t curve = 0; results->block_trials && curve < study->curve_count; curve++)
        for (size_t step = 0; step < study_steps(study); step++)
            results->block_trials[study_point(study, curve, step)] =
                study->curves[curve].facts.block_trials;
    return results->block_trials || FAIL_MEMORY(error);
}

bool study_load(const struct scenario_source *source, enum study_purpose purpose,
                struct arena *arena, struct study *study, struct error *error)
{
    struct builder builder = {.purpose = purpose, .study = study, .arena = arena, .error = error};
    struct vocabulary vocabularies[KEY_MOST_CHOICES + 1] = {0};
    for (size_t i = 0; links[i]; i++)
        vocabularies[i] = (struct vocabulary){links[i]->name, links[i]->keys, links[i]->metrics};
    if (!document_load(source, vocabularies, arena, &builder.document, error))
        return false;
    builder.link = links[builder.document.link - vocabularies];
    const struct document *document = &builder.document;
    struct common_settings *base = new_settings(&builder);
    struct value *resolved = value_new(arena, VALUE_MAP);
    struct text changed = {0};
    const struct binder binder = {document->keys, arena, error, true, &changed, &(size_t){0}};
    struct value *expanded = value_copy(arena, document->tree);
    if (!base || !expanded)
        return FAIL_MEMORY(error);
    const bool bound =
        expand_profile(expanded, error) && bind_settings(&binder, expanded, base, resolved);
    const char *changes = text_finish(&changed, arena);
    if (!bound)
        return false;
    if (!changes)
        return FAIL_MEMORY(error);

    *study = (struct study){.link = builder.link,
                            .results = {.title = base->title ? base->title : "",
                                        .link = document->link->name,
                                        .program_version = LINKSIM_VERSION,
                                        .scenario = document->typed}};
    const struct checker checker = {document->tree,   changes, NAN,   purpose == STUDY_TO_RUN,
                                    &study->warnings, arena,   error, NULL};
    if (!build_curves(&builder) || !study_lay_out_metrics(study, &base->plot, &checker))
        return false;
    study->is_waterfall = document->is_waterfall;
    for (size_t curve = 0; curve < study->curve_count; curve++)
        study->curves[curve].implied_floor =
            study->is_waterfall ? waterfall_floor(study, curve) : (double)NAN;
    if (document->searched && !study->is_waterfall && !prepare_search(study, &checker))
        return false;
    if (!prepare_reading(study, base, &checker))
        return false;
    if (!keep_source(study, source, arena))
        return FAIL_MEMORY(error);
    study->results.settings = builder.identities;
    study->results.seed = study->curves[0].common->seed;
    study_warn(study, &builder.dimensions, &checker);
    if (document->guessed_encoding)
        check_warn(&checker, "", "this file is not UTF-8, and is read as Windows-1252");
    keep_shorthand(&builder, resolved);
    show_implied_default(study, resolved);
    return resolve(&builder, resolved);
}

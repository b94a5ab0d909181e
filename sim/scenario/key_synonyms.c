#include "sim/scenario/key_synonyms.h"

#include <stdio.h>
#include <string.h>

#include "core/synonyms.h"
#include "sim/scenario/override.h"
#include "sim/scenario/yaml_load.h"

/* What the names at one place of a scenario stand for. */
struct scope {
    enum { SCOPE_OTHER, SCOPE_KEYS, SCOPE_AXES, SCOPE_VARIANTS, SCOPE_METRICS } kind;
    const struct key *keys; /* of SCOPE_KEYS and SCOPE_AXES */
};

static struct scope scope_below(const struct document *document, const struct key *key)
{
    if (key->fields)
        return (struct scope){SCOPE_KEYS, key->fields};
    if (is_among(key->name, "sweep x"))
        return (struct scope){SCOPE_AXES, document->keys};
    if (is_among(key->name, "targets metrics metric"))
        return (struct scope){SCOPE_METRICS};
    return (struct scope){strcmp(key->name, "compare") == 0 ? SCOPE_VARIANTS : SCOPE_OTHER};
}

static const struct key *meant_key(const struct key *keys, const char *word)
{
    for (const struct key *key = keys; key->name; key++)
        if (strcmp(key->name, word) == 0)
            return key;
    for (const struct key *key = keys; key->name; key++)
        if (means(TERM_KEY, word, key->name, UNIT_REQUIRED))
            return key;
    return NULL;
}

/* What follows a dot names a user or a pipe, and stays. */
static void append_metric(const struct vocabulary *link, const char *word, struct text *out)
{
    const char *owner = word + strcspn(word, ".");
    for (size_t m = 0; link->metrics[m].name; m++) {
        char name[KEY_LONGEST_PATH];
        snprintf(name, sizeof name, "%.*s%s", (int)strcspn(link->metrics[m].name, "."),
                 link->metrics[m].name, owner);
        if (means_metric(word, name)) {
            text_append(out, name);
            return;
        }
    }
    text_append(out, word);
}

/* Appends the path's first segment by its own name, and moves the scope below it. Gives the
 * segment's length. */
static size_t append_segment(const struct document *document, const char *path, struct scope *scope,
                             struct text *out)
{
    if (scope->kind == SCOPE_METRICS) {
        append_metric(document->link, path, out);
        *scope = (struct scope){SCOPE_OTHER};
        return strlen(path);
    }
    const size_t length = scope->kind == SCOPE_VARIANTS
                              ? variant_length(value_get(document->tree, "compare"), path)
                              : strcspn(path, ".");
    char word[KEY_LONGEST_PATH];
    snprintf(word, sizeof word, "%.*s", (int)length, path);
    const struct key *key = scope->keys ? meant_key(scope->keys, word) : NULL;
    const char *name = key ? key->name
                       : scope->kind == SCOPE_AXES
                           ? meant_name(TERM_KEY, word, noise_axis_names, UNIT_REQUIRED)
                           : NULL;
    text_append_bytes(out, name ? name : path, name ? strlen(name) : length);
    if (key)
        *scope = scope_below(document, key);
    else if (scope->kind == SCOPE_VARIANTS)
        *scope = (struct scope){SCOPE_KEYS, document->keys};
    else if (!is_index(path, length))
        *scope = (struct scope){SCOPE_OTHER};
    return length;
}

/* The path itself if nothing in it changes, or if memory ran out. */
static const char *own_path(const struct document *document, const char *path, struct scope *scope)
{
    struct text own = {0};
    for (const char *rest = path; *rest; rest++) {
        rest += append_segment(document, rest, scope, &own);
        if (!*rest)
            break;
        text_append(&own, ".");
    }
    const char *kept =
        strcmp(text_string(&own), path) != 0 ? text_finish(&own, document->tree->arena) : NULL;
    text_free(&own);
    return kept ? kept : path;
}

static bool rename_below(const struct document *document, struct value *value, struct scope scope,
                         struct error *error)
{
    if (value->kind == VALUE_TEXT && (scope.kind == SCOPE_METRICS || scope.kind == SCOPE_AXES))
        value->text = own_path(document, value->text, &scope);
    for (struct value *child = value->first; child && scope.kind != SCOPE_OTHER;
         child = child->next) {
        struct scope inner = scope;
        const char *own =
            value->kind == VALUE_MAP ? own_path(document, child->key, &inner) : child->key;
        if (own != child->key && value_get(value, own))
            return FAIL_AT(error, child->key_origin,
                           "'%.80s' means %.80s, which is given too; give each key once",
                           child->key, own);
        child->key = own;
        if (!rename_below(document, child, inner, error))
            return false;
    }
    return true;
}

bool replace_synonyms(const struct document *document, struct value *sets, struct error *error)
{
    const struct scope root = {SCOPE_KEYS, document->keys};
    if (!rename_below(document, document->tree, root, error))
        return false;
    for (struct value *set = sets->first; set; set = set->next) {
        struct scope inner = root;
        set->key = own_path(document, set->key, &inner);
        if (!rename_below(document, set, inner, error))
            return false;
    }
    return !document->tree->arena->failed || FAIL_MEMORY(error);
}

#include "sim/scenario/checker.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sim/scenario/override.h"
#include "sim/scenario/yaml_load.h"

bool check_given(const struct checker *checker, const char *path)
{
    const struct value *nearest = NULL;
    return value_at(checker->scenario, path, &nearest) != NULL;
}

const char *check_path(const struct checker *checker, const char *list, size_t index,
                       const char *key)
{
    return check_key(checker, check_item(checker, list, index), key);
}

const char *check_item(const struct checker *checker, const char *list, size_t index)
{
    const char *path = arena_printf(checker->scenario->arena, "%s.%zu", list, index);
    return path ? path : list;
}

const char *check_key(const struct checker *checker, const char *section, const char *key)
{
    const char *path = arena_printf(checker->scenario->arena, "%s.%s", section, key);
    return path ? path : section;
}

static const struct value *nearest_to(const struct checker *checker, const char *path)
{
    const struct value *nearest = NULL;
    value_at(checker->scenario, path, &nearest);
    return nearest;
}

void check_record(const struct checker *checker, const char *path, const char *format, ...)
{
    char message[sizeof checker->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    origin_record(checker->error, nearest_to(checker, path)->origin, "%s", message);
}

/* The topic is the place and the kind of remark, so that a sweep does not repeat it. */
static struct warning *warning_for(const struct checker *checker, const char *path,
                                   const char *kind, const char *message)
{
    const struct origin origin = nearest_to(checker, path)->key_origin;
    struct error topic;
    origin_record(&topic, origin, "%s %s", path, kind);
    struct warning **link = checker->warnings;
    for (; *link; link = &(*link)->next)
        if (strcmp((*link)->topic, topic.message) == 0)
            return *link;
    struct error located;
    origin_record(&located, origin, "warning: %s", message);
    struct warning *warning = ARENA_NEW(checker->arena, struct warning, 1);
    const struct warning filled = {arena_copy_text(checker->arena, topic.message),
                                   arena_copy_text(checker->arena, located.message), false, NULL};
    if (!warning || checker->arena->failed)
        return NULL;
    *warning = filled;
    *link = warning;
    return warning;
}

void check_warn(const struct checker *checker, const char *path, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    warning_for(checker, path, format, message);
}

bool check_changed(const struct checker *checker, const char *path)
{
    if (!check_given(checker, path))
        return false;
    const size_t length = strlen(path);
    for (const char *line = checker->changes; *line; line += strcspn(line, "\n") + 1)
        if (strncmp(line, path, length) == 0 && (line[length] == ':' || line[length] == '.'))
            return true;
    return false;
}

void check_doubt(const struct checker *checker, const char *path, const char *kind, bool cleared,
                 const char *message)
{
    struct warning *warning = warning_for(checker, path, kind, message);
    if (warning)
        warning->withdrawn |= cleared;
}

void check_effect(const struct checker *checker, const char *path, bool used, const char *reason)
{
    if (!check_changed(checker, path))
        return;
    char message[512];
    snprintf(message, sizeof message, "%s has no effect %s", path, reason);
    check_doubt(checker, path, "", used, message);
}

void check_default(const struct checker *checker, const char *path, bool at_default)
{
    if (at_default && check_given(checker, path))
        value_add(checker->defaults, path, VALUE_NULL);
}

#include "sim/scenario/yaml_load.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <yaml.h>

#include "core/encoding.h"
#include "core/units.h"
#include "sim/scenario/typography.h"

enum { MOST_KEYS = 2000, MOST_ANCHORS = 1000, BYTES_PER_VALUE = 64 /* of a long text */ };

struct anchor {
    const char *name;
    const struct value *value;
    size_t size, depth; /* in values and in levels */
    struct anchor *older;
};

struct loader {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *bytes, *source;
    size_t length, values, anchor_count, deepest;
    bool locate;
    struct anchor *anchors;
    struct arena *arena;
    struct error *error;
};

void origin_record(struct error *error, struct origin origin, const char *format, ...)
{
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (origin.line)
        error_record(error, ERROR_INPUT, "%s:%u:%u: %s", origin.source, origin.line, origin.column,
                     message);
    else
        error_record(error, ERROR_INPUT, "%.200s: %s", origin.source, message);
}

static struct origin origin_of(const struct loader *loader, yaml_mark_t mark)
{
    if (!loader->locate)
        return (struct origin){loader->source, 0, 0};
    return (struct origin){loader->source, (uint32_t)mark.line + 1, (uint32_t)mark.column + 1};
}

static struct origin here(const struct loader *loader)
{
    return origin_of(loader, loader->event.start_mark);
}

static yaml_mark_t mark_at_offset(const struct loader *loader, size_t offset)
{
    yaml_mark_t mark = {0};
    for (size_t i = 0; i < offset && i < loader->length; i++) {
        mark.line += loader->bytes[i] == '\n';
        mark.column = loader->bytes[i] == '\n' ? 0 : mark.column + 1;
    }
    return mark;
}

static bool indented_by_tab(const struct loader *loader, size_t line)
{
    size_t i = 0;
    for (; line > 0 && i < loader->length; i++)
        line -= loader->bytes[i] == '\n';
    while (i < loader->length && loader->bytes[i] == ' ')
        i++;
    return i < loader->length && loader->bytes[i] == '\t';
}

static bool fail_syntax(const struct loader *loader)
{
    const yaml_parser_t *parser = &loader->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return FAIL_MEMORY(loader->error);
    if (parser->error == YAML_READER_ERROR &&
        memmem(loader->bytes, MIN(loader->length, 8), "HDF", 3))
        return FAIL(loader->error, ERROR_INPUT,
                    "%s is an HDF5 file, not a scenario; 'linksim show' prints results",
                    loader->source);
    if (parser->error == YAML_READER_ERROR)
        return FAIL_AT(loader->error,
                       origin_of(loader, mark_at_offset(loader, parser->problem_offset)),
                       "%s; a scenario must be plain text", parser->problem);
    const struct origin origin = origin_of(loader, parser->problem_mark);
    if (indented_by_tab(loader, parser->problem_mark.line))
        return FAIL_AT(loader->error, origin, "a tab in the indentation; YAML needs spaces");
    if (parser->context && loader->locate)
        return FAIL_AT(loader->error, origin, "not valid YAML: %s, %s that starts on line %zu",
                       parser->problem, parser->context, parser->context_mark.line + 1);
    return FAIL_AT(loader->error, origin, "not valid YAML: %s%s", parser->problem,
                   strstr(parser->problem, "mapping values")
                       ? "; check the indentation, and quote text that holds a colon"
                       : "");
}

static bool advance(struct loader *loader)
{
    yaml_event_delete(&loader->event);
    return yaml_parser_parse(&loader->parser, &loader->event) || fail_syntax(loader);
}

static bool within_limits(struct loader *loader, size_t values, size_t depth)
{
    loader->values += values;
    loader->deepest = depth > loader->deepest ? depth : loader->deepest;
    if (depth > YAML_MOST_DEPTH)
        return FAIL_AT(loader->error, here(loader), "nested deeper than the limit of %d levels",
                       YAML_MOST_DEPTH);
    return loader->values <= YAML_MOST_VALUES ||
           FAIL_AT(loader->error, here(loader),
                   "more than the limit of %d values, with aliases expanded", YAML_MOST_VALUES);
}

static bool load_value(struct loader *loader, size_t depth, struct value **out);

static bool load_scalar(struct loader *loader, struct value *value)
{
    const char *text = (const char *)loader->event.data.scalar.value;
    if (strlen(text) != loader->event.data.scalar.length)
        return FAIL_AT(loader->error, here(loader), "text may not hold a zero byte");
    if (loader->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
        (!*text || strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0))
        return true;
    if (!within_limits(loader, loader->event.data.scalar.length / BYTES_PER_VALUE, 0))
        return false;
    value->kind = VALUE_TEXT;
    value->text = arena_copy_text(loader->arena, text);
    return value->text || FAIL_MEMORY(loader->error);
}

static bool is_whole(const struct value *item, bool may_have_sign)
{
    const char *text = item->kind == VALUE_TEXT ? item->text : "";
    text += may_have_sign ? (*text == '-' || *text == '+') + dash_at(text) : 0;
    return *text && !text[strspn(text, "0123456789")];
}

/* [0,5, 1,5] is four numbers to YAML, but was meant as two. [0,5,10] and [0, 5] are in no doubt. */
struct comma_count {
    size_t tight, spaced; /* commas between two digits, and the others */
    bool was_tight, ruled_out;
    const struct value *first_tight;
};

static void count_comma(struct comma_count *commas, const struct value *before,
                        const struct value *item, bool adjoins)
{
    const bool tight = adjoins && is_whole(before, true) && is_whole(item, false);
    commas->ruled_out |= (tight && commas->was_tight) || (adjoins && !tight) ||
                         !is_whole(before, true) || !is_whole(item, true);
    commas->first_tight = commas->first_tight || !tight ? commas->first_tight : before;
    commas->tight += tight;
    commas->spaced += !tight;
    commas->was_tight = tight;
}

static size_t count_of_character(const char *text, char character)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == character;
    return count;
}

/* The comma of [0:0,5:10] or [0 2,5 5], where MATLAB's lists would need none. */
static bool splits_matlab_list(const struct value *before, const struct value *item)
{
    static const char symbols[] = "0123456789 :+-.\u2212";
    if (before->kind != VALUE_TEXT || item->kind != VALUE_TEXT || !*before->text ||
        before->text[strspn(before->text, symbols)] || item->text[strspn(item->text, symbols)] ||
        !isdigit((unsigned char)strchr(before->text, '\0')[-1]) ||
        !isdigit((unsigned char)*item->text))
        return false;
    return strchr(before->text, ' ') || strchr(item->text, ' ') ||
           (count_of_character(before->text, ':') == 1 && count_of_character(item->text, ':') == 1);
}

static bool fail_comma(const struct loader *loader, const struct value *before,
                       const struct value *item)
{
    return FAIL_AT(loader->error, before->origin,
                   "'%.20s,%.20s' may hold one number with a decimal comma, or two; write "
                   "decimals with a point, and a space after each comma",
                   before->text, item->text);
}

static bool load_list(struct loader *loader, size_t depth, struct value *list)
{
    struct comma_count commas = {0};
    list->kind = VALUE_LIST;
    for (size_t end = 0; advance(loader); end = loader->event.end_mark.index) {
        struct value *item = NULL;
        if (loader->event.type == YAML_SEQUENCE_END_EVENT)
            return commas.ruled_out || !commas.tight || !commas.spaced ||
                   fail_comma(loader, commas.first_tight, commas.first_tight->next);
        const bool adjoins = loader->event.start_mark.index == end + 1;
        if (!load_value(loader, depth + 1, &item))
            return false;
        if (list->last && adjoins && splits_matlab_list(list->last, item))
            return fail_comma(loader, list->last, item);
        if (list->last)
            count_comma(&commas, list->last, item, adjoins);
        value_append(list, item);
    }
    return false;
}

static bool add_entry(struct loader *loader, struct value *map, struct value *entry)
{
    const struct value *earlier = value_get(map, entry->key);
    if (entry->kind == VALUE_NULL && strcmp(entry->key, "000") == 0)
        return FAIL_AT(
            loader->error, entry->key_origin,
            "a comma cuts this number in two; write thousands as 1000000, 1_000_000 or 1e6");
    if (earlier)
        return FAIL_AT(loader->error, entry->key_origin,
                       "the key '%s' is repeated (first on line %u); give each key once",
                       entry->key, earlier->key_origin.line ? earlier->key_origin.line : 1);
    if (map->count == MOST_KEYS)
        return FAIL_AT(loader->error, entry->key_origin,
                       "more than the limit of %d keys in one mapping", MOST_KEYS);
    value_append(map, entry);
    return true;
}

/* "<<: *defaults" brings in the keys that the mapping does not have itself. */
static bool merge_into(struct loader *loader, struct value *map, const struct value *from)
{
    if (from->kind != VALUE_LIST && from->kind != VALUE_MAP)
        return FAIL_AT(loader->error, from->origin, "'<<' takes a mapping, or a list of them");
    for (struct value *entry = from->first, *next = NULL; entry; entry = next) {
        next = entry->next;
        entry->next = NULL;
        if (from->kind == VALUE_LIST
                ? !merge_into(loader, map, entry)
                : !value_get(map, entry->key) && !add_entry(loader, map, entry))
            return false;
    }
    return true;
}

static bool load_map(struct loader *loader, size_t depth, struct value *map)
{
    map->kind = VALUE_MAP;
    while (advance(loader)) {
        if (loader->event.type == YAML_MAPPING_END_EVENT) {
            const struct value *merged = value_get(map, "<<");
            value_remove(map, merged);
            return !merged || merge_into(loader, map, merged);
        }
        struct value *key = NULL;
        struct value *entry = NULL;
        if (!load_value(loader, depth + 1, &key))
            return false;
        if (key->kind != VALUE_TEXT)
            return FAIL_AT(loader->error, key->origin, "a key must be a name");
        if (!advance(loader) || !load_value(loader, depth + 1, &entry))
            return false;
        entry->key = key->text;
        entry->key_origin = key->origin;
        if (entry->kind == VALUE_NULL)
            entry->origin = key->origin;
        if (!add_entry(loader, map, entry))
            return false;
    }
    return false;
}

static bool load_alias(struct loader *loader, size_t depth, struct value **out)
{
    const char *name = (const char *)loader->event.data.alias.anchor;
    const struct anchor *anchor = loader->anchors;
    while (anchor && strcmp(anchor->name, name) != 0)
        anchor = anchor->older;
    if (!anchor)
        return FAIL_AT(loader->error, here(loader), "*%s: no anchor &%s ends before here", name,
                       name);
    if (!within_limits(loader, anchor->size, depth + anchor->depth))
        return false;
    *out = value_copy(loader->arena, anchor->value);
    return *out || FAIL_MEMORY(loader->error);
}

/* The anchor keeps a copy, because a merge takes the original apart. */
static bool remember(struct loader *loader, struct anchor anchor)
{
    if (++loader->anchor_count > MOST_ANCHORS)
        return FAIL_AT(loader->error, here(loader), "more than the limit of %d anchors",
                       MOST_ANCHORS);
    if (!within_limits(loader, anchor.size, 0))
        return false;
    struct anchor *kept = ARENA_NEW(loader->arena, struct anchor, 1);
    anchor.value = value_copy(loader->arena, anchor.value);
    anchor.older = loader->anchors;
    if (!kept || loader->arena->failed)
        return FAIL_MEMORY(loader->error);
    *kept = anchor;
    loader->anchors = kept;
    return true;
}

/* Loads the value that starts at the current event, and stops on its last event. */
static bool load_value(struct loader *loader, size_t depth, struct value **out)
{
    const yaml_event_t *event = &loader->event;
    const yaml_event_type_t type = event->type;
    if (type == YAML_ALIAS_EVENT)
        return load_alias(loader, depth, out);
    const size_t values_before = loader->values;
    const size_t deepest_before = loader->deepest;
    loader->deepest = 0;
    if (!within_limits(loader, 1, depth))
        return false;
    const yaml_char_t *anchor = type == YAML_SCALAR_EVENT ? event->data.scalar.anchor
                                : type == YAML_SEQUENCE_START_EVENT
                                    ? event->data.sequence_start.anchor
                                    : event->data.mapping_start.anchor;
    const char *name = anchor ? arena_copy_text(loader->arena, (const char *)anchor) : NULL;
    struct value *value = *out = value_new(loader->arena, VALUE_NULL);
    if (!value)
        return FAIL_MEMORY(loader->error);
    value->origin = value->key_origin = here(loader);
    if (!(type == YAML_SCALAR_EVENT           ? load_scalar(loader, value)
          : type == YAML_SEQUENCE_START_EVENT ? load_list(loader, depth, value)
                                              : load_map(loader, depth, value)))
        return false;
    const struct anchor loaded = {name, value, loader->values - values_before,
                                  loader->deepest - depth, NULL};
    return within_limits(loader, 0, deepest_before) && (!name || remember(loader, loaded));
}

static bool load_stream(struct loader *loader, struct value **root)
{
    *root = value_new(loader->arena, VALUE_NULL);
    if (!*root)
        return FAIL_MEMORY(loader->error);
    (*root)->origin = (*root)->key_origin = origin_of(loader, (yaml_mark_t){0});
    while (advance(loader)) {
        if (loader->event.type == YAML_STREAM_END_EVENT)
            return true;
        if (loader->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        struct value *document = NULL;
        if (!advance(loader) || !load_value(loader, 0, &document))
            return false;
        if (document->kind == VALUE_NULL)
            continue;
        if ((*root)->kind != VALUE_NULL)
            return FAIL_AT(loader->error, document->origin,
                           "a second YAML document; a file holds one scenario");
        *root = document;
    }
    return false;
}

static struct value *parse(const char *bytes, size_t length, const char *source, bool locate,
                           struct arena *arena, struct error *error)
{
    struct loader loader = {.bytes = bytes,
                            .source = source,
                            .length = length,
                            .locate = locate,
                            .arena = arena,
                            .error = error};
    if (!yaml_parser_initialize(&loader.parser)) {
        error_record(error, ERROR_RUNTIME, "out of memory");
        return NULL;
    }
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)bytes, length);
    struct value *root = NULL;
    const bool loaded = load_stream(&loader, &root);
    yaml_event_delete(&loader.event);
    yaml_parser_delete(&loader.parser);
    return loaded ? root : NULL;
}

struct value *yaml_load(const char *bytes, size_t length, const char *source, bool locate,
                        struct arena *arena, struct error *error)
{
    struct text decoded = {0};
    struct text plain = {0};
    append_decoded(&decoded, bytes, length);
    append_plain_yaml(&plain, text_string(&decoded), decoded.length);
    struct value *root =
        !(decoded.failed || plain.failed) || FAIL_MEMORY(error)
            ? parse(text_string(&plain), plain.length, source, locate, arena, error)
            : NULL;
    text_free(&decoded);
    text_free(&plain);
    return root;
}

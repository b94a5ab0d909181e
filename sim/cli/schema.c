/* `linksim keys --json-schema`: the key tables for an editor's completion. It is lenient about
 * spellings, as the loader is; only `linksim check` knows which keys fit together. */
#include <ctype.h>
#include <string.h>

#include "sim/cli/commands.h"

static void add_table(struct value *schema, const struct key *table);

static void add_types(struct value *schema, const char *first, const char *second)
{
    struct value *types = value_add(schema, "type", VALUE_LIST);
    value_add_text(types, NULL, first);
    value_add_text(types, NULL, second);
}

/* Numbers may be text, such as 8/15 or 1_000; a range is text too. */
static void add_number(struct value *schema, const struct key *key)
{
    add_types(schema, "number", "string");
    value_add_real(schema, "minimum", key->min);
    value_add_real(schema, "maximum", key->max);
    value_add_text(schema, "pattern", "^[^a-wyzA-Z]*([eE][^a-zA-Z]*)?$");
}

/* The words, then any spelling of them. */
static void add_words(struct value *forms, const struct key *key)
{
    struct value *words = value_add(value_add(forms, NULL, VALUE_MAP), "enum", VALUE_LIST);
    struct text pattern = {0};
    const char *room[KEY_MOST_CHOICES + 1];
    const char *const *choices = key_choices(key, true, room);
    for (size_t i = 0; choices ? choices[i] != NULL : key->named && key->named[i].name; i++) {
        const char *word = choices ? choices[i] : key->named[i].name;
        double number = 0;
        if (parse_real(word, &number))
            value_add_real(words, NULL, number);
        else
            value_add_text(words, NULL, word);
        text_append(&pattern, i ? "|" : "^(");
        for (; *word; word++)
            if (!strchr("-_", *word))
                text_printf(&pattern, "[%c%c][-_ ]?", *word, toupper((unsigned char)*word));
    }
    text_append(&pattern,
                strcmp(key->name, "profile") == 0 ? "|[eE][a-zA-Z]{2}[-_ ]?[0-9].*)$" : ")$");
    struct value *spelt = value_add(forms, NULL, VALUE_MAP);
    value_add_text(spelt, "type", "string");
    value_add_text(spelt, "pattern", text_string(&pattern));
    text_free(&pattern);
}

static void add_forms(struct value *forms, const struct key *key)
{
    if (key->type == KEY_CHOICE || key->named)
        add_words(forms, key);
    if (key->type == KEY_CHOICE)
        return;
    struct value *form = value_add(forms, NULL, VALUE_MAP);
    switch (key->type) {
    case KEY_SECTION:
        add_table(form, key->fields);
        break;
    case KEY_RECORDS:
        value_add_text(form, "type", "array");
        add_table(value_add(form, "items", VALUE_MAP), key->fields);
        break;
    case KEY_MAPPING:
        add_types(value_add(forms, NULL, VALUE_MAP), "string", "number");
        /* fall through */
    case KEY_OPTIONS:
    case KEY_FREE:
        add_types(form, "object", "null");
        break;
    case KEY_FLAG:
        value_add_text(form, "type", "boolean");
        add_words(forms, &(struct key){key->name, .choices = (const char *const[]){
                                                      "yes", "no", "on", "off", "0", "1", NULL}});
        break;
    case KEY_TEXT:
        add_types(form, "string", "number");
        break;
    case KEY_NAMES:
        add_types(form, "string", "array");
        break;
    default:
        add_number(form, key);
    }
    if (key->type == KEY_DISTRIBUTION || key->type == KEY_INTEGERS || key->type == KEY_REALS)
        add_types(value_add(forms, NULL, VALUE_MAP), "object",
                  key->type == KEY_DISTRIBUTION ? "null" : "array");
}

static void add_key(struct value *properties, const struct key *key)
{
    struct value *schema = value_add(properties, key->name, VALUE_MAP);
    struct text words = {0};
    text_printf(&words, "%s%s(", key->help ? key->help : "", key->help ? " " : "");
    key_describe_values(key, &words);
    text_printf(&words, "%s%s)", key->fallback ? "; default " : "",
                key->fallback ? key->fallback : "");
    value_add_text(schema, "description", text_string(&words));
    text_free(&words);
    add_forms(value_add(schema, "anyOf", VALUE_LIST), key);
}

static void add_table(struct value *schema, const struct key *table)
{
    add_types(schema, "object", "null");
    struct value *properties = value_add(schema, "properties", VALUE_MAP);
    for (const struct key *key = table; key && key->name; key++)
        add_key(properties, key);
    value_add(value_add(schema, "patternProperties", VALUE_MAP), "^<<$|[.]", VALUE_MAP);
    value_add_bool(schema, "additionalProperties", false);
}

struct value *scenario_schema(const struct link *only, struct arena *arena)
{
    struct value *root = value_new(arena, VALUE_MAP);
    value_add_text(root, "$schema", "http://json-schema.org/draft-07/schema#");
    value_add_text(root, "title", "linksim scenario");
    value_add_text(root, "type", "object");
    value_add_text(value_add(root, "required", VALUE_LIST), NULL, "link");
    struct value *properties = value_add(root, "properties", VALUE_MAP);
    struct value *names = value_add(value_add(properties, "link", VALUE_MAP), "enum", VALUE_LIST);
    struct value *cases = value_add(root, "allOf", VALUE_LIST);
    for (size_t i = 0; links[i]; i++) {
        if (only && links[i] != only)
            continue;
        value_add_text(names, NULL, links[i]->name);
        struct value *own = value_add(cases, NULL, VALUE_MAP);
        struct value *condition = value_add(own, "if", VALUE_MAP);
        value_add_text(value_add(condition, "required", VALUE_LIST), NULL, "link");
        value_add_text(value_add(value_add(condition, "properties", VALUE_MAP), "link", VALUE_MAP),
                       "const", links[i]->name);
        add_table(value_add(own, "then", VALUE_MAP),
                  key_table_join(common_keys, links[i]->keys, 0, arena));
    }
    return root;
}

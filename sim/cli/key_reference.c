/* `linksim keys`, for the terminal and as the source of docs/keys.md. */
#include <stdio.h>
#include <string.h>

#include "phy/receiver.h"
#include "sim/cli/commands.h"

enum style { STYLE_TERMINAL, STYLE_MARKDOWN };
enum { LINE_WIDTH = 100, INDENT = 6 };

static void append_wrapped(const char *words, struct text *out)
{
    while (*words) {
        size_t length = strlen(words);
        if (length > LINE_WIDTH - INDENT)
            for (length = LINE_WIDTH - INDENT; length > 1 && words[length] != ' ';)
                length--;
        text_printf(out, "%*s%.*s\n", INDENT, "", (int)length, words);
        words += length + (words[length] == ' ');
    }
}

static void append_key(const struct key *key, const char *path, enum style style, struct text *out)
{
    struct text values = {0};
    struct text help = {0};
    key_describe_values(key, &values);
    text_append(&help, key->help);
    for (const struct part_entry *entry = key->parts; entry && entry->builds[0]; entry++) {
        const struct part *part = entry->builds[0];
        text_printf(&help, " %s", part->name);
        if (part->alias)
            text_printf(&help, ", or %s,", part->alias);
        text_printf(&help, " %s", part->help);
    }
    if (style == STYLE_MARKDOWN) {
        text_printf(out, "| `%s` | %s | ", path, text_string(&values));
        if (key->fallback)
            text_printf(out, "`%s`", key->fallback);
        text_printf(out, "%s | %s |\n", key->required ? "required" : "", text_string(&help));
    } else {
        if (key->fallback || key->required)
            text_printf(&values, "; %s%s", key->required ? "required" : "default ",
                        key->required ? "" : key->fallback);
        text_printf(out, "  %s\n", path);
        append_wrapped(text_string(&help), out);
        append_wrapped(text_string(&values), out);
    }
    text_free(&values);
    text_free(&help);
}

/* `section` holds the key that lists the receivers. */
static void append_options(const struct key *section, const char *prefix, enum style style,
                           struct text *out)
{
    const char *rest = "";
    const struct part_entry *list = key_find(section, "estimator", &rest)->parts;
    for (int32_t i = 0; part_at(list, i, ISA_BASELINE); i++) {
        const struct receiver *receiver = part_at(list, i, ISA_BASELINE);
        for (const struct receiver_option *own = receiver->options; own && own->name; own++) {
            char path[2 * KEY_LONGEST_PATH];
            char help[512];
            char fallback[32];
            snprintf(path, sizeof path, "%s.%s", prefix, own->name);
            snprintf(help, sizeof help, "For %s. %s", receiver->part.name, own->help);
            snprintf(fallback, sizeof fallback, "%g", own->fallback);
            append_key(&(struct key){own->name, own->whole ? KEY_INTEGER : KEY_REAL, .help = help,
                                     .fallback = fallback, .min = own->min, .max = own->max},
                       path, style, out);
        }
    }
}

static void append_keys(const struct key *table, const char *prefix, enum style style,
                        struct text *out)
{
    for (const struct key *key = table; key->name; key++) {
        char path[KEY_LONGEST_PATH];
        snprintf(path, sizeof path, "%s%s", prefix, key->name);
        if (key->type != KEY_SECTION)
            append_key(key, path, style, out);
        if (key->type == KEY_OPTIONS)
            append_options(table, path, style, out);
        if (!key->fields)
            continue;
        snprintf(path, sizeof path, "%s%s%s.", prefix, key->name,
                 key->type == KEY_RECORDS ? "[]" : "");
        append_keys(key->fields, path, style, out);
    }
}

static const char markdown_heading[] = "| Key | Values | Default | Meaning |\n|---|---|---|---|\n";

static void append_arrays(const struct link *link, enum style style, struct text *out)
{
    static const char *const types[] = {"complex", "real", "bit", "integer"};
    if (style == STYLE_MARKDOWN)
        text_append(out, "\n| Array | Group | Elements in a trial | Holds |\n|---|---|---|---|\n");
    else
        text_printf(out, "\nArrays of link %s, at the antennas\n", link->name);
    for (const struct array_source *source = link->cut->arrays; source->info.name; source++) {
        const struct array_info *info = &source->info;
        text_printf(out, style == STYLE_MARKDOWN ? "| `%s` | %s | %s" : "  %s (%s): %s", info->name,
                    array_group_names[info->group], types[info->type]);
        for (size_t d = 0; d < ARRAY_MOST_DIMENSIONS && info->dimensions[d]; d++)
            text_printf(out, "%s%s", d ? ", " : " [", info->dimensions[d]);
        text_append(out, info->dimensions[0] ? "]" : "");
        if (style == STYLE_MARKDOWN) {
            text_printf(out, " | %s |\n", info->help);
        } else {
            text_append(out, "\n");
            append_wrapped(info->help, out);
        }
    }
}

static void append_link(const struct link *link, enum style style, struct text *out)
{
    const bool markdown = style == STYLE_MARKDOWN;
    if (markdown)
        text_printf(out, "\n## Link `%s`\n\n%s\n\n%s", link->name, link->summary, markdown_heading);
    else
        text_printf(out, "\nLink %s. %s\n", link->name, link->summary);
    append_keys(link->keys, "", style, out);
    if (markdown)
        text_append(out, "\n| Metric | Counts |\n|---|---|\n");
    else
        text_printf(out, "\nMetrics of link %s\n", link->name);
    for (const struct metric_info *metric = link->metrics; metric->name; metric++) {
        if (markdown) {
            text_printf(out, "| `%s` | %s |\n", metric->name, metric->help);
        } else {
            text_printf(out, "  %s\n", metric->name);
            append_wrapped(metric->help, out);
        }
    }
    append_arrays(link, style, out);
}

bool command_keys(struct invocation *call)
{
    const struct string_list *operands = &call->options.operands;
    const struct link *chosen = operands->count ? link_find(operands->items[0]) : NULL;
    if (operands->count && !chosen) {
        struct text names = {0};
        for (size_t i = 0; links[i]; i++)
            text_printf(&names, "%s%s", i ? ", " : "", links[i]->name);
        error_record(&call->error, ERROR_INPUT, "unknown link '%s'; the links are %s",
                     operands->items[0], text_string(&names));
        text_free(&names);
        return false;
    }
    if (option_value(&call->options, OPTION_JSON_SCHEMA)) {
        const struct value *schema = scenario_schema(chosen, &call->arena);
        if (call->arena.failed)
            return FAIL_MEMORY(&call->error);
        value_write_json(schema, &call->out);
        return options_exclusive(&call->options, OPTION_MARKDOWN, OPTION_JSON_SCHEMA, &call->error);
    }
    const enum style style =
        option_value(&call->options, OPTION_MARKDOWN) ? STYLE_MARKDOWN : STYLE_TERMINAL;
    if (style == STYLE_MARKDOWN)
        text_printf(&call->out,
                    "# Scenario keys\n\nThis page is the output of `linksim keys --markdown`.\n\n"
                    "## Every link\n\n%s",
                    markdown_heading);
    else
        text_append(&call->out, "Keys of every link\n");
    append_keys(common_keys, "", style, &call->out);
    for (size_t i = 0; links[i]; i++)
        if (!chosen || links[i] == chosen)
            append_link(links[i], style, &call->out);
    return true;
}

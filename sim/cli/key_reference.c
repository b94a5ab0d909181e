/* `linksim keys`, for the terminal and as the source of docs/keys.md. */
#include <stdio.h>
#include <string.h>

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
    key_describe_values(key, &values);
    if (style == STYLE_MARKDOWN) {
        text_printf(out, "| `%s` | %s | ", path, text_string(&values));
        if (key->fallback)
            text_printf(out, "`%s`", key->fallback);
        text_printf(out, "%s | %s |\n", key->required ? "required" : "", key->help);
    } else {
        if (key->fallback || key->required)
            text_printf(&values, "; %s%s", key->required ? "required" : "default ",
                        key->required ? "" : key->fallback);
        text_printf(out, "  %s\n", path);
        append_wrapped(key->help, out);
        append_wrapped(text_string(&values), out);
    }
    text_free(&values);
}

static void append_keys(const struct key *table, const char *prefix, enum style style,
                        struct text *out)
{
    for (const struct key *key = table; key->name; key++) {
        char path[KEY_LONGEST_PATH];
        snprintf(path, sizeof path, "%s%s", prefix, key->name);
        if (key->type != KEY_SECTION)
            append_key(key, path, style, out);
        if (!key->fields)
            continue;
        snprintf(path, sizeof path, "%s%s%s.", prefix, key->name,
                 key->type == KEY_RECORDS ? "[]" : "");
        append_keys(key->fields, path, style, out);
    }
}

static const char markdown_heading[] = "| Key | Values | Default | Meaning |\n|---|---|---|---|\n";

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

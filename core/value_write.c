/* Values as JSON and as YAML. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "core/encoding.h"
#include "core/value.h"

enum syntax { SYNTAX_JSON, SYNTAX_YAML };
enum { WIDEST_FLOW = 88 };

static bool is_collection(const struct value *value)
{
    return value->kind == VALUE_LIST || value->kind == VALUE_MAP;
}

static bool needs_no_quotes(const char *string)
{
    const size_t length = strlen(string);
    if (length == 0 || string[0] == ' ' || string[length - 1] == ' ' || strcmp(string, "-") == 0 ||
        strncmp(string, "- ", 2) == 0 || strcasecmp(string, "null") == 0)
        return false;
    for (size_t i = 0; i < length; i++)
        if (!isalnum((unsigned char)string[i]) && !strchr(" _.+-/()", string[i]))
            return false;
    return true;
}

static void write_string(const char *string, enum syntax syntax, struct text *out)
{
    if (syntax == SYNTAX_YAML && needs_no_quotes(string)) {
        text_append(out, string);
        return;
    }
    text_append(out, "\"");
    for (size_t length = 1; *string; string += length) {
        uint32_t code = 0;
        length = unprintable_at(string, &code);
        if (length > 0) {
            text_printf(out, "\\u%04x", code);
            continue;
        }
        length = 1;
        if (*string == '"' || *string == '\\')
            text_printf(out, "\\%c", *string);
        else if (iscntrl((unsigned char)*string))
            text_printf(out, "\\u%04x", (unsigned)*string);
        else
            text_append_bytes(out, string, 1);
    }
    text_append(out, "\"");
}

static void write_key(const struct value *parent, const struct value *child, enum syntax syntax,
                      struct text *out)
{
    if (parent->kind == VALUE_MAP) {
        write_string(child->key, syntax, out);
        text_append(out, ": ");
    }
}

static void write_inline(const struct value *value, enum syntax syntax, struct text *out)
{
    switch (value->kind) {
    case VALUE_NULL:
        text_append(out, "null");
        break;
    case VALUE_BOOL:
        text_append(out, value->flag ? "true" : "false");
        break;
    case VALUE_INTEGER:
        text_printf(out, "%" PRId64, value->integer);
        break;
    case VALUE_UNSIGNED:
        text_printf(out, "%" PRIu64, value->large);
        break;
    case VALUE_REAL:
        text_append_real(out, value->real);
        break;
    case VALUE_TEXT:
        write_string(value->text, syntax, out);
        break;
    case VALUE_LIST:
    case VALUE_MAP:
        text_append(out, value->kind == VALUE_MAP ? "{" : "[");
        VALUE_EACH (child, value) {
            write_key(value, child, syntax, out);
            write_inline(child, syntax, out);
            text_append(out, child->next ? ", " : "");
        }
        text_append(out, value->kind == VALUE_MAP ? "}" : "]");
        break;
    }
}

void value_write_flow(const struct value *value, struct text *out)
{
    write_inline(value, SYNTAX_YAML, out);
}

static size_t depth_of(const struct value *value)
{
    size_t deepest = 0;
    VALUE_EACH (child, value) {
        const size_t depth = 1 + depth_of(child);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

static void write_json(const struct value *value, int indent, struct text *out)
{
    /* A record, or a row of complex numbers, reads best on one line. */
    const bool row_of_pairs =
        value->kind == VALUE_LIST && value->first && value->first->kind == VALUE_LIST;
    if (depth_of(value) <= (row_of_pairs ? 2U : 1U)) {
        write_inline(value, SYNTAX_JSON, out);
        return;
    }
    text_append(out, value->kind == VALUE_MAP ? "{\n" : "[\n");
    VALUE_EACH (child, value) {
        text_printf(out, "%*s", indent + 2, "");
        write_key(value, child, SYNTAX_JSON, out);
        write_json(child, indent + 2, out);
        text_append(out, child->next ? ",\n" : "\n");
    }
    text_printf(out, "%*s%s", indent, "", value->kind == VALUE_MAP ? "}" : "]");
}

void value_write_json(const struct value *value, struct text *out)
{
    write_json(value, 0, out);
    text_append(out, "\n");
}

/* Writes the value and a newline if that makes a readable line; else writes nothing. */
static bool try_one_line(const struct value *value, int indent, struct text *out)
{
    struct text line = {0};
    value_write_flow(value, &line);
    const bool fits = !is_collection(value) || line.length + (size_t)indent <= WIDEST_FLOW ||
                      (value->kind == VALUE_LIST && depth_of(value) <= 1);
    if (fits)
        text_printf(out, "%s\n", text_string(&line));
    out->failed |= line.failed;
    text_free(&line);
    return fits;
}

/* The cursor already stands at column `indent` of the first line. */
static void write_block(const struct value *value, int indent, struct text *out)
{
    VALUE_EACH (child, value) {
        text_printf(out, "%*s", child == value->first ? 0 : indent, "");
        if (value->kind == VALUE_LIST)
            text_append(out, "- ");
        write_key(value, child, SYNTAX_YAML, out);
        if (try_one_line(child, indent, out))
            continue;
        if (value->kind == VALUE_MAP && !out->failed) {
            out->length--; /* no blank at the end of the line */
            text_printf(out, "\n%*s", indent + 2, "");
        }
        write_block(child, indent + 2, out);
    }
}

void value_write_yaml(const struct value *value, struct text *out)
{
    if (value->first)
        write_block(value, 0, out);
    else
        try_one_line(value, 0, out);
}

#include "results/own_receivers.h"

#include <string.h>

#include "core/units.h"

const char *const own_receiver_fields[3] = {"name", "version", "genie"};

/* What stands before each field. */
static const char *const marks[3] = {"\nown receiver: ", "; version: ", "; told: "};

void own_receiver_line(const char *name, const char *version, const char *const *genie,
                       struct text *out)
{
    text_printf(out, "%s%s%s%s%s", marks[0] + 1, name, marks[1], version, marks[2]);
    for (size_t i = 0; genie && genie[i]; i++)
        text_printf(out, "%s%s", i ? ", " : "", genie[i]);
    text_append(out, "\n");
}

const char *own_receiver_in(const char *settings)
{
    const char *line = strstr(settings, marks[0]);
    return line ? line + strlen(marks[0]) : NULL;
}

static bool is_known(const struct value *receivers, const char *name, size_t length)
{
    VALUE_EACH (receiver, receivers) {
        const struct value *own = value_first(receiver);
        if (own && strlen(own->text) == length && strncmp(own->text, name, length) == 0)
            return true;
    }
    return false;
}

struct value *own_receivers(const struct results *results, struct arena *arena)
{
    struct value *receivers = value_new(arena, VALUE_LIST);
    const size_t curves = results->settings ? results_line_count(results, results->noise_axis) : 0;
    for (size_t curve = 0; curve < curves && !arena->failed; curve++) {
        const char *rest = own_receiver_in(results->settings[curve]);
        if (!rest || is_known(receivers, rest, strcspn(rest, ";\n")))
            continue;
        struct value *receiver = value_add(receivers, NULL, VALUE_MAP);
        for (size_t field = 0; field < COUNT_OF(marks); field++) {
            if (strncmp(rest, marks[field], strlen(marks[field])) == 0)
                rest += strlen(marks[field]);
            const int length = (int)strcspn(rest, ";\n");
            const char *text = arena_printf(arena, "%.*s", length, rest);
            value_add_text(receiver, own_receiver_fields[field], text ? text : "");
            rest += length;
        }
    }
    return receivers;
}

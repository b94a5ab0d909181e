/* Reads and checks the table of shifts and covers. */
#include "sim/legs/dmrs_keys.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const dmrs_cover_rule_names[] = {"standard", "none",   "alternate", "same",
                                             "by_table", "by_sum", NULL};

static bool read_own_table(const struct name_list *given, struct dmrs_table *table,
                           const struct checker *checker)
{
    if (given->count != DMRS_FIELDS && given->count != DMRS_SHIFTS)
        return REFUSE(checker, "dmrs.table", "your own dmrs.table needs 8 or 12 entries, not %zu",
                      given->count);
    *table = (struct dmrs_table){DMRS_OWN, (uint32_t)given->count};
    for (size_t field = 0; field < given->count; field++) {
        const char *entry = given->names[field];
        char *cover;
        const unsigned long shift = strtoul(entry, &cover, 10);
        if (!isdigit((unsigned char)*entry) || shift >= DMRS_SHIFTS ||
            (strcmp(cover, "+") != 0 && strcmp(cover, "-") != 0))
            return REFUSE(checker, "dmrs.table",
                          "entry %zu of dmrs.table is '%s'; it must be a shift from 0 to 11 and a "
                          "cover, such as 3+ or 10-",
                          field, entry);
        table->entries[field] = (struct dmrs_layer){(uint32_t)shift, *cover == '-'};
    }
    return true;
}

bool dmrs_validate(struct dmrs_settings *dmrs, const struct checker *checker)
{
    static const char *const names[DMRS_OWN] = {"rel8", "sets_01", "sets_02", "sets_12", "rel10"};
    if (dmrs->table.count != 1)
        return read_own_table(&dmrs->table, &dmrs->config.table, checker);
    for (enum dmrs_table_name name = DMRS_REL8; name < DMRS_OWN; name++) {
        if (strcasecmp(dmrs->table.names[0], names[name]) == 0) {
            dmrs->config.table = dmrs_table_named(name);
            return true;
        }
    }
    return REFUSE(
        checker, "dmrs.table",
        "dmrs.table is '%s'; it must be rel8, sets_01, sets_02, sets_12, rel10, or a list "
        "of 8 or 12 entries such as 3+ or 10-",
        dmrs->table.names[0]);
}

bool dmrs_check_field(const struct dmrs_table *table, int32_t field, const char *path,
                      const struct checker *checker)
{
    return field < (int32_t)table->fields ||
           REFUSE(checker, path, "%s is %d, but this dmrs.table has only the fields 0 to %u", path,
                  field, table->fields - 1);
}

void dmrs_describe_layer(struct dmrs_layer layer, struct value *out)
{
    value_add_integer(out, "shift", layer.shift);
    value_add_text(out, "cover", layer.flipped ? "-" : "+");
}

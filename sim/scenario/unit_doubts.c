#include "sim/scenario/unit_doubts.h"

#include <string.h>

#include "core/units.h"

#define LINEAR 0 /* in place of a factor: a power, or a ratio of powers */

struct unit {
    const char *name;
    double least; /* a smaller magnitude, other than 0, has no use in a simulation */
    struct other_unit {
        const char *phrase;
        double factor; /* from that unit to this one */
    } others[2];
    /* Where size tells nothing: a value with several decimals is in the first other unit if, once
     * converted, it is a multiple of one of these, and no more than `most_round`. */
    double round_steps[2], most_round;
};

static const struct unit units[] = {
    {"ns", 1, {{"in seconds", 1e9}, {"in us", 1e3}}},
    {"us", 1e-3, {{"in seconds", 1e6}, {"in ns", 1e-3}}},
    {"Hz", 0.25, {{"in kHz", 1e3}}},
    {"MHz", 0, {{"in Hz", 1e-6}, {"in kHz", 1e-3}}},
    {"GHz", 0, {{"in Hz", 1e-9}, {"in MHz", 1e-3}}},
    {"dB", 1e-3, {{"a linear power", LINEAR}}},
    {"degrees", 0, {{"in radians", 180 / M_PI}}, {15, 22.5}, 360},
    {"km/h", 0, {{"in m/s", 3.6}}, {3, 10}, 500},
    {"samples"}, /* a time or a fraction lies outside the range of such a key */
};

static const struct unit *unit_of(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(units); i++)
        if (strcmp(units[i].name, name) == 0)
            return &units[i];
    return NULL;
}

bool unit_is_known(const char *unit)
{
    return unit_of(unit) != NULL;
}

static void append_conversion(const struct other_unit *other, double converted, struct text *out)
{
    text_printf(out, "; if it is %s, write %.6g", other->phrase, converted);
}

void unit_append_hint(const struct key *key, double number, struct text *out)
{
    const struct unit *unit = unit_of(key->unit);
    for (size_t i = 0; unit && i < COUNT_OF(unit->others) && unit->others[i].phrase; i++) {
        const struct other_unit *other = &unit->others[i];
        const double converted =
            other->factor == LINEAR ? power_to_db(number) : number * other->factor;
        if (converted >= key->min && converted <= key->max && fabs(converted) >= unit->least) {
            append_conversion(other, converted, out);
            return;
        }
    }
}

/* The round value that the number is in the other unit, to two decimals of its own; or 0. */
static double round_conversion(const struct unit *unit, double number)
{
    if (unit->most_round == 0 || fabs(10 * number - round(10 * number)) < 1e-9)
        return 0;
    const double factor = unit->others[0].factor;
    for (size_t i = 0; i < COUNT_OF(unit->round_steps); i++) {
        const double nearest = unit->round_steps[i] * round(number * factor / unit->round_steps[i]);
        if (fabs(number - nearest / factor) <= 0.005 && fabs(nearest) <= unit->most_round)
            return nearest;
    }
    return 0;
}

/* The numbers that one key has in one curve. */
struct sample {
    size_t count;
    double lowest, highest, sum;
    double largest; /* by magnitude, with its sign */
    size_t record;  /* that holds the largest */
};

static void add_number(struct sample *sample, double number, size_t record)
{
    sample->lowest = sample->count ? fmin(sample->lowest, number) : number;
    sample->highest = sample->count ? fmax(sample->highest, number) : number;
    sample->sum += number;
    sample->count++;
    if (fabs(number) > fabs(sample->largest)) {
        sample->largest = number;
        sample->record = record;
    }
}

static void add_value(struct sample *sample, const struct value *value, size_t record)
{
    if (value && (value->kind == VALUE_REAL || value->kind == VALUE_INTEGER))
        add_number(sample, value->kind == VALUE_REAL ? value->real : (double)value->integer,
                   record);
    VALUE_EACH (item, value)
        add_value(sample, item, record);
}

/* Such as 1, 0.5 and 0.25, or 0.7 and 0.3. */
static bool are_linear_shares(const struct unit *unit, const struct sample *sample)
{
    return unit->others[0].phrase && unit->others[0].factor == LINEAR && sample->lowest > 0 &&
           sample->lowest < sample->highest &&
           (sample->highest == 1 || fabs(sample->sum - 1) < 0.02);
}

static void judge(const struct key *key, const char *path, const struct sample *sample, bool listed,
                  const struct checker *checker)
{
    const struct unit *unit = unit_of(key->unit);
    if (!unit || sample->largest == 0 || !check_given(checker, path))
        return;
    const double converted = round_conversion(unit, sample->largest);
    struct text message = {0};
    if (fabs(sample->largest) < unit->least || converted != 0) {
        text_printf(&message, "%s is read as %.6g %s, but looks like a value in another unit", path,
                    sample->largest, unit->name);
        if (converted != 0)
            append_conversion(&unit->others[0], converted, &message);
        else
            unit_append_hint(key, sample->largest, &message);
    } else if (listed && are_linear_shares(unit, sample)) {
        text_printf(&message,
                    "%s and the others of its list are read in dB, but look like linear powers; "
                    "if they are, write %.4g for %.6g",
                    path, power_to_db(sample->lowest), sample->lowest);
    }
    checker->arena->failed |= message.failed;
    check_doubt(checker, path, "unit", message.length == 0, text_string(&message));
    text_free(&message);
}

void unit_warn_of(const struct key *key, const char *path, struct number_list numbers,
                  const struct checker *checker)
{
    struct sample sample = {0};
    for (size_t i = 0; i < numbers.count; i++)
        add_number(&sample, numbers.numbers[i], 0);
    judge(key, path, &sample, false, checker);
}

static void walk(const struct key *table, const char *prefix, const struct value *map, bool listed,
                 const struct checker *checker);

static void walk_records(const struct key *fields, const char *path, const struct value *list,
                         const struct checker *checker)
{
    for (const struct key *key = fields; key->name; key++) {
        struct sample sample = {0};
        size_t index = 0;
        VALUE_EACH (record, key->unit ? list : NULL)
            add_value(&sample, value_get(record, key->name), index++);
        if (sample.count)
            judge(key, check_path(checker, path, sample.record, key->name), &sample, true, checker);
    }
    bool nests = false;
    for (const struct key *key = fields; key->name; key++)
        nests |= key->fields != NULL;
    size_t index = 0;
    VALUE_EACH (record, nests ? list : NULL)
        walk(fields, check_item(checker, path, index++), record, true, checker);
}

/* `listed`: the map is a record, whose own numbers were judged with those of its list. */
static void walk(const struct key *table, const char *prefix, const struct value *map, bool listed,
                 const struct checker *checker)
{
    for (const struct key *key = table; key->name; key++) {
        const struct value *value = key->fields || key->unit ? value_get(map, key->name) : NULL;
        if (!value)
            continue;
        const char *path = *prefix ? check_key(checker, prefix, key->name) : key->name;
        if (key->fields && key->type == KEY_SECTION) {
            walk(key->fields, path, value, false, checker);
        } else if (key->fields) {
            walk_records(key->fields, path, value, checker);
        } else if (!listed) {
            struct sample sample = {0};
            add_value(&sample, value, 0);
            judge(key, path, &sample, false, checker);
        }
    }
}

void unit_warn(const struct key *table, const struct value *resolved, const struct checker *checker)
{
    walk(table, "", resolved, false, checker);
}

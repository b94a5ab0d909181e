#include "core/file.h"
#include "sim/scenario/override.h"
#include "sim/scenario/yaml_load.h"
#include "tests/support/support.h"

const char *read_text(const char *path)
{
    struct text text = {0};
    struct error error;
    EXPECT(file_read(path, 1U << 28, &text, &error), "%s", error.message);
    return text_finish(&text, &test_arena);
}

const char *read_shared(const char *path)
{
    if (!file_exists(SOURCE_DIR "/../shared"))
        skip_because("the reference data in ../shared is absent");
    return read_text(format(SOURCE_DIR "/../shared/%s", path));
}

static struct value *parse_bytes(const char *bytes, size_t length)
{
    struct error error;
    struct value *value = yaml_load(bytes, length, "text", true, &test_arena, &error);
    EXPECT(value, "%s", error.message);
    return value;
}

const struct value *parse(const char *json_or_yaml)
{
    return parse_bytes(json_or_yaml, strlen(json_or_yaml));
}

const struct value *parse_lines(const char *jsonl)
{
    struct value *list = value_new(&test_arena, VALUE_LIST);
    for (; *jsonl; jsonl += strspn(jsonl, "\r\n")) {
        const size_t length = strcspn(jsonl, "\r\n");
        value_append(list, parse_bytes(jsonl, length));
        jsonl += length;
    }
    return list;
}

/* Without quoting. */
const struct value *parse_csv(const char *csv)
{
    struct value *list = value_new(&test_arena, VALUE_LIST);
    for (const char *line = csv + strcspn(csv, "\r\n"); *(line += strspn(line, "\r\n"));) {
        struct value *row = value_add(list, NULL, VALUE_MAP);
        for (const char *heading = csv;; heading++, line++) {
            const int name = (int)strcspn(heading, ",\r\n");
            const int cell = (int)strcspn(line, ",\r\n");
            value_add_text(row, format("%.*s", name, heading), format("%.*s", cell, line));
            heading += name;
            line += cell;
            if (*heading != ',' || *line != ',')
                break;
        }
        line += strcspn(line, "\r\n");
    }
    return list;
}

const struct value *at(const struct value *root, const char *path)
{
    const struct value *nearest = NULL;
    const struct value *value = value_at(root, path, &nearest);
    EXPECT(value, "nothing at %s", path);
    return value;
}

const char *text_at(const struct value *root, const char *path)
{
    EXPECT(at(root, path)->kind == VALUE_TEXT, "%s is not text", path);
    return at(root, path)->text;
}

double number_of(const struct value *value)
{
    double number = 0;
    switch (value->kind) {
    case VALUE_REAL:
        return value->real;
    case VALUE_INTEGER:
        return (double)value->integer;
    case VALUE_BOOL:
        return value->flag;
    default:
        REQUIRE(value->kind == VALUE_TEXT && parse_real(value->text, &number));
        return number;
    }
}

double number_at(const struct value *root, const char *path)
{
    return number_of(at(root, path));
}

static void gather(const struct value *value, double *numbers, size_t *count)
{
    if (value->kind != VALUE_LIST && numbers)
        numbers[*count] = number_of(value);
    *count += value->kind != VALUE_LIST;
    VALUE_EACH (child, value)
        gather(child, numbers, count);
}

const double *numbers_in(const struct value *value, size_t *count)
{
    *count = 0;
    gather(value, NULL, count);
    double *numbers = ARENA_NEW(&test_arena, double, *count);
    REQUIRE(numbers);
    *count = 0;
    gather(value, numbers, count);
    return numbers;
}

const double complex *complexes_in(const struct value *value, size_t *count)
{
    const double *parts = numbers_in(value, count);
    *count /= 2;
    double complex *numbers = ARENA_NEW(&test_arena, double complex, *count);
    REQUIRE(numbers);
    return memcpy(numbers, parts, *count * sizeof *numbers);
}

const char *bits_of_hex(const char *hex, size_t count)
{
    char *bits = ARENA_NEW(&test_arena, char, count + 1);
    REQUIRE(bits && strlen(hex) * 4 >= count);
    for (size_t i = 0; i < count; i++) {
        const char digit[] = {hex[i / 4], 0};
        bits[i] = strtoul(digit, NULL, 16) >> (3 - i % 4) & 1U ? '1' : '0';
    }
    return bits;
}

#include "sim/scenario/shorthand.h"

#include <string.h>

#include "core/encoding.h"
#include "sim/scenario/numbers.h"
#include "sim/scenario/yaml_load.h"

bool expand_profile(struct value *tree, struct error *error)
{
    struct value *channel = value_get(tree, "channel");
    struct value *profile = value_get(channel, "profile");
    if (!profile || profile->kind != VALUE_TEXT)
        return true;
    const size_t digits_at = strcspn(profile->text, "0123456789");
    const size_t digits = strspn(profile->text + digits_at, "0123456789.");
    const char *unit = profile->text + digits_at + digits;
    const char *name = arena_printf(tree->arena, "%.*s", (int)digits_at, profile->text);
    const char *hertz = arena_printf(tree->arena, "%.*s", (int)digits, profile->text + digits_at);
    if (!name || !hertz)
        return FAIL_MEMORY(error);
    double wanted = 0;
    if (!parse_real(hertz, &wanted) || !(same_name(unit, "") || same_name(unit, "hz")) ||
        !(same_name(name, "epa") || same_name(name, "eva") || same_name(name, "etu")))
        return true;

    const struct value *doppler = value_get(channel, "doppler_hz");
    double given = 0;
    if (doppler && (!scenario_number(doppler, &given) || (given != wanted && given != 0)))
        return FAIL_AT(error, profile->origin,
                       "%.20s has its own Doppler shift, but channel.doppler_hz gives another; "
                       "keep one of the two",
                       profile->text);
    value_remove(channel, doppler);
    profile->text = name;
    struct value *added = value_add_text(channel, "doppler_hz", hertz);
    if (added)
        added->origin = added->key_origin = profile->origin;
    return added || FAIL_MEMORY(error);
}

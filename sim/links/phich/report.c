/* The static report: layers, resources, and what collides. */
#include "sim/links/phich/settings.h"

static void name_grant(const struct phich_grant *grant, struct value *out)
{
    value_add_integer(out, "carrier", grant->carrier);
    value_add_integer(out, "user", grant->user);
}

void phich_name_codeword(const struct phich_link_settings *settings,
                         const struct phich_grant *grant, uint32_t codeword, struct value *out)
{
    if (settings->source == PHICH_FROM_INDICATORS) {
        value_add_integer(out, "user", grant->user);
        return;
    }
    name_grant(grant, out);
    value_add_integer(out, "codeword", codeword);
}

static void add_grant(const struct phich_link_settings *settings, const struct phich_grant *grant,
                      struct value *out)
{
    value_add_integer(out, "user", grant->user);
    value_add_integer(out, "first_prb", grant->first_prb);
    value_add_integer(out, "n_prb", grant->n_prb);
    value_add_integer(out, "rank", grant->rank);
    if (grant->blocked) {
        value_add_bool(out, "blocked", true);
        return;
    }
    value_add_integer(out, "field", grant->field);
    struct value *layers = value_add(out, "layers", VALUE_LIST);
    for (uint32_t layer = 0; layer < grant->rank; layer++)
        dmrs_describe_layer(phich_layer(settings, grant, layer),
                            value_add(layers, NULL, VALUE_MAP));
    struct value *codewords = value_add(out, "codewords", VALUE_LIST);
    for (uint32_t codeword = 0; codeword < phich_codewords(grant); codeword++)
        phich_name_resource(phich_grant_resource(grant, codeword),
                            value_add(codewords, NULL, VALUE_MAP));
}

/* Null where no two layers overlap. */
static void add_spacing(const struct phich_grants *grants, struct value *out)
{
    const uint32_t spacing = phich_spacing(grants);
    if (spacing < DMRS_SHIFTS)
        value_add_integer(out, "min_shift_spacing", spacing);
    else
        value_add(out, "min_shift_spacing", VALUE_NULL);
}

static void add_carriers(const struct phich_link_settings *settings,
                         const struct phich_grants *grants, struct value *carriers)
{
    for (uint32_t carrier = 0; carrier < settings->carrier_count; carrier++) {
        struct phich_grants own = {0};
        struct value *out = value_add(carriers, NULL, VALUE_MAP);
        value_add_integer(out, "carrier", carrier);
        value_add_integer(out, "shift_offset", settings->carrier_dmrs[carrier].shift_offset);
        struct value *list = value_add(out, "grants", VALUE_LIST);
        for (uint32_t g = 0; g < grants->count; g++) {
            if (grants->of[g].carrier != carrier)
                continue;
            own.of[own.count++] = grants->of[g];
            add_grant(settings, &grants->of[g], value_add(list, NULL, VALUE_MAP));
        }
        add_spacing(&own, out);
    }
}

static bool add_collisions(const struct phich_link_settings *settings,
                           const struct phich_grants *grants, struct value *collisions)
{
    uint16_t takers[PHICH_MOST_RESOURCES];
    const uint32_t colliding = phich_count_takers(grants, takers);
    for (uint32_t resource = 0; resource < PHICH_MOST_RESOURCES; resource++) {
        if (takers[resource] < 2)
            continue;
        struct value *out = value_add(collisions, NULL, VALUE_MAP);
        phich_name_resource(resource, out);
        struct value *list = value_add(out, "codewords", VALUE_LIST);
        for (const struct phich_grant *grant = grants->of; grant < grants->of + grants->count;
             grant++)
            for (uint32_t codeword = 0; codeword < phich_codewords(grant); codeword++)
                if (phich_grant_resource(grant, codeword) == resource)
                    phich_name_codeword(settings, grant, codeword,
                                        value_add(list, NULL, VALUE_MAP));
    }
    return colliding == 0;
}

static void name_layer(const struct phich_grant *grant, uint32_t layer, struct value *out)
{
    name_grant(grant, out);
    value_add_integer(out, "layer", layer);
}

/* Lists the layers of two overlapping grants that cannot be told apart. False if there are any. */
static bool add_clashes(const struct phich_link_settings *settings, const struct phich_grant *a,
                        const struct phich_grant *b, struct value *clashes)
{
    bool sound = true;
    for (uint32_t i = 0; i < a->rank; i++) {
        for (uint32_t j = 0; j < b->rank; j++) {
            const struct dmrs_layer first = phich_layer(settings, a, i);
            const struct dmrs_layer second = phich_layer(settings, b, j);
            if (first.shift != second.shift || first.flipped != second.flipped)
                continue;
            struct value *out = value_add(clashes, NULL, VALUE_MAP);
            dmrs_describe_layer(first, out);
            struct value *layers = value_add(out, "layers", VALUE_LIST);
            name_layer(a, i, value_add(layers, NULL, VALUE_MAP));
            name_layer(b, j, value_add(layers, NULL, VALUE_MAP));
            sound = false;
        }
    }
    return sound;
}

bool phich_describe(const struct phich_link_settings *settings, const struct phich_grants *grants,
                    struct value *report)
{
    add_carriers(settings, grants, value_add(report, "carriers", VALUE_LIST));
    bool sound = add_collisions(settings, grants, value_add(report, "collisions", VALUE_LIST));
    struct value *clashes = value_add(report, "layer_clashes", VALUE_LIST);
    const struct phich_grant *end = grants->of + grants->count;
    for (const struct phich_grant *a = grants->of; a < end; a++)
        for (const struct phich_grant *b = a + 1; b < end; b++)
            if (!a->blocked && !b->blocked && phich_overlap(a, b))
                sound &= add_clashes(settings, a, b, clashes);
    add_spacing(grants, report);
    return sound;
}

bool phich_check(const void *memory, struct value *report)
{
    static const char *const outcomes[] = {
        [SEARCH_BEST] = "these free fields have the greatest spacing",
        [SEARCH_UNPROVEN] = "these fields are free, but the search gave up on a greater spacing",
        [SEARCH_NONE] = "no choice of fields is free of conflicts",
        [SEARCH_GAVE_UP] = "the search gave up; free fields may exist, so try fixing some by hand",
    };
    const struct phich_link_settings *settings = memory;
    if (settings->source != PHICH_FROM_INDICATORS)
        value_add_text(report, "rule", phich_rule_names[settings->leg.format.rule]);
    value_add_integer(report, "n_group", settings->leg.format.groups);
    value_add_integer(report, "n_sequence", 2 * (int64_t)settings->leg.format.spreading);
    if (settings->leg.on_air)
        channel_report(&settings->leg.channel, report);
    if (settings->searched)
        value_add_text(report, "search", outcomes[settings->search]);
    /* The scheduler's grants differ from trial to trial; trace shows them. */
    return settings->source == PHICH_FROM_SCHEDULER ||
           phich_describe(settings, &settings->grants, report);
}

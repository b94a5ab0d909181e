/* The trace's figure: each carrier's shifts and covers, and the PHICH resources. */
#include "sim/links/phich/settings.h"

static struct panel *add_panel(struct figure *figure, const char *title, struct scale x,
                               struct scale y)
{
    struct panel *panel = &figure->panels[figure->panel_count++];
    *panel = (struct panel){title, x, y};
    return panel;
}

/* Whole numbers from 0, with room above the last for a label. */
static struct scale counting(const char *label, uint32_t count, struct arena *arena)
{
    const char **ticks = ARENA_NEW(arena, const char *, count);
    for (uint32_t i = 0; ticks && i < count; i++) {
        const char *number = arena_printf(arena, "%u", i);
        ticks[i] = number && i % (count / 16 + 1) == 0 ? number : "";
    }
    return (struct scale){label, -0.7, count - 0.2, false, ticks ? count : 0, ticks};
}

static void draw_carrier(const struct phich_link_settings *settings,
                         const struct phich_grants *grants, uint32_t carrier, struct figure *figure,
                         struct arena *arena)
{
    static const char *const covers[] = {"cover [+1 +1]", "cover [+1 -1]"};
    const int32_t offset = settings->carrier_dmrs[carrier].shift_offset;
    struct panel *panel =
        add_panel(figure, arena_printf(arena, "Carrier %u, n1 = %d", carrier, offset),
                  counting("Cyclic shift, n1 + n2", DMRS_SHIFTS, arena),
                  counting("User", settings->leg.user_count, arena));
    for (uint32_t cover = 0; cover < 2; cover++) {
        struct series *series = panel_add_series(panel, covers[cover], SERIES_MARKERS, cover,
                                                 (size_t)PHICH_MOST_USERS * LTE_MOST_LAYERS, arena);
        for (uint32_t g = 0; series && g < grants->count; g++) {
            const struct phich_grant *grant = &grants->of[g];
            for (uint32_t i = 0; grant->carrier == carrier && !grant->blocked && i < grant->rank;
                 i++) {
                const struct dmrs_layer layer = phich_layer(settings, grant, i);
                if (layer.flipped == cover)
                    series->samples[series->count++] = (struct figure_sample){
                        (layer.shift + (uint32_t)offset) % DMRS_SHIFTS, grant->user, NAN, NAN,
                        arena_printf(arena, "L%u", i)};
            }
        }
    }
}

/* The codeword on a resource, or how many collide there. */
static const char *label_of(const struct phich_grant *grant, uint32_t codeword, uint32_t takers,
                            struct arena *arena)
{
    return takers > 1 ? arena_printf(arena, "x%u", takers)
                      : arena_printf(arena, "%u.%u.%u", grant->carrier, grant->user, codeword);
}

static void draw_resources(const struct phich_link_settings *settings,
                           const struct phich_grants *grants, struct figure *figure,
                           struct arena *arena)
{
    static const char *const kinds[] = {"one codeword", "collision"};
    const struct phich_format *format = &settings->leg.format;
    struct panel *panel = add_panel(
        figure, "PHICH resources", counting("Group", format->groups * (1 + format->i_phich), arena),
        counting("Sequence", 2 * format->spreading, arena));
    uint16_t takers[PHICH_MOST_RESOURCES];
    phich_count_takers(grants, takers);
    for (uint32_t kind = 0; kind < 2; kind++) {
        struct series *series = panel_add_series(panel, kinds[kind], SERIES_MARKERS, 2 + kind,
                                                 (size_t)LTE_MOST_CODEWORDS * grants->count, arena);
        for (uint32_t g = 0; series && g < grants->count; g++) {
            for (uint32_t i = 0; i < phich_codewords(&grants->of[g]); i++) {
                const uint32_t resource = phich_grant_resource(&grants->of[g], i);
                const uint32_t group = resource / PHICH_MOST_SEQUENCES;
                if (takers[resource] == 0 || (takers[resource] > 1) != kind)
                    continue;
                series->samples[series->count++] =
                    (struct figure_sample){group, resource % PHICH_MOST_SEQUENCES, NAN, NAN,
                                           label_of(&grants->of[g], i, takers[resource], arena)};
                takers[resource] = 0;
            }
        }
    }
}

void phich_draw_chart(const struct phich_link_settings *settings, const struct phich_grants *grants,
                      struct figure *figure, struct arena *arena)
{
    figure->note = "L0 is layer 0. A resource names carrier.user.codeword, or how many collide.";
    for (uint32_t carrier = 0; carrier < settings->carrier_count; carrier++)
        draw_carrier(settings, grants, carrier, figure, arena);
    draw_resources(settings, grants, figure, arena);
}

/* One frame in a trace: its signalling as sent and as parsed, and the owner of every cell. */
#include "sim/legs/broadcast/occupants.h"
#include "sim/legs/broadcast/settings.h"

/* A listed cell takes about 300 bytes, which a figure or a recording should not wait for. */
enum { MOST_LISTED = 1 << 21, MOST_LISTED_ASIDE = 1 << 16 };

static void add_bits(struct value *out, const char *key, const uint8_t *bits, uint32_t count)
{
    char digits[SIGNALLING_MOST_BITS + 1] = {0};
    for (uint32_t i = 0; i < count; i++)
        digits[i] = bits[i] ? '1' : '0';
    value_add_text(out, key, digits);
}

static void add_signalling(const struct broadcast_settings *settings,
                           const struct plp_layout *layout, struct value *stages)
{
    struct signalling_message message;
    struct plp_layout parsed;
    if (!signalling_pack(layout, settings->signalling, &message) ||
        !signalling_parse(&message, settings->signalling, &parsed))
        return;
    struct value *out = value_add(stages, "signalling", VALUE_MAP);
    value_add_text(out, "form", signalling_form_names[settings->signalling]);
    add_bits(out, "directory", message.bits, message.directory_length);
    add_bits(out, "fields", &message.bits[message.directory_length],
             message.length - message.directory_length);
    struct value *list = value_add(out, "parsed", VALUE_LIST);
    for (uint32_t i = 0; i < parsed.plp_count; i++) {
        struct value *entry = value_add(list, NULL, VALUE_MAP);
        value_add_text(entry, "id", settings->ids[parsed.plps[i].id]);
        value_add_text(entry, "layer", plp_layer_names[parsed.plps[i].layer]);
        plp_describe_extent(parsed.plps[i].extent, entry);
    }
}

/* The nodes come from one allocation and share their ids, as there may be millions. */
static void add_cells(const struct broadcast_settings *settings, const struct occupancy *occupancy,
                      enum plp_layer layer, struct value *list)
{
    const struct plp_layout *layout = occupancy->layout;
    struct value *node =
        list ? ARENA_NEW(list->arena, struct value, (size_t)3 * layout->cells) : NULL;
    for (uint32_t address = 0; node && address < layout->cells; address++, node += 3) {
        const struct occupant occupant = occupant_at(occupancy, layer, address);
        const bool held = occupant.takers > 0 && occupant.owner < layout->plp_count;
        node[0] = (struct value){.kind = held ? VALUE_LIST : VALUE_NULL, .arena = list->arena};
        value_append(list, node);
        if (!held)
            continue;
        node[1] = (struct value){.kind = VALUE_TEXT,
                                 .text = plp_owner_name(settings, layout, occupant.owner),
                                 .arena = list->arena};
        node[2] =
            (struct value){.kind = VALUE_INTEGER, .integer = occupant.cell, .arena = list->arena};
        value_append(node, &node[1]);
        value_append(node, &node[2]);
    }
}

void broadcast_trace_cells(const struct broadcast_settings *settings, struct trace *trace)
{
    const uint32_t frame = (uint32_t)(trace->trial % settings->frame_count);
    const struct plp_layout *layout = &settings->layouts[frame];
    struct value *stages = trace->stages;
    value_add_integer(stages, "frame", frame);
    add_signalling(settings, layout, stages);
    const bool aside = trace->figure || trace->recording;
    if (layout->cells > (aside ? MOST_LISTED_ASIDE : MOST_LISTED)) {
        value_add_text(stages, "cells_left_out",
                       aside ? "too many beside --plot or --sigmf" : "too many to list");
        return;
    }
    struct occupancy occupancy;
    occupancy_init(&occupancy, layout);
    add_cells(settings, &occupancy, PLP_CORE, value_add(stages, "cells", VALUE_LIST));
    if (occupancy.run_count > 0)
        add_cells(settings, &occupancy, PLP_ENHANCED,
                  value_add(stages, "enhanced_cells", VALUE_LIST));
}

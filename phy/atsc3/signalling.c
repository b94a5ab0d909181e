#include "phy/atsc3/signalling.h"

enum { ID_BITS = 6, LAYER_BITS = 2, CELL_BITS = 24 };

static const uint32_t slicing_bits[SIGNALLING_FORMS] = {14, 24, 12};

uint32_t signalling_fields(const struct plp *plp, enum signalling_form form,
                           struct signalling_field fields[SIGNALLING_MOST_FIELDS])
{
    const struct plp_extent extent = plp->extent;
    uint32_t count = 0;
    if (plp->layer == PLP_CORE)
        fields[count++] = (struct signalling_field){"type", 1, plp_is_dispersed(extent)};
    fields[count++] = (struct signalling_field){"start", CELL_BITS, extent.start};
    fields[count++] = (struct signalling_field){"size", CELL_BITS, extent.size};
    if (!plp_is_dispersed(extent))
        return count;
    struct signalling_field slicing = {"subslices", slicing_bits[form],
                                       extent.subslices - (form == SIGNALLING_ATSC3)};
    if (form == SIGNALLING_COMPACT) {
        const bool by_size = plp_subslice_size(extent) < extent.subslices;
        fields[count++] = (struct signalling_field){"by_size", 1, by_size};
        if (by_size)
            slicing = (struct signalling_field){"subslice_size", slicing.width,
                                                plp_subslice_size(extent)};
    }
    fields[count++] = slicing;
    fields[count++] = (struct signalling_field){"interval", CELL_BITS, extent.interval};
    return count;
}

uint32_t signalling_cost(const struct plp *plp, enum signalling_form form)
{
    struct signalling_field fields[SIGNALLING_MOST_FIELDS];
    uint32_t bits = 0;
    for (uint32_t i = signalling_fields(plp, form, fields); i-- > 0;)
        bits += fields[i].width;
    return bits;
}

static void put(struct signalling_message *message, uint32_t value, uint32_t width)
{
    while (width-- > 0)
        message->bits[message->length++] = value >> width & 1U;
}

bool signalling_pack(const struct plp_layout *layout, enum signalling_form form,
                     struct signalling_message *message)
{
    message->length = 0;
    put(message, layout->plp_count - 1, ID_BITS);
    for (uint32_t i = 0; i < layout->plp_count; i++) {
        put(message, layout->plps[i].id, ID_BITS);
        put(message, layout->plps[i].layer, LAYER_BITS);
    }
    message->directory_length = message->length;
    bool fits = true;
    for (uint32_t i = 0; i < layout->plp_count; i++) {
        struct signalling_field fields[SIGNALLING_MOST_FIELDS];
        const uint32_t count = signalling_fields(&layout->plps[i], form, fields);
        for (uint32_t f = 0; f < count; f++) {
            put(message, fields[f].value, fields[f].width);
            fits &= signalling_fits(fields[f]);
        }
    }
    return fits;
}

struct reader {
    const struct signalling_message *message;
    uint32_t position; /* runs on past the end, where it reads zeros */
};

static uint32_t take(struct reader *reader, uint32_t width)
{
    uint32_t value = 0;
    for (; width > 0; width--, reader->position++)
        value = value << 1 | (reader->position < reader->message->length &&
                              reader->message->bits[reader->position]);
    return value;
}

static bool parse_extent(struct reader *reader, enum signalling_form form, struct plp *plp)
{
    struct plp_extent *extent = &plp->extent;
    const bool dispersed = plp->layer == PLP_CORE && take(reader, 1);
    *extent = (struct plp_extent){.start = take(reader, CELL_BITS), .subslices = 1};
    extent->size = take(reader, CELL_BITS);
    if (!dispersed || extent->size == 0)
        return extent->size > 0;
    const bool by_size = form == SIGNALLING_COMPACT && take(reader, 1);
    const uint32_t slicing = take(reader, slicing_bits[form]);
    const uint32_t interval = take(reader, CELL_BITS);
    if (slicing == 0)
        return false;
    extent->subslices =
        by_size ? divide_up(extent->size, slicing) : slicing + (form == SIGNALLING_ATSC3);
    if (extent->subslices <= 1)
        return true;
    extent->interval = interval;
    return divide_up(extent->size, plp_subslice_size(*extent)) == extent->subslices;
}

bool signalling_parse(const struct signalling_message *message, enum signalling_form form,
                      struct plp_layout *layout)
{
    struct reader reader = {message, 0};
    layout->plp_count = take(&reader, ID_BITS) + 1;
    for (uint32_t i = 0; i < layout->plp_count; i++) {
        layout->plps[i].id = take(&reader, ID_BITS);
        const uint32_t layer = take(&reader, LAYER_BITS);
        if (layer >= PLP_LAYERS)
            return false;
        layout->plps[i].layer = (enum plp_layer)layer;
    }
    for (uint32_t i = 0; i < layout->plp_count; i++)
        if (!parse_extent(&reader, form, &layout->plps[i]))
            return false;
    return reader.position == message->length;
}

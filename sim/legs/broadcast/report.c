/* The static report: frames, PLPs, faults, signalling and DVB-T2's rules. */
#include "core/units.h"
#include "sim/legs/broadcast/settings.h"

const char *plp_owner_name(const struct broadcast_settings *settings,
                           const struct plp_layout *layout, uint32_t owner)
{
    return owner < layout->plp_count ? settings->ids[layout->plps[owner].id] : "reserved";
}

const char *plp_describe_fault(const struct broadcast_settings *settings, uint32_t frame,
                               const struct plp_fault *fault, struct arena *arena)
{
    const struct plp_layout *layout = &settings->layouts[frame];
    const bool pair = fault->owners[0] != fault->owners[1];
    struct text words = {0};
    for (size_t i = 0; i <= pair; i++) {
        const bool plp = fault->owners[i] < layout->plp_count;
        text_printf(&words, "%s%s %s", i ? " and " : "", plp ? "PLP" : "a reserved",
                    plp ? plp_owner_name(settings, layout, fault->owners[i]) : "range");
    }
    static const char *const verbs[] = {[PLP_OVERLAP] = "overlaps itself",
                                        [PLP_OVERRUN] = "overruns the frame",
                                        [PLP_NO_CORE] = "has no core PLP to follow"};
    text_printf(&words, " %s at cell %.0f", pair ? "overlap" : verbs[fault->kind],
                (double)fault->address);
    if (settings->frame_count > 1)
        text_printf(&words, " of frame %u", frame);
    return text_finish(&words, arena);
}

void plp_describe_extent(struct plp_extent extent, struct value *out)
{
    value_add_integer(out, "start", extent.start);
    value_add_integer(out, "size", extent.size);
    if (!plp_is_dispersed(extent))
        return;
    value_add_integer(out, "subslices", extent.subslices);
    value_add_integer(out, "subslice_size", plp_subslice_size(extent));
    value_add_integer(out, "interval", extent.interval);
}

static double hundredths(double number)
{
    return round(100 * number) / 100;
}

static void add_ofdm(const struct broadcast_settings *settings, struct value *report)
{
    const struct ofdm_format *format = &settings->ofdm;
    const struct broadcast_config *config = &settings->propagation;
    const double sample_us = 1e6 / format->sample_rate_hz;
    struct value *out = value_add(report, "ofdm", VALUE_MAP);
    value_add_integer(out, "carriers", config->carriers);
    value_add_integer(out, "cells_per_symbol", settings->shape.cells_per_symbol);
    value_add_integer(out, "closing_cells", settings->shape.closing_cells);
    value_add_real(out, "spacing_hz", format->sample_rate_hz / format->fft);
    value_add_real(out, "guard_us", hundredths(config->guard * sample_us));
    value_add_real(out, "trial_ms", hundredths(1e3 * config->symbols * ofdm_symbol_s(format)));
    value_add_real(out, "cn_minus_snr_db",
                   hundredths(power_to_db(settings->symbol_power / config->carriers)));
    value_add_real(out, "pilot_delay_limit_us",
                   hundredths(format->fft * sample_us / format->pilots->dx));
    value_add_real(out, "pilot_doppler_limit_hz", hundredths(ofdm_doppler_limit_hz(format)));
    if (broadcast_interference(config) > 0)
        value_add_real(out, "interference_db",
                       hundredths(power_to_db(broadcast_interference(config))));
    channel_report(&settings->channel, report);
}

static void add_codings(const struct broadcast_settings *settings, struct value *list)
{
    const double trial_s = settings->propagation.symbols * ofdm_symbol_s(&settings->ofdm);
    for (uint32_t id = 0; id < settings->plp_count; id++) {
        const struct bicm_format coding = settings->formats[id].coding;
        struct value *out = value_add(list, NULL, VALUE_MAP);
        value_add_text(out, "id", settings->ids[id]);
        value_add_integer(out, "bits_per_cell", coding.cell_bits);
        value_add_text(out, "code_rate", out ? arena_printf(out->arena, "%u/15", coding.rate) : "");
        value_add_integer(out, "code_length", coding.length);
        value_add_text(out, "time_interleaver",
                       time_interleaver_names[settings->formats[id].interleaver.mode]);
        if (settings->cannot_run)
            continue;
        const struct plp_route *route = &settings->routes.plps[id];
        const double blocks_sent = (double)route->cells / bicm_cells(coding);
        value_add_integer(out, "counted_blocks", route->whole_blocks);
        value_add_real(out, "kbit_per_s",
                       hundredths(1e-3 * blocks_sent * bicm_payload_bits(coding) / trial_s));
    }
}

static int64_t frame_cost(const struct plp_layout *layout, enum signalling_form form)
{
    int64_t bits = 0;
    for (uint32_t i = 0; i < layout->plp_count; i++)
        bits += signalling_cost(&layout->plps[i], form);
    return bits;
}

static void add_frame(const struct broadcast_settings *settings, uint32_t frame, struct value *out)
{
    const struct plp_layout *layout = &settings->layouts[frame];
    value_add_integer(out, "cells", layout->cells);
    value_add_integer(out, "unused_cells", settings->audits[frame].unused_cells);
    value_add_integer(out, "signalling_bits", frame_cost(layout, settings->signalling));
    struct value *list = value_add(out, "plps", VALUE_LIST);
    for (uint32_t i = 0; i < layout->plp_count; i++) {
        const struct plp *plp = &layout->plps[i];
        struct value *entry = value_add(list, NULL, VALUE_MAP);
        value_add_text(entry, "id", settings->ids[plp->id]);
        if (plp->layer == PLP_ENHANCED)
            value_add_real(entry, "injection_db", settings->formats[plp->id].injection_db);
        plp_describe_extent(plp->extent, entry);
        value_add_integer(entry, "signalling_bits", signalling_cost(plp, settings->signalling));
    }
}

static void add_faults(const struct broadcast_settings *settings, uint32_t frame,
                       struct value *list)
{
    static const char *const kinds[] = {"overlap", "overrun", "no_core"};
    const struct plp_audit *audit = &settings->audits[frame];
    for (uint32_t i = 0; list && i < MIN(audit->fault_count, PLP_LISTED_FAULTS); i++) {
        const struct plp_fault *fault = &audit->faults[i];
        struct value *out = value_add(list, NULL, VALUE_MAP);
        value_add_text(out, "kind", kinds[fault->kind]);
        value_add_integer(out, "frame", frame);
        struct value *names = value_add(out, "plps", VALUE_LIST);
        for (size_t n = 0; n <= (fault->owners[0] != fault->owners[1]); n++)
            value_add_text(names, NULL,
                           plp_owner_name(settings, &settings->layouts[frame], fault->owners[n]));
        value_add_integer(out, "cell", (int64_t)fault->address);
        value_add_text(out, "message", plp_describe_fault(settings, frame, fault, list->arena));
    }
}

static void add_overflows(const struct broadcast_settings *settings, uint32_t frame,
                          const struct plp *plp, struct value *list)
{
    struct signalling_field fields[SIGNALLING_MOST_FIELDS];
    const uint32_t count = signalling_fields(plp, settings->signalling, fields);
    for (const struct signalling_field *field = fields; field < fields + count; field++) {
        if (signalling_fits(*field))
            continue;
        struct value *out = value_add(list, NULL, VALUE_MAP);
        value_add_integer(out, "frame", frame);
        value_add_text(out, "plp", settings->ids[plp->id]);
        value_add_text(out, "field", field->name);
        value_add_integer(out, "value_to_send", field->value);
        value_add_integer(out, "bits", field->width);
    }
}

static void note_short_subslice(const struct broadcast_settings *settings, uint32_t frame,
                                const struct plp *plp, struct value *notes)
{
    const uint32_t width = plp_subslice_size(plp->extent);
    if (notes && plp->extent.size % width != 0)
        value_add_text(notes, NULL,
                       arena_printf(notes->arena,
                                    "PLP %s in frame %u has a short last subslice, %u of %u cells: "
                                    "A/322 allows that, and WO 2016/164728 does not",
                                    settings->ids[plp->id], frame, plp->extent.size % width,
                                    width));
}

static void add_dvb_t2(const struct broadcast_settings *settings, struct value *report)
{
    static const char *const rules[DVB_T2_RULES_END] = {
        [DVB_T2_KEEPS_TYPE] = "1: a pipe keeps its type",
        [DVB_T2_NON_DISPERSED_FIRST] = "2: all non-dispersed pipes come first",
        [DVB_T2_SUBSLICE_RANGE] = "3: from 2 to 6480 subslices",
        [DVB_T2_SAME_COUNT_IN_EVERY_FRAME] = "4: the same count in every frame",
        [DVB_T2_ONE_INTERVAL] = "5: one interval for all dispersed pipes",
        [DVB_T2_ONE_COUNT] = "6: one count for all dispersed pipes",
        [DVB_T2_FIRST_SUBSLICES_FIRST] = "7: every first subslice before any second one"};
    const uint32_t broken = dvb_t2_violations(settings->layouts, settings->frame_count);
    struct value *numbers = value_add(report, "dvb_t2_violations", VALUE_LIST);
    struct value *words = broken ? value_add(report, "dvb_t2_rules_broken", VALUE_LIST) : NULL;
    for (uint32_t rule = DVB_T2_KEEPS_TYPE; rule < DVB_T2_RULES_END; rule++) {
        if (broken >> rule & 1U) {
            value_add_integer(numbers, NULL, rule);
            value_add_text(words, NULL, rules[rule]);
        }
    }
}

/* Sums over the cycle. */
static void add_totals(const struct broadcast_settings *settings, struct value *report)
{
    int64_t unused = 0;
    int64_t bits[SIGNALLING_FORMS] = {0};
    for (uint32_t frame = 0; frame < settings->frame_count; frame++) {
        unused += settings->audits[frame].unused_cells;
        for (enum signalling_form form = 0; form < SIGNALLING_FORMS; form++)
            bits[form] += frame_cost(&settings->layouts[frame], form);
    }
    value_add_integer(report, "unused_cells", unused);
    value_add_integer(report, "signalling_bits", bits[settings->signalling]);
    struct value *by_form = value_add(report, "signalling_bits_by_form", VALUE_MAP);
    for (size_t form = 0; form < SIGNALLING_FORMS; form++)
        value_add_integer(by_form, signalling_form_names[form], bits[form]);
}

bool broadcast_check(const struct broadcast_settings *settings, struct value *report)
{
    if (!settings->bare) {
        add_ofdm(settings, report);
        add_codings(settings, value_add(report, "coding", VALUE_LIST));
    }
    struct value *frames = value_add(report, "frames", VALUE_LIST);
    add_totals(settings, report);
    add_dvb_t2(settings, report);
    struct value *notes = value_add(report, "notes", VALUE_LIST);
    struct value *overflows = value_add(report, "field_overflows", VALUE_LIST);
    struct value *collisions = value_add(report, "collisions", VALUE_LIST);
    for (uint32_t frame = 0; frame < settings->frame_count; frame++) {
        const struct plp_layout *layout = &settings->layouts[frame];
        add_frame(settings, frame, value_add(frames, NULL, VALUE_MAP));
        add_faults(settings, frame, collisions);
        for (uint32_t i = 0; i < layout->plp_count; i++) {
            add_overflows(settings, frame, &layout->plps[i], overflows);
            note_short_subslice(settings, frame, &layout->plps[i], notes);
        }
        if (settings->audits[frame].fault_count > PLP_LISTED_FAULTS)
            value_add_text(notes, NULL, "a frame has more collisions than are listed");
    }
    if (!settings->bare && settings->cannot_run)
        value_add_text(report, "cannot_run", settings->cannot_run);
    return !value_first(collisions) && !value_first(overflows);
}

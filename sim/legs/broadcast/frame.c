/* The `frame` section: a bare grid, or an OFDM format and the cell counts that follow from it. */
#include "core/units.h"
#include "sim/legs/broadcast/settings.h"

static bool refuse_guard(const struct frame_section *frame, const struct checker *checker)
{
    struct text allowed = {0};
    for (const struct guard_interval *guard = guard_intervals; guard->fft; guard++)
        if (guard->fft == (uint32_t)frame->fft && guard->samples != guard[1].samples)
            text_printf(&allowed, "%s%u", allowed.length ? ", " : "", guard->samples);
    check_record(checker, "frame.guard", "frame.guard must be one of %s samples at %dK, not %d",
                 text_string(&allowed), frame->fft / 1024, frame->guard);
    text_free(&allowed);
    return false;
}

static bool refuse_pilots(const struct frame_section *frame, const struct checker *checker)
{
    const char *names[OFDM_PILOT_PATTERNS + 1] = {0};
    for (size_t i = 0, count = 0; i < OFDM_PILOT_PATTERNS; i++)
        if (pilot_pattern_exists((uint32_t)frame->fft, &pilot_patterns[i]))
            names[count++] = pilot_pattern_names[i];
    struct text allowed = {0};
    text_append_choices(&allowed, names);
    check_record(checker, "frame.pilots", "frame.pilots must be %s at %dK, not %s",
                 text_string(&allowed), frame->fft / 1024, pilot_pattern_names[frame->pilots]);
    text_free(&allowed);
    return false;
}

static bool count_cells(struct broadcast_settings *settings, const struct checker *checker)
{
    const struct ofdm_format *format = &settings->ofdm;
    struct symbol_pattern preamble;
    struct symbol_pattern data;
    struct symbol_pattern closing;
    struct arena scratch = {0};
    const bool counted =
        symbol_pattern_init(&preamble, format,
                            format->preamble_symbols > 1 ? SYMBOL_PREAMBLE : SYMBOL_FIRST_PREAMBLE,
                            &scratch) &&
        symbol_pattern_init(&data, format, SYMBOL_DATA, &scratch) &&
        symbol_pattern_init(&closing, format, SYMBOL_CLOSING, &scratch);
    arena_free(&scratch);
    if (!counted)
        return FAIL_MEMORY(checker->error);
    settings->symbol_power = data.power;
    settings->shape = (struct frame_shape){format->preamble_cells > 0, format->preamble_cells,
                                           data.active, format->closing_symbol * closing.active};
    return format->preamble_cells <= preamble.active ||
           REFUSE(checker, "frame.preamble_cells",
                  "frame.preamble_cells cannot exceed the %u cells of the last preamble symbol",
                  preamble.active);
}

static bool read_ofdm(struct broadcast_settings *settings, const struct checker *checker)
{
    const struct frame_section *frame = &settings->frame;
    const uint32_t fft = (uint32_t)frame->fft;
    const struct pilot_pattern *pilots = &pilot_patterns[frame->pilots];
    if (fft != OFDM_8K && fft != OFDM_16K && fft != OFDM_32K)
        return REFUSE(checker, "frame.fft",
                      "frame.fft must be 8k, 16k or 32k, which is 8192, 16384 or 32768, not %u",
                      fft);
    if (frame->closing_cells > 0)
        return REFUSE(checker, "frame.closing_cells",
                      "frame.closing_cells is for a bare grid; with frame.fft, give "
                      "frame.closing_symbol: true, and its cells follow");
    if (!pilot_pattern_exists(fft, pilots))
        return refuse_pilots(frame, checker);
    settings->ofdm =
        (struct ofdm_format){.fft = fft,
                             .reduction = (uint32_t)frame->carrier_reduction,
                             .guard = guard_interval_find(fft, (uint32_t)frame->guard, pilots->dx),
                             .pilots = pilots,
                             .boost = (uint32_t)frame->pilot_boost,
                             .sample_rate_hz = 1.152e6 * frame->bandwidth_mhz,
                             .preamble_symbols = (uint32_t)frame->preamble_symbols,
                             .preamble_cells = (uint32_t)frame->preamble_cells,
                             .closing_symbol = frame->closing_symbol,
                             .frequency_interleaver = frame->frequency_interleaver};
    return settings->ofdm.guard ? count_cells(settings, checker) : refuse_guard(frame, checker);
}

bool broadcast_read_frame(struct broadcast_settings *settings, const struct checker *checker)
{
    static const char *const ofdm_keys[] = {"frame.guard",
                                            "frame.pilots",
                                            "frame.pilot_boost",
                                            "frame.carrier_reduction",
                                            "frame.bandwidth_mhz",
                                            "frame.frequency_interleaver",
                                            "peaks",
                                            "channel",
                                            "echoes",
                                            "receiver"};
    const struct frame_section *frame = &settings->frame;
    settings->bare = frame->fft == KEY_UNSET;
    if (settings->bare == (frame->cells_per_symbol == KEY_UNSET))
        return REFUSE(checker, "frame.cells_per_symbol",
                      "frame needs exactly one of fft (8k, 16k or 32k) and cells_per_symbol (a "
                      "bare grid, for check and trace)");
    for (size_t i = 0; i < COUNT_OF(ofdm_keys); i++)
        check_effect(checker, ofdm_keys[i], !settings->bare, "on a bare grid");
    check_effect(checker, "frame.preamble_symbols", !settings->bare || frame->preamble_cells > 0,
                 "on a bare grid without frame.preamble_cells");
    if (!settings->bare)
        return read_ofdm(settings, checker);
    if (frame->closing_symbol && frame->closing_cells == 0)
        return REFUSE(checker, "frame.closing_symbol",
                      "a bare grid's closing symbol needs frame.closing_cells");
    settings->shape =
        (struct frame_shape){frame->preamble_cells > 0 ? (uint32_t)frame->preamble_symbols : 0,
                             (uint32_t)frame->preamble_cells, (uint32_t)frame->cells_per_symbol,
                             (uint32_t)frame->closing_cells};
    return true;
}

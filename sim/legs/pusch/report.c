/* The static report: the format, and each user's grant. */
#include "core/units.h"
#include "sim/legs/pusch/settings.h"

void pusch_describe_format(const struct pusch_format *format, struct value *out)
{
    const struct transport_block *transport = &format->transport;
    value_add_integer(out, "n_prb", format->subcarriers / LTE_RB_SUBCARRIERS);
    value_add_text(out, "modulation", modulation_names[format->modulation]);
    value_add_integer(out, "tbs", transport->payload_bits);
    struct value *sizes = value_add(out, "code_blocks", VALUE_LIST);
    for (uint32_t r = 0; r < transport->block_count; r++)
        value_add_integer(sizes, NULL, transport->blocks[r].bits);
    value_add_integer(out, "filler_bits", transport->blocks[0].filler);
    value_add_integer(out, "channel_bits", pusch_data_bits(format));
    value_add_real(out, "code_rate", round(1e4 * pusch_code_rate(format)) / 1e4);
    value_add_integer(out, "ack_symbols", format->ack.symbols);
    value_add_integer(out, "ri_symbols", format->rank.symbols);
}

void pusch_describe_user(const struct pusch_settings *settings, size_t index, struct value *out)
{
    const struct pusch_user *user = pusch_user(settings, index);
    const struct pusch_formats *formats = &settings->ranks[user->rank - 1];
    value_add_integer(out, "rnti", user->rnti);
    value_add_integer(out, "first_prb", user->first_prb);
    value_add_integer(out, "tx_antennas", user->tx_antennas);
    struct value *layers = value_add(out, "layers", VALUE_LIST);
    for (uint32_t i = 0; i < (uint32_t)user->rank; i++)
        dmrs_describe_layer(settings->bands[user->band].layers[user->first_layer + i],
                            value_add(layers, NULL, VALUE_MAP));
    struct value *codewords = value_add(out, "codewords", VALUE_LIST);
    for (uint32_t q = 0; q < formats->count; q++) {
        struct value *entry = value_add(codewords, NULL, VALUE_MAP);
        value_add_integer(entry, "layers", formats->of[q].layers);
        value_add_integer(entry, "tbs", formats->of[q].transport.payload_bits);
        value_add_integer(entry, "channel_bits", pusch_data_bits(&formats->of[q]));
        value_add_integer(entry, "ack_symbols", formats->of[q].ack.symbols);
    }
}

bool pusch_check(const struct pusch_settings *settings, struct value *report)
{
    const bool decodable = pusch_is_decodable(settings);
    pusch_describe_format(pusch_first_format(settings), report);
    value_add_bool(report, "decodable", decodable);
    value_add_integer(report, "cell_n_prb", settings->cell.lte.n_prb);
    uint32_t spacing = DMRS_SHIFTS;
    for (size_t b = 0; b < settings->band_count; b++)
        spacing =
            MIN(spacing, dmrs_spacing(settings->bands[b].layers, settings->bands[b].layer_count));
    value_add_integer(report, "min_shift_spacing", spacing);
    struct value *users = value_add(report, "users", VALUE_LIST);
    for (size_t i = 0; i < settings->users.count; i++)
        pusch_describe_user(settings, i, value_add(users, NULL, VALUE_MAP));
    channel_report(&settings->channel, report);
    return decodable;
}

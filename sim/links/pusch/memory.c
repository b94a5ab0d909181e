/* Estimates the memory of the plan and of one workspace, from their large arrays. */
#include "sim/links/pusch/plan.h"

/* The tables and the transmitter's bits of one codeword. */
static double codeword_bytes(const struct pusch_format *format)
{
    const struct transport_block *transport = &format->transport;
    const double sent = (double)pusch_sent_bits(format);
    return sizeof(slice) * (2.0 * transport->payload_bits + transport->total_coded + 2 * sent) +
           sizeof(uint16_t) * sent;
}

/* Where each redundancy version takes its bits from. Users of one rank share that. */
static double position_bytes(const struct pusch_settings *settings)
{
    double bits = 0;
    for (size_t i = 0; i < LTE_MOST_LAYERS; i++)
        for (uint32_t q = 0; q < settings->ranks[i].count; q++)
            bits += pusch_data_bits(&settings->ranks[i].of[q]);
    return bits * PUSCH_REDUNDANCY_VERSIONS * sizeof(uint32_t);
}

/* Paths, grids and estimates, in complex vectors. */
static double signal_vectors(const struct pusch_settings *settings)
{
    const struct fading_config *fading = &settings->channel.fading;
    const uint32_t symbols = LTE_SLOTS * lte_slot_symbols(settings->cell.lte.prefix);
    const double gains =
        fading_estimate_gains(fading, LTE_SUBFRAME_S, symbols, pusch_span(settings).rounds);
    const double antennas = fading->antennas;
    const double channel_rows = pusch_channel_moves(settings) ? symbols : 1;
    double layers = 0;
    double most_layers = 0;
    for (size_t b = 0; b < settings->band_count; b++) {
        layers += settings->bands[b].layer_count;
        most_layers = fmax(most_layers, settings->bands[b].layer_count);
    }
    /* These count rows as wide as the allocation. */
    const double sent = layers * (2 * LTE_SLOTS + symbols + antennas * channel_rows);
    const double arriving = 2 * (double)settings->band_count * antennas * symbols;
    const double receiver = most_layers * (symbols + 2 * antennas) + 2 * LTE_SLOTS * antennas;
    return (layers + LTE_MOST_PORTS) * gains +
           (sent + arriving + receiver) * pusch_first_format(settings)->subcarriers;
}

void pusch_estimate_memory(const struct pusch_settings *settings, struct link_facts *facts)
{
    double bytes = position_bytes(settings) + signal_vectors(settings) * COMPLEX_VECTOR_BYTES;
    double soft_bytes = 0;
    for (size_t i = 0; i < settings->users.count; i++) {
        const struct pusch_formats *formats = &settings->ranks[pusch_user(settings, i)->rank - 1];
        for (uint32_t q = 0; q < formats->count; q++) {
            bytes += codeword_bytes(&formats->of[q]);
            soft_bytes += (double)formats->of[q].transport.total_coded * VECTOR_BYTES;
        }
    }
    /* Further points only fill the room for soft bits, so half of it serves for any number. */
    facts->memory_bytes = bytes + fmax(soft_bytes, PUSCH_SOFT_BYTES / 2.0);
}

/* The leg's sections of keys. */
#include "sim/legs/pusch/settings.h"

static const char *const qam_names[] = {"qpsk", "16qam", "64qam", "256qam", NULL};
static const char *const mapping_names[] = {"lte", "corner", "plain", NULL};

#define PUSCH(name) #name, .offset = offsetof(struct pusch_section, name)
const struct key pusch_section_keys[] = {
    {PUSCH(n_prb), .type = KEY_INTEGER, .min = 1, .max = LTE_MOST_PRB,
     .help = "Each user's allocation, a product of 2, 3 and 5. Unless given, the frc's, or 6."},
    {PUSCH(mcs), .type = KEY_INTEGER, .min = 0, .max = LTE_HIGHEST_MCS,
     .help = "I_MCS, which gives the modulation and tbs. 10 if none of these keys is given."},
    {PUSCH(frc), .type = KEY_CHOICE, .choices = lte_reference_names,
     .help = "A fixed reference channel of TS 36.104, which gives n_prb, the modulation and tbs."},
    {PUSCH(modulation), .type = KEY_CHOICE, .choices = qam_names,
     .help = "With tbs, in place of mcs."},
    {PUSCH(tbs), .type = KEY_INTEGER, .min = 1, .max = TRANSPORT_MOST_BITS / 2.0,
     .help = "Payload bits of each layer, without the CRC. Beside a modulation alone, those of "
             "code rate 1/2."},
    {PUSCH(rv), .type = KEY_INTEGERS, .min = 0, .max = 3, .most = PUSCH_MOST_TRANSMISSIONS,
     .fallback = "[0]",
     .help = "The first redundancy version, after which 0, 2, 3, 1 goes on; or several, which "
             "repeat: [0, 0] is chase combining."},
    {PUSCH(max_transmissions), .type = KEY_INTEGER, .min = 1, .max = PUSCH_MOST_TRANSMISSIONS,
     .fallback = "1", .help = "Of a block, 8 ms apart and combined; 1 means no HARQ."},
    {PUSCH(ack_bits), .type = KEY_INTEGER, .min = 0, .max = 2,
     .help = "HARQ-ACK bits. Unless given, as many as the first user's ack has, or 0."},
    {PUSCH(ack_mapping), .type = KEY_CHOICE, .choices = mapping_names, .fallback = "lte",
     .help =
         "lte and corner put the bits on the constellation's corners; plain sends them as data."},
    {PUSCH(ack_offset_index), .type = KEY_INTEGER, .min = 0, .max = LTE_ACK_OFFSETS - 1,
     .fallback = "5",
     .help = "I_offset of TS 36.213 Table 8.6.3-1, from which the number of ACK symbols follows."},
    {PUSCH(ack_symbols), .type = KEY_INTEGER, .min = 1,
     .max = PUSCH_CONTROL_COLUMNS * LTE_RB_SUBCARRIERS * LTE_MOST_PRB,
     .help = "That number, Q', given directly."},
    {PUSCH(ri_bits), .type = KEY_INTEGER, .min = 0, .max = 2, .fallback = "0",
     .help = "Random bits of rank indication."},
    {PUSCH(ri_offset_index), .type = KEY_INTEGER, .min = 0, .max = LTE_RANK_OFFSETS - 1,
     .fallback = "5", .help = "I_offset of TS 36.213 Table 8.6.3-2."},
    {PUSCH(per_user_metrics), .type = KEY_FLAG, .fallback = "false",
     .help = "Several users each have their bler and channel_mse, as in bler.1 for the second. "
             "This adds all other metrics."},
    {0},
};

#define DMRS(name) #name, .offset = offsetof(struct dmrs_settings, config.name)
const struct key pusch_dmrs_keys[] = {
    {DMRS(shift_offset), .type = KEY_INTEGER, .min = 0, .max = 11, .fallback = "0",
     .help = "n_DMRS^(1) itself, not its index."},
    {DMRS(delta_ss), .type = KEY_INTEGER, .min = 0, .max = 29, .fallback = "0",
     .help = "Added to the sequence group."},
    DMRS_TABLE_KEYS,
    {0},
};

#define USER(name) #name, .offset = offsetof(struct pusch_user, name)
const struct key pusch_user_keys[] = {
    {USER(rnti), .type = KEY_INTEGER, .min = 0, .max = 65535,
     .help = "Seeds the scrambling. Unless given, 61 plus the user's index."},
    {USER(first_prb), .type = KEY_INTEGER, .min = 0, .max = LTE_MOST_PRB - 1, .fallback = "0",
     .help = "Users with the same one share their resource blocks, up to four layers in all."},
    {USER(rank), .type = KEY_INTEGER, .min = 1, .max = LTE_MOST_LAYERS, .fallback = "1",
     .help = "Layers. More than one carry two codewords."},
    {USER(tx_antennas), .type = KEY_INTEGER, .min = 1, .max = LTE_MOST_PORTS,
     .help = "1, 2 or 4 ports. Unless given, the fewest that the rank allows."},
    {USER(precoder), .type = KEY_INTEGER, .min = 0, .max = 23, .fallback = "0",
     .help = "The codebook index of TS 36.211 5.3.3A.2."},
    {USER(field), .type = KEY_INTEGER, .min = 0, .max = DMRS_SHIFTS - 1, .fallback = "0",
     .help = "The grant's cyclic shift field."},
    {USER(payload_hex), .type = KEY_TEXT,
     .help = "A fixed payload, first bit highest, filled up to whole bytes with zeros. A second "
             "codeword's follows."},
    ACK_KEYS(struct pusch_user),
    PATH_KEYS(struct pusch_user),
    {USER(measure), .type = KEY_FLAG, .fallback = "true",
     .help = "false leaves the user out of the counts."},
    {0},
};

#define RECEIVER(name) #name, .offset = offsetof(struct pusch_receiver_section, name)
const struct key pusch_receiver_keys[] = {
    RECEIVER_KEYS(struct pusch_receiver_section, pusch_receivers, "dct_wiener"),
    {RECEIVER(iterations), .type = KEY_INTEGER, .min = 1, .max = 64, .fallback = "8",
     .help = "Of the turbo decoder at most. It stops when the CRC passes."},
    {RECEIVER(dtx), .type = KEY_CHOICE, .parts = pusch_detectors, .fallback = "energy",
     .help = "How the receiver decides that no ACK/NACK was sent."},
    CALIBRATION_KEYS(struct pusch_receiver_section, goal),
    {RECEIVER(dtx_threshold), .type = KEY_REAL, .min = -1e6, .max = 1e6,
     .help = "A fixed threshold: for energy on the natural logarithm of the likelihood ratio, for "
             "cfar in standard deviations."},
    WINDOW_KEY(struct pusch_receiver_section),
    {0},
};

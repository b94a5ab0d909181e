/* The tables of keys and metrics. */
#include "sim/legs/bicm_keys.h"
#include "sim/links/modem/settings.h"

static const char *const code_names[] = {"none", "turbo", "ldpc", NULL};
static const struct named_number angles[] = {{"dvb_t2", MODEM_DVB_T2_ANGLE}, {0}};

#define FIELD(name) #name, .offset = offsetof(struct modem_section, name)
static const struct key section_keys[] = {
    {FIELD(modulation), .type = KEY_CHOICE, .choices = modulation_names, .fallback = "qpsk",
     .help = "The constellation: with LTE's Gray labelling, or with ldpc ATSC 3.0's own."},
    {FIELD(code), .type = KEY_CHOICE, .choices = code_names, .fallback = "none",
     .help = "The channel code: LTE's turbo code, or the LDPC code of ATSC 3.0."},
    {FIELD(block_bits), .type = KEY_INTEGER, .min = 1, .max = 1000000, .fallback = "1024",
     .help =
         "The bits of one trial, rounded up to whole symbols; or one of the turbo code's sizes."},
    {FIELD(code_rate), .type = KEY_REAL, .min = 0.02, .max = 1,
     .help = "Block bits over sent bits, as 0.5 or 1/2, by LTE's rate matching. Unless given, the "
             "whole code word is sent. For ldpc, 2/15 to 13/15, and 8/15 unless given."},
    {FIELD(code_length), .type = KEY_INTEGER, .min = BICM_SHORT_BITS, .max = BICM_LONG_BITS,
     .fallback = "64800", .help = "Of the LDPC code word: 16200 or 64800 bits."},
    {FIELD(outer_code), .type = KEY_CHOICE, .choices = outer_code_names, .fallback = "bch",
     .help = "What goes before the LDPC code."},
    {FIELD(iterations), .type = KEY_INTEGER, .min = 1, .max = 1000,
     .help = "Of the decoder. Unless given, 6 full ones for turbo, and at most 50 for ldpc."},
    {FIELD(early_stop), .type = KEY_FLAG, .fallback = "false",
     .help = "Ends a turbo block in a CRC of 24 bits, at whose passing the decoder stops. The LDPC "
             "decoder always stops once its checks hold."},
    {FIELD(rotation_deg), .type = KEY_REAL, .unit = "degrees", .min = -360, .max = 360,
     .named = angles, .fallback = "0",
     .help = "Turns the constellation. dvb_t2 is 29, 16.8, 8.6 and 3.576 for QPSK to 256QAM."},
    {FIELD(q_delay), .type = KEY_FLAG, .fallback = "false",
     .help = "Sends each Q part one symbol later, cyclically within the block, as DVB-T2 does."},
    {0},
};

const struct key modem_keys[] = {
    {"modem", KEY_SECTION, offsetof(struct modem_settings, modem), .fields = section_keys},
    {"channel", KEY_SECTION, offsetof(struct modem_settings, channel), .fields = channel_keys},
    {0},
};

const struct metric_info modem_metrics[MODEM_METRICS + 1] = {
    [MODEM_BER] = {"ber", "Bit error rate", "Wrong bits, of all bits."},
    [MODEM_SER] = {"ser", "Symbol error rate", "Wrong symbols, of all symbols."},
    [MODEM_BLER] = {"bler", "Block error rate", "Blocks with any wrong bit, of all blocks."},
};

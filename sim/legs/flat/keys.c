/* The leg's sections of keys. */
#include "sim/legs/bicm_keys.h"
#include "sim/legs/flat/settings.h"

static const struct named_number angles[] = {{"dvb_t2", FLAT_DVB_T2_ANGLE}, {0}};

#define FIELD(name) #name, .offset = offsetof(struct flat_section, name)
#define CODING(name) #name, .offset = offsetof(struct flat_section, coding.name)
const struct key flat_section_keys[] = {
    {CODING(modulation), .type = KEY_CHOICE, .choices = modulation_names, .fallback = "qpsk",
     .help = "The constellation: with LTE's Gray labelling, or with ldpc ATSC 3.0's own."},
    {FIELD(code), .type = KEY_CHOICE, .parts = codes, .fallback = "none",
     .help = "The channel code."},
    {CODING(block_bits), .type = KEY_INTEGER, .min = 1, .max = 1000000, .fallback = "1024",
     .help =
         "The bits of one trial, rounded up to whole symbols; or one of the turbo code's sizes."},
    {CODING(code_rate), .type = KEY_REAL, .min = 0.02, .max = 1,
     .help = "Block bits over sent bits, as 0.5 or 1/2, by LTE's rate matching. Unless given, the "
             "whole code word is sent. For ldpc, 2/15 to 13/15, and 8/15 unless given."},
    {CODING(code_length), .type = KEY_INTEGER, .min = BICM_SHORT_BITS, .max = BICM_LONG_BITS,
     .fallback = "64800", .help = "Of the LDPC code word: 16200 or 64800 bits."},
    {CODING(outer_code), .type = KEY_CHOICE, .choices = outer_code_names, .fallback = "bch",
     .help = "What goes before the LDPC code."},
    {CODING(iterations), .type = KEY_INTEGER, .min = 1, .max = 1000,
     .help = "Of the decoder. Unless given, 6 full ones for turbo, and at most 50 for ldpc."},
    {CODING(early_stop), .type = KEY_FLAG, .fallback = "false",
     .help = "Ends a turbo block in a CRC of 24 bits, at whose passing the decoder stops. The LDPC "
             "decoder always stops once its checks hold."},
    {FIELD(rotation_deg), .type = KEY_REAL, .unit = "degrees", .min = -360, .max = 360,
     .named = angles, .fallback = "0",
     .help = "Rotates the constellation. dvb_t2 is 29, 16.8, 8.6 and 3.576 for QPSK to 256QAM."},
    {FIELD(q_delay), .type = KEY_FLAG, .fallback = "false",
     .help = "Sends each Q part one symbol later, cyclically within the block, as DVB-T2 does."},
    {0},
};

const struct key flat_receiver_keys[] = {
    RECEIVER_KEYS(struct flat_receiver_section, flat_receivers, "ideal"),
    {0},
};

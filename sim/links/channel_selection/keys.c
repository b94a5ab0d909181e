/* The tables of keys and metrics. */
#include "sim/links/channel_selection/settings.h"

static const char *const uplink_names[] = {"pucch", "perfect", NULL};
static const char *const axis_names[] = {"carrier", "attempt", NULL};
static const char *const constellation_names[] = {"bpsk", "qpsk", "8psk", "16psk", "16qam", NULL};

#define DOWNLINK(name) #name, .offset = offsetof(struct downlink_section, name)
#define PROBABILITIES .type = KEY_REALS, .min = 0, .max = 1, .most = SELECTION_MOST_BLOCKS
static const struct key downlink_keys[] = {
    {DOWNLINK(carriers), .type = KEY_INTEGER, .min = 1, .max = SELECTION_MOST_BLOCKS,
     .help =
         "Unless given: 3 for count, dai and no_dai, 2 for lte, 4 for the others, or the table's."},
    {DOWNLINK(ack_bits), .type = KEY_INTEGER, .min = 2, .max = 4, .fallback = "2",
     .help = "For lte: with 3 the first carrier has two blocks, and with 4 both have."},
    {DOWNLINK(assignment_miss), PROBABILITIES, .fallback = "0.01",
     .help = "That the terminal misses an assignment. One number, or one for each carrier."},
    {DOWNLINK(outage_probability), .type = KEY_REAL, .min = 0, .max = 1, .fallback = "0",
     .help = "That it misses all assignments of a subframe at once."},
    {DOWNLINK(block_error), PROBABILITIES, .fallback = "0.1",
     .help =
         "That a detected block is not decoded. One number, or one for each carrier or attempt."},
    {DOWNLINK(block_error_per), .type = KEY_CHOICE, .choices = axis_names, .fallback = "carrier",
     .help =
         "What a list of block errors runs along. The last attempt's value holds for later ones."},
    {DOWNLINK(schedule_probability), PROBABILITIES, .fallback = "1",
     .help = "That a carrier has new data in a trial. One number, or one for each carrier."},
    {DOWNLINK(max_transmissions), .type = KEY_INTEGER, .min = 1,
     .max = SELECTION_MOST_TRANSMISSIONS, .fallback = "4",
     .help = "Of a block; 1 means no retransmission."},
    {0},
};

#define RESOURCE(name) #name, .offset = offsetof(struct resource_settings, name)
static const struct key resource_keys[] = {
    {RESOURCE(cce), .type = KEY_INTEGER, .min = 0, .max = 511,
     .help = "An implicit resource: this plus pucch.cce_offset. It is unknown after a missed "
             "assignment."},
    {RESOURCE(configured), .type = KEY_INTEGER, .min = 0, .max = 4095,
     .help = "An explicit n_PUCCH^(1), which the terminal always knows."},
    {0},
};

#define ROW(name) #name, .offset = offsetof(struct row_settings, name)
static const struct key row_keys[] = {
    {ROW(state), .type = KEY_TEXT, .required = true,
     .help = "One letter for each carrier: A, N, D, or x for N or D."},
    {ROW(resource), .type = KEY_INTEGER, .min = 1, .max = SELECTION_MOST_RESOURCES,
     .help = "Counted from 1."},
    {ROW(point), .type = KEY_INTEGER, .min = 0, .max = SELECTION_MOST_POINTS - 1,
     .help = "PSK counts from +1, counterclockwise. 16QAM's are its four bits as a binary number."},
    {ROW(silent), .type = KEY_FLAG, .fallback = "false",
     .help = "In place of a resource and a point."},
    {0},
};

#define TABLE(name) #name, .offset = offsetof(struct table_section, name)
static const struct key table_keys[] = {
    {TABLE(constellation), .type = KEY_CHOICE, .choices = constellation_names, .fallback = "qpsk",
     .help = "The points of your own table."},
    {TABLE(bundling), .type = KEY_FLAG, .fallback = "false",
     .help = "Lets states with different ACKs share a signal, which then means only their common "
             "ones."},
    {TABLE(rows), .type = KEY_RECORDS, .fields = row_keys,
     .record_size = sizeof(struct row_settings), .most = 6561,
     .help = "The answer to every state. With only D the terminal is always silent."},
    {0},
};

static const struct key terminal_keys[] = {PATH_KEYS(struct pucch_entry), {0}};

#define AT(member) .offset = offsetof(struct selection_settings, member)
const struct key selection_keys[] = {
    {"scheme", AT(kind), .type = KEY_CHOICE, .choices = selection_kind_names, .fallback = "count",
     .help = "How the terminal's state becomes a resource and a phase."},
    {"uplink", AT(uplink_kind), .type = KEY_CHOICE, .choices = uplink_names, .fallback = "pucch",
     .help = "perfect hands the signal straight to the base station, and needs no SNR."},
    {"downlink", AT(downlink), .type = KEY_SECTION, .fields = downlink_keys},
    {"resources", AT(resources), .type = KEY_RECORDS, .fields = resource_keys,
     .record_size = sizeof(struct resource_settings), .most = SELECTION_MOST_RESOURCES,
     .help = "The scheme's resources, in order. Unless given, implicit ones on CCEs 0, 1, 2 and so "
             "on."},
    {"table", AT(table), .type = KEY_SECTION, .fields = table_keys},
    {"terminal", AT(terminal), .type = KEY_SECTION, .fields = terminal_keys},
    {"cell", AT(uplink.cell), .type = KEY_SECTION, .fields = cell_keys},
    {"pucch", AT(uplink.pucch), .type = KEY_SECTION, .fields = pucch_section_keys},
    {"users", AT(uplink.entries), .type = KEY_RECORDS, .fields = pucch_user_keys,
     .record_size = sizeof(struct pucch_entry), .most = PUCCH_MOST_USERS - SELECTION_MOST_RESOURCES,
     .help = "Other terminals, which only interfere. They send pucch.format."},
    {"channel", AT(uplink.channel), .type = KEY_SECTION, .fields = channel_keys},
    {"receiver", AT(uplink.receiver), .type = KEY_SECTION, .fields = pucch_receiver_keys},
    {0},
};

const struct metric_info selection_metrics[SELECTION_METRICS + 1] = {
    [SELECTION_LOST_BLOCK] = {"lost_block", "Lost-block rate",
                              "Not decoded but read as ACK, of first transmissions."},
    [SELECTION_NEEDLESS] = {"needless_retransmission", "Needless-retransmission rate",
                            "Decoded but not read as ACK, of first transmissions."},
    [SELECTION_ACK_MISSED] = {"ack_missed", "Missed-ACK rate",
                              "Not read as ACK, of decoded first transmissions."},
    [SELECTION_NACK_TO_ACK] = {"nack_to_ack", "NACK-to-ACK rate",
                               "Read as ACK, of first transmissions that failed to decode."},
    [SELECTION_DTX_TO_ACK] = {"dtx_to_ack", "DTX-to-ACK rate",
                              "Read as ACK, of first transmissions whose assignment was missed."},
    [SELECTION_RESIDUAL_LOSS] = {"residual_loss", "Residual loss",
                                 "Blocks still not decoded when HARQ ends, of all blocks."},
    [SELECTION_THROUGHPUT] = {"throughput", "Throughput (blocks per transmission)",
                              "A mean: delivered blocks per scheduled transmission."},
    [SELECTION_TRANSMISSIONS] = {"mean_transmissions", "Transmissions per block",
                                 "A mean: scheduled transmissions per block."},
};

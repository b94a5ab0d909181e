#include "phy/atsc3/bit_interleaver.h"

/* Where bit y_plane of a cell stands after the group-wise interleaver. */
static uint32_t block_position(struct bicm_format format, char type, uint32_t plane, uint32_t cell)
{
    const uint32_t bits = format.cell_bits;
    const uint32_t rest_rows = bicm_cells(format) % LDPC_GROUP; /* Nr2 */
    const uint32_t rows = bicm_cells(format) - rest_rows;       /* Nr1 */
    if (type == 'A')
        return cell < rows ? plane * rows + cell : bits * rows + plane * rest_rows + cell - rows;
    return cell < rows ? (cell / LDPC_GROUP * bits + plane) * LDPC_GROUP + cell % LDPC_GROUP
                       : bits * cell + plane;
}

void bit_interleaver_init(struct bit_interleaver *interleaver, struct bicm_format format)
{
    const bool is_long = format.length == BICM_LONG_BITS;
    const uint32_t rate = format.rate - BICM_LEAST_RATE;
    const uint32_t size = format.cell_bits / 2 - 1;
    const uint8_t *order = is_long ? long_group_orders[rate][size] : short_group_orders[rate][size];
    interleaver->run_count = 0;
    for (uint32_t plane = 0; plane < format.cell_bits; plane++) {
        struct bit_run *run = NULL;
        for (uint32_t cell = 0; cell < bicm_cells(format); cell++) {
            const uint32_t z =
                block_position(format, block_interleaver_types[is_long][rate][size], plane, cell);
            const uint16_t position =
                (uint16_t)(order[z / LDPC_GROUP] * LDPC_GROUP + z % LDPC_GROUP);
            if (!run || run->position + run->count != position) {
                run = &interleaver->runs[interleaver->run_count++];
                *run = (struct bit_run){position, (uint16_t)plane, (uint16_t)cell};
            }
            run->count++;
        }
    }
}

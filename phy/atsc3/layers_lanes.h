/* Between the PLPs' payloads and the cells of the grid: coding, layered-division multiplexing
 * (A/322 6.4), and the routes through interleavers and frames. Payloads lie as routes.h says. */
#pragma once

#include "phy/atsc3/bicm_lanes.h"
#include "phy/atsc3/equaliser_lanes.h"
#include "phy/atsc3/routes.h"

/* Of one thread. */
struct plp_codec {
    const struct bicm *const *bicms; /* [id] */
    struct bicm_effort effort;
    struct bicm_coder *coder;
    struct soft_cells streams; /* scratch memory, [stream_cells] */
};

/* Only the FEC blocks that arrive whole are decoded. */
struct decoded_plps {
    uint8_t *payloads;              /* right or not */
    uint64_t iterations[MOST_PLPS]; /* [id]: the decoder's, over all blocks */
};

/* Writes the PLPs' cells into the grid, and leaves its others as they are. */
void layers_transmit(const struct plp_codec *codec, const struct routes *routes,
                     const uint8_t *payloads, struct iq_arrays grid) PER_ISA(layers_transmit);

/* Decodes the core layer, encodes it again, subtracts it, and decodes the enhanced layer. */
void layers_decode(const struct plp_codec *codec, const struct routes *routes,
                   struct soft_cells equalised, struct decoded_plps *decoded)
    PER_ISA(layers_decode);

/* Decodes both from llr[PLP][FEC block][cell][bit], with nothing to subtract. */
void layers_decode_soft(const struct plp_codec *codec, const struct routes *routes,
                        const float *llr, struct decoded_plps *decoded) PER_ISA(layers_decode_soft);

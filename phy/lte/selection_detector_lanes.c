#include "phy/lte/selection_detector_lanes.h"

vuint selection_detect(const struct selection_scheme *scheme, vuint scheduled,
                       const struct pucch_reading *readings, size_t stride, vfloat *energy)
{
    vint first_signal = lane_splat_int(SELECTION_SILENCE);
    vint allowed = {0};
    vcomplex q = {0};
    *energy = lane_splat(-INFINITY);
    for (uint32_t resource = 0; resource < scheme->resources; resource++) {
        vint expected = {0};
        for (uint32_t lane = 0; lane < LANES; lane++)
            expected[lane] = scheme->readings[scheduled[lane]].expected[resource];
        const struct pucch_reading reading = readings[resource * stride];
        const vmask stronger = (expected != 0) & ((allowed == 0) | (reading.energy > *energy));
        *energy = lane_select(stronger, reading.energy, *energy);
        q = vc_select(stronger, reading.q, q);
        allowed = lane_select_int(stronger, expected, allowed);
        first_signal = lane_select_int(
            stronger, lane_splat_int((int32_t)selection_signal(resource, 0)), first_signal);
    }
    /* |q - point|^2 without the common |q|^2, so that a tiny q still has a nearest point. */
    vint nearest = {0};
    vfloat least = lane_splat(INFINITY);
    for (uint32_t point = 0; point < scheme->point_count; point++) {
        const vcomplex own = vc_splat(scheme->points[point]);
        const vfloat distance =
            vc_dot_add(own, vc_scale(q, lane_splat(-2.0F)), vc_energy(own) - 1.0F);
        const vmask nearer = ((allowed >> point & 1) != 0) & (distance < least);
        least = lane_select(nearer, distance, least);
        nearest = lane_select_int(nearer, lane_splat_int((int32_t)point), nearest);
    }
    return (vuint)(first_signal + nearest);
}

#include "phy/lte/phich_receiver.h"

#include "core/units.h"

struct phich_view phich_view_of(const struct lte_cell *cell, const struct phich_format *format,
                                uint32_t unit, uint32_t reg, uint32_t branch, uint32_t row_pilots)
{
    const uint32_t nearest = phich_subcarrier(cell, unit, reg * REG_ELEMENTS) / REG_SUBCARRIERS;
    struct phich_view view = {
        phich_port(format, unit, reg, branch),
        MIN(nearest - MIN(nearest, row_pilots / 2), 2 * (uint32_t)cell->n_prb - row_pilots)};
    for (uint32_t i = 0; i < REG_ELEMENTS; i++)
        view.places[view.place_count++] = (struct phich_place){
            lte_downlink_hz(cell, phich_subcarrier(cell, unit, reg * REG_ELEMENTS + i)), 0};
    for (uint32_t row = 0; row < CRS_SYMBOLS; row++)
        for (uint32_t m = view.first_pilot; m < view.first_pilot + row_pilots; m++)
            view.places[view.place_count++] = (struct phich_place){
                lte_downlink_hz(cell, crs_subcarrier(cell, view.port, row, m)), 1 + row};
    return view;
}

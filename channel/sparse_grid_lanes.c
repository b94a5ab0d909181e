#include "channel/sparse_grid_lanes.h"

static size_t first_tap(const struct sparse_grid *grid, size_t port, size_t antenna, size_t instant)
{
    const struct fading_config *config = &grid->fading.config;
    return ((port * config->antennas + antenna) * grid->instants + instant) * config->profile.taps;
}

struct sparse_path sparse_path_create(const struct sparse_grid *grid, struct arena *arena)
{
    const size_t gains = grid->mixing.ports * fading_gain_count(&grid->fading);
    return (struct sparse_path){
        ARENA_NEW(arena, vcomplex, gains),
        ARENA_NEW(arena, vcomplex, first_tap(grid, grid->mixing.ports, 0, 0))};
}

void sparse_path_draw(const struct sparse_grid *grid, const struct sparse_path *path,
                      struct batch batch, uint32_t user, uint32_t round)
{
    const struct fading_plan *fading = &grid->fading;
    const size_t taps = fading->config.profile.taps;
    const size_t terms = fading->terms;
    fading_draw_ports(fading, &grid->mixing, batch, user, round, path->gains);
    for (size_t port = 0; port < grid->mixing.ports; port++) {
        for (size_t antenna = 0; antenna < fading->config.antennas; antenna++) {
            const vcomplex *gains =
                &path->gains[port * fading_gain_count(fading) + antenna * terms * taps];
            for (size_t instant = 0; instant < grid->instants; instant++) {
                const float *weights = &grid->weights[(port * grid->instants + instant) * terms];
                vcomplex *out = &path->taps[first_tap(grid, port, antenna, instant)];
                for (size_t tap = 0; tap < taps; tap++) {
                    vcomplex sum = {0};
                    for (size_t term = 0; term < terms; term++)
                        sum =
                            vc_scale_add(gains[term * taps + tap], lane_splat(weights[term]), sum);
                    out[tap] = sum;
                }
            }
        }
    }
}

void sparse_path_respond(const struct sparse_grid *grid, const struct sparse_path *path,
                         uint32_t port, uint32_t antenna, uint32_t instant,
                         const float complex *steering, size_t count, vcomplex *response)
{
    const size_t taps = grid->fading.config.profile.taps;
    const vcomplex *gains = &path->taps[first_tap(grid, port, antenna, instant)];
    for (size_t element = 0; element < count; element++, steering += taps) {
        vcomplex sum = {0};
        for (size_t tap = 0; tap < taps; tap++)
            sum = vc_mul_add(gains[tap], vc_splat(steering[tap]), sum);
        response[element] = sum;
    }
}

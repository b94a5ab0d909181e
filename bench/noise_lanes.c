#include "bench/bench.h"
#include "core/random_lanes.h"

enum { RUN = 168 };

static float draw_own(uint64_t count, struct arena *arena)
{
    (void)arena;
    vcomplex samples[RUN];
    float sum = 0;
    for (uint64_t trial = 0; trial < count / RUN; trial += LANES) {
        random_gaussians(stream_of((struct batch){1, trial}, DRAW_NOISE, 0), 0, RUN, samples);
        sum += samples[0].re[0];
    }
    return sum;
}

#if LANES > 4
#include <sleef.h>

#if LANES == 16
#define sleef_log Sleef_logf16_u35avx512f
#define sleef_sincospi Sleef_sincospif16_u35avx512f
typedef Sleef___m512_2 sleef_pair;
#else
#define sleef_log Sleef_logf8_u35avx2
#define sleef_sincospi Sleef_sincospif8_u35avx2
typedef Sleef___m256_2 sleef_pair;
#endif

static float draw_with_sleef(uint64_t count, struct arena *arena)
{
    (void)arena;
    vfloat sum = {0};
    for (uint64_t trial = 0; trial < count / RUN; trial += LANES) {
        for (uint32_t position = 0; position < RUN / 2; position++) {
            vuint words[4];
            random_words(stream_of((struct batch){1, trial}, DRAW_NOISE, 0), position, words);
            for (int i = 0; i < 4; i += 2) {
                const vfloat radius = lane_sqrt(-sleef_log(random_unit(words[i])));
                const sleef_pair angle = sleef_sincospi(2.0F * random_unit(words[i + 1]));
                sum += radius * angle.x + radius * angle.y;
            }
        }
    }
    return sum[0];
}
#else
#define draw_with_sleef NULL
#endif

extern const struct noise_kernels noise_kernels PER_ISA(noise_kernels);
const struct noise_kernels noise_kernels = {draw_own, draw_with_sleef};

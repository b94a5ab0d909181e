#include "core/dft_lanes.h"
#include "core/random_lanes.h"
#include "phy/lte/grant.h"
#include "tests/support/support.h"

static void expect_fftw(uint32_t size, enum fft_direction direction)
{
    struct dft_plan plan;
    vcomplex *in = ARENA_NEW(&test_arena, vcomplex, size);
    vcomplex *out = ARENA_NEW(&test_arena, vcomplex, size);
    float complex *single = ARENA_NEW(&test_arena, float complex, size);
    float complex *expected = ARENA_NEW(&test_arena, float complex, size);
    struct fft *fft = fft_create(size, direction, &test_arena);
    REQUIRE(in && out && single && expected && fft &&
            dft_plan_init(&plan, size, direction, &test_arena));
    random_gaussians(stream_of((struct batch){1, 0}, DRAW_NOISE, size), 0, size, in);
    for (uint32_t i = 0; i < size; i++)
        single[i] = vc_lane(in[i], size % LANES);
    fft_run(fft, single, expected);
    dft_run(&plan, in, out);
    for (uint32_t i = 0; i < size; i++)
        EXPECT_NEAR(cabsf(vc_lane(out[i], size % LANES) - expected[i]), 0, 2e-6 * sqrt(size));
}

TEST(every_size_of_an_allocation_agrees_with_fftw)
{
    for (uint32_t n_prb = 1; n_prb <= LTE_MOST_PRB; n_prb++) {
        if (lte_allocation_is_valid(n_prb)) {
            expect_fftw(LTE_RB_SUBCARRIERS * n_prb, FFT_FORWARD);
            expect_fftw(LTE_RB_SUBCARRIERS * n_prb, FFT_BACKWARD);
        }
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_size_of_an_allocation_agrees_with_fftw),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

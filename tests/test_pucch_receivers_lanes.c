/* Each PUCCH receiver and DTX detector, called directly on a signal whose reading is known. */
#include "phy/lte/pucch_detector_lanes.h"
#include "phy/lte/selection_detector_lanes.h"
#include "phy/lte/selection_schemes.h"
#include "tests/support/support.h"

enum { ELEMENTS = PUCCH_MOST_ELEMENTS };

/* One user sends d(0) = j, rotated by 30 degrees, through a gain of 2j. */
struct scene {
    struct pucch_grant grant;
    struct pucch_allocation allocation;
    struct pucch_payload rotation;
    vcomplex sequence[ELEMENTS], expected[ELEMENTS], signal[ELEMENTS], noise[ELEMENTS];
};

static const vcomplex *tell_expected(const void *scene, uint32_t user)
{
    (void)user;
    return ((const struct scene *)scene)->expected;
}

static struct scene *make_scene(void)
{
    const struct lte_cell cell = {.id = 7, .n_prb = 6};
    const struct pucch_config config = {2, 0, 0, true, true};
    struct scene *scene = ARENA_NEW(&test_arena, struct scene, 1);
    struct pucch_sequence_table *table = ARENA_NEW(&test_arena, struct pucch_sequence_table, 1);
    REQUIRE(scene && table);
    scene->grant = (struct pucch_grant){.own_cell = true, .measured = true};
    pucch_resource_init(&scene->grant.resource, &cell, &config, 5);
    scene->allocation =
        (struct pucch_allocation){1, 7, 1, 1, ELEMENTS, ALPHABET_QPSK, &scene->grant};
    pucch_sequence_table_init(table, &cell, &config);
    pucch_load_sequence(table, lane_indices() % LTE_SUBFRAMES, scene->sequence);
    const float complex rotation = (float complex)phasor(1.0 / 12);
    struct pucch_payload unit;
    struct pucch_payload sent;
    for (size_t slot = 0; slot < LTE_SLOTS; slot++) {
        scene->rotation.on[slot][PUCCH_REFERENCE] = vc_splat(1);
        scene->rotation.on[slot][PUCCH_DATA] = vc_splat(rotation);
        unit.on[slot][PUCCH_REFERENCE] = sent.on[slot][PUCCH_REFERENCE] = vc_splat(2 * I);
        unit.on[slot][PUCCH_DATA] = vc_splat(2 * I * rotation);
        sent.on[slot][PUCCH_DATA] = vc_splat(-2 * rotation);
    }
    pucch_transmit(&scene->grant.resource, scene->sequence, &unit, scene->expected);
    pucch_transmit(&scene->grant.resource, scene->sequence, &sent, scene->signal);
    return scene;
}

static const void *find_part(const struct part_entry *list, const char *name)
{
    for (int32_t i = 0; part_at(list, i, LANES_ISA); i++)
        if (strcmp(list[i].builds[LANES_ISA]->name, name) == 0)
            return part_at(list, i, LANES_ISA);
    stop_test(__FILE__, __LINE__, "no part %s", name);
}

static struct pucch_reading read_scene(const char *name, const struct scene *scene, float amplitude)
{
    const struct receiver *receiver = find_part(pucch_receivers, name);
    const struct pucch_stages *stages = receiver->stages;
    const void *plan = stages->plan(&scene->allocation, &test_arena);
    void *workspace = plan ? stages->workspace(plan, &test_arena) : NULL;
    REQUIRE(workspace);
    const struct pucch_reception reception = {scene->signal,
                                              scene->noise,
                                              1,
                                              &amplitude,
                                              scene->sequence,
                                              &scene->rotation,
                                              0,
                                              1,
                                              receiver_is_told(receiver, "channel") ? tell_expected
                                                                                    : NULL,
                                              scene};
    struct pucch_reading reading;
    stages->receive(workspace, &reception, &reading);
    return reading;
}

TEST(without_noise_each_receiver_reads_the_symbol_itself)
{
    static const char *const names[] = {"ideal", "matched", "delay_search"};
    const struct scene *scene = make_scene();
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct pucch_reading reading = read_scene(names[i], scene, 0.5F);
        for (uint32_t lane = 0; lane < LANES; lane++)
            EXPECT_NEAR((double)cabsf(vc_lane(reading.q, lane) - I), 0, 1e-5);
    }
    /* All 168 elements of power 4, over four correlators with a noise power of 1/4. */
    EXPECT_NEAR((double)read_scene("matched", scene, 0.5F).energy[0], 168 * 4 / (4 * 0.25), 0.01);
}

TEST(only_the_delay_search_keeps_the_energy_of_a_late_user)
{
    struct scene *scene = make_scene();
    /* The noise lies on another orthogonal cover code, where only the estimate of its power looks.
     */
    for (size_t i = 0; i < ELEMENTS; i++)
        scene->noise[i] = vc_scale(scene->signal[i], lane_splat(i / 12 % 7 == 0   ? 1.0F
                                                                : i / 12 % 7 == 1 ? -1.0F
                                                                                  : 0.0F));
    const double matched = (double)read_scene("matched", scene, 0.1F).energy[0];
    const double searched = (double)read_scene("delay_search", scene, 0.1F).energy[0];
    const double cycles = 4e-6 * LTE_SUBCARRIER_HZ;
    for (size_t i = 0; i < ELEMENTS; i++)
        scene->signal[i] =
            vc_mul(scene->signal[i], vc_splat((float complex)phasor(-cycles * (double)(i % 12))));
    const double dirichlet = sin(12 * M_PI * cycles) / (12 * sin(M_PI * cycles));
    EXPECT_NEAR((double)read_scene("matched", scene, 0.1F).energy[0] / matched,
                dirichlet * dirichlet, 1e-4);
    EXPECT_NEAR((double)read_scene("delay_search", scene, 0.1F).energy[0] / searched, 1, 0.01);
}

/* 'A', 'N' or 'D' */
static char decide(const char *name, struct pucch_thresholds thresholds, float complex q,
                   float energy)
{
    const struct pucch_reading reading = {vc_splat(q), lane_splat(energy)};
    vuint bits;
    const vmask present = pucch_detect(find_part(pucch_detectors, name), &thresholds,
                                       PUCCH_FORMAT_1A, &reading, &bits);
    return "DNA"[present[0] ? 1 + bits[0] : 0];
}

TEST(each_detector_draws_its_own_regions)
{
    const struct pucch_thresholds both_positive = {2, 0.1F, 0.5F};
    REQUIRE(decide("energy", both_positive, -0.01F, 2) == 'A');
    REQUIRE(decide("energy", both_positive, 1, 1.9F) == 'D');
    REQUIRE(decide("coherent", both_positive, 0.05F, 3) == 'A');
    REQUIRE(decide("coherent", both_positive, 0.3F, 3) == 'D');
    REQUIRE(decide("coherent", both_positive, 0.6F, 3) == 'N');
    REQUIRE(decide("coherent", both_positive, 0.6F, 1) == 'D');
    /* A sine of 0.5 is 30 degrees from the imaginary axis. */
    REQUIRE(decide("off_axis", both_positive, (float complex)phasor(119.0 / 360), 3) == 'D');
    REQUIRE(decide("off_axis", both_positive, (float complex)phasor(121.0 / 360), 3) == 'A');
}

TEST(channel_selection_takes_the_strongest_resource_that_is_scheduled)
{
    struct selection_scheme scheme;
    REQUIRE(selection_build(&scheme, SCHEME_COUNT, 3, 3, &test_arena));
    const uint32_t sent = selection_encode(&scheme, (struct selection_state){1, 1, 1});
    REQUIRE(sent / SELECTION_MOST_POINTS == 0);
    const struct pucch_reading readings[] = {{vc_splat(0.1F * scheme.points[sent]), lane_splat(-3)},
                                             {vc_splat(1), lane_splat(9)},
                                             {vc_splat(1), lane_splat(5)}};
    vfloat energy;
    REQUIRE(selection_detect(&scheme, (vuint)lane_splat_int(1), readings, 1, &energy)[0] == sent);
    REQUIRE(energy[0] == -3);
    const vuint of_all = selection_detect(&scheme, (vuint)lane_splat_int(7), readings, 1, &energy);
    REQUIRE(of_all[0] / SELECTION_MOST_POINTS == 1 && energy[0] == 9);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(without_noise_each_receiver_reads_the_symbol_itself),
        CASE(only_the_delay_search_keeps_the_energy_of_a_late_user),
        CASE(each_detector_draws_its_own_regions),
        CASE(channel_selection_takes_the_strongest_resource_that_is_scheduled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

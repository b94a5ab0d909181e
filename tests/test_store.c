#include <gsl/gsl_rng.h>
#include <hdf5.h>
#include <hdf5_hl.h>

#include "core/file.h"
#include "results/export.h"
#include "results/seal.h"
#include "results/store.h"
#include "tests/support/support.h"

static const char scenario[] =
    "{title: Größe, link: pucch, seed: 8999999999999999999, receiver: {estimator: ideal}, "
    "sweep: {channel.profile: [awgn, flat], snr_db: [-20, -15, -10]}, stop: {trials: 500}, "
    "compare: {plain: {receiver.dtx: none}, gated: {users.0.dtx_probability: 0.5}}, "
    "targets: {ack_missed: [0.05, 0.01]}, requirements: [{metric: ack_missed, limit: 0.1, snr_db: "
    "-12}]}";

static const char *as_json(const struct results *results)
{
    struct text text = {0};
    export_json(results, &text);
    return text_finish(&text, &test_arena);
}

static const struct study *store_example(void)
{
    struct error error;
    const struct study *study = simulate(scenario, NULL);
    enter_scratch_folder();
    EXPECT(store_write(&study->results, "a.h5", &error), "%s", error.message);
    return study;
}

TEST(results_come_back_whole)
{
    const struct results *written = &store_example()->results;
    struct results read;
    struct error error;
    EXPECT(store_read("a.h5", &test_arena, &read, &error), "%s", error.message);
    REQUIRE(same_counts(written, &read));
    assert_string_equal(as_json(&read), as_json(written));
    assert_string_equal(read.scenario, scenario);
    assert_string_equal(read.settings[3], written->settings[3]);
    assert_string_equal(output_of("ls -A | grep -v '^.[oe]'"), "a.h5\n");
}

static herr_t copy_scale_name(hid_t dataset, unsigned dimension, hid_t scale, void *name)
{
    (void)dataset;
    (void)dimension;
    return H5DSget_scale_name(scale, name, 64) > 0 ? 1 : -1;
}

TEST(the_file_has_named_dimensions_and_its_attributes)
{
    const struct study *study = store_example();
    const hid_t file = H5Fopen("a.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
    int number = 0;
    REQUIRE(H5LTget_attribute_int(file, "/", "format_version", &number) >= 0 && number == 1);
    REQUIRE(H5LTget_attribute_int(file, "/", "complete", &number) >= 0 && number == 1);
    const char *const columns[] = {"value",  "ci_low",        "ci_high",
                                   "events", "opportunities", "trials"};
    const char *const dimensions[] = {"variant", "channel.profile", "snr_db"};
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const char *path = format("/metrics/ack_missed/%s", columns[i]);
        hsize_t shape[3] = {0};
        REQUIRE(H5LTget_dataset_info(file, path, shape, NULL, NULL) >= 0);
        REQUIRE(shape[0] == 2 && shape[1] == 2 && shape[2] == 3);
        const hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT);
        for (unsigned dimension = 0; dimension < 3; dimension++) {
            char name[64] = "";
            H5DSiterate_scales(dataset, dimension, NULL, copy_scale_name, name);
            assert_string_equal(name, dimensions[dimension]);
        }
        H5Dclose(dataset);
    }
    double values[12];
    REQUIRE(H5LTread_dataset_double(file, "/metrics/ack_missed/value", values) >= 0);
    for (size_t point = 0; point < 12; point++)
        EXPECT_NEAR(values[point], rate_at(study, "ack_missed", point), 0);
    H5Fclose(file);
}

static void expect_unreadable(const char *path, const char *cause)
{
    struct results read;
    struct error error;
    REQUIRE(!store_read(path, &test_arena, &read, &error));
    EXPECT_HAS(error.message, cause);
}

TEST(other_files_are_refused_with_the_cause)
{
    store_example();
    output_of("head -c 9000 a.h5 >cut.h5; echo text >text.h5; cp a.h5 newer.h5");
    H5Fclose(H5Fcreate("foreign.h5", H5F_ACC_EXCL, H5P_DEFAULT, H5P_DEFAULT));
    hid_t file = H5Fopen("newer.h5", H5F_ACC_RDWR, H5P_DEFAULT);
    H5LTset_attribute_int(file, "/", "format_version", (const int[]){99}, 1);
    H5Fclose(file);
    file = H5Fopen("a.h5", H5F_ACC_RDWR, H5P_DEFAULT);
    H5Ldelete(file, "/state/trials", H5P_DEFAULT);
    H5Fclose(file);
    expect_unreadable("absent.h5", "No such file");
    expect_unreadable("text.h5", "not an HDF5");
    expect_unreadable("cut.h5", "truncated");
    expect_unreadable("foreign.h5", "not linksim's");
    expect_unreadable("newer.h5", "needs a newer linksim");
    expect_unreadable("a.h5", "'/state/trials' is missing");
}

/* Files of the first release have no checksum, so their damage reaches HDF5. */
TEST(random_damage_is_refused_or_harmless)
{
    enum { ROUNDS = 60 };
    store_example();
    struct text file = {0};
    struct error error;
    REQUIRE(file_read("a.h5", 1 << 24, &file, &error));
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    int refused = 0;
    for (int round = 0; round < ROUNDS; round++) {
        uint8_t *copy = memcpy(arena_array(&test_arena, file.length, 1), file.bytes, file.length);
        for (int change = 0; change < 20; change++)
            copy[gsl_rng_uniform_int(rng, file.length - SEAL_BYTES)] ^=
                (uint8_t)(1 + gsl_rng_uniform_int(rng, 255));
        const bool sealed = round % 6 == 0;
        REQUIRE(file_replace("b.h5", copy, file.length - (sealed ? 0 : SEAL_BYTES), &error));
        /* HDF5 itself leaks when it meets damage. */
        const struct outcome outcome = shell("ASAN_OPTIONS=detect_leaks=0 $linksim show b.h5");
        EXPECT(outcome.status == 2 || (outcome.status == 0 && !sealed), "round %d gave %d: %s",
               round, outcome.status, outcome.err);
        refused += outcome.status == 2;
    }
    REQUIRE(refused > ROUNDS / 4);
    gsl_rng_free(rng);
    text_free(&file);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(results_come_back_whole),
        CASE(the_file_has_named_dimensions_and_its_attributes),
        CASE(other_files_are_refused_with_the_cause),
        CASE(random_damage_is_refused_or_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

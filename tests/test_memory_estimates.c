/* Each link's estimate of its memory, against what its plan and one workspace take. */
#include "sim/links/link.h"
#include "tests/support/support.h"

/* Below this an estimate may be too low. */
static const double small_bytes = 8e6;

static void expect_estimate(const char *yaml, const char *const *sets)
{
    const struct study *study = load(yaml, sets);
    const struct curve *curve = &study->curves[0];
    struct link_setup setup = {
        .threads = 1, .point_count = study_steps(study), .snr_db = curve->snr_db};
    struct error error;
    REQUIRE(isa_choose(&setup.isa, &error));
    struct arena arena = {0};
    const void *plan = study->link->create(curve->settings, &setup, &arena);
    const bool made = plan && study->link->kernels[setup.isa]->create_workspace(plan, &arena);
    const double actual = (double)arena.bytes;
    arena_free(&arena);
    REQUIRE(made);

    const double estimate =
        curve->facts.memory_bytes + curve->facts.point_bytes * (double)setup.point_count;
    const double narrower = 1 << (ISA_AVX512 - setup.isa);
    EXPECT(actual <= fmax(2 * estimate, small_bytes) && estimate <= 2 * narrower * actual,
           "%s: an estimate of %.1f MB for %.1f MB", sets[0], estimate / 1e6, actual / 1e6);
}

TEST(modem_stays_small)
{
    const char *yaml = "{link: modem, channel: {profile: iid, rx_antennas: 8}}";
    expect_estimate(yaml, SETS("modem.block_bits=1e6"));
    expect_estimate(yaml, SETS("modem={code: turbo, block_bits: 6144, code_rate: 0.02}"));
}

TEST(pucch_grows_with_users_and_their_paths)
{
    const char *yaml = "{link: pucch, users: [{resource: {from: 0, to: 199}}], receiver: "
                       "{estimator: matched, dtx: none}}";
    expect_estimate(yaml, SETS("channel={profile: etu, rx_antennas: 8}"));
    expect_estimate(
        yaml, SETS("channel={model: waveform, profile: etu, doppler_hz: 300, rx_antennas: 4}"));
}

TEST(channel_selection_grows_with_rounds_and_points)
{
    const char *yaml = "{link: channel_selection, downlink: {max_transmissions: 4}}";
    expect_estimate(yaml,
                    SETS("channel={model: waveform, profile: eva, doppler_hz: 70, rx_antennas: 2}",
                         "users=[{resource: {from: 10, to: 209}}]",
                         "receiver={estimator: matched, dtx: none}"));
    expect_estimate(yaml, SETS("sweep.snr_db={from: 0, to: 9, step: 0.01}", "receiver.dtx=none"));
}

TEST(pusch_grows_with_width_layers_and_antennas)
{
    const char *yaml = "{link: pusch, pusch: {n_prb: 50, mcs: 20}}";
    expect_estimate(yaml, SETS("sweep.snr_db=[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]"));
    expect_estimate(
        yaml, SETS("channel={profile: epa, doppler_hz: 5, rx_antennas: 4}", "users=[{rank: 4}]"));
}

TEST(phich_grows_with_groups_and_points)
{
    const char *yaml = "{link: phich, cell: {n_prb: 100}, phich: {ng: 2, ports: 4}}";
    expect_estimate(yaml, SETS("sweep.snr_db={from: 0, to: 9, step: 0.05}"));
    expect_estimate(
        yaml,
        SETS("channel={profile: tdl-a, delay_spread_ns: 30, doppler_hz: 900, rx_antennas: 8}"));
}

TEST(plp_grows_with_frames_antennas_echoes_and_doppler)
{
    const char *yaml = "{link: plp, frame: {fft: 8k, symbols: 8}, plps: [{fec_blocks: 1}]}";
    expect_estimate(yaml, SETS("frames=[{}, {}, {}, {}]"));
    expect_estimate(yaml, SETS("channel.rx_antennas=8"));
    expect_estimate(
        yaml, SETS("channel={model: waveform, profile: tu6, doppler_hz: 2000, rx_antennas: 4}",
                   "echoes=[{delay_us: 10}, {delay_us: 20}, {delay_us: 30}]"));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(modem_stays_small),
        CASE(pucch_grows_with_users_and_their_paths),
        CASE(channel_selection_grows_with_rounds_and_points),
        CASE(pusch_grows_with_width_layers_and_antennas),
        CASE(phich_grows_with_groups_and_points),
        CASE(plp_grows_with_frames_antennas_echoes_and_doppler),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* `linksim export`, read back with h5py and xarray. */
#include "tests/support/support.h"

static const char pucch[] =
    "{link: pucch, pucch: {format: 1b}, users: [{resource: [0, 1, 40], dtx_probability: 0.3, "
    "timing_offset_us: 1}], channel: {profile: eva, rx_antennas: 2}, receiver: {dtx_to_ack: 0.1, "
    "calibration_samples: 1000}, sweep: {snr_db: [-20, -12]}, stop: {trials: 150}}";

/* In the scripts, `d` has the run's trials at its second SNR, and `part` those from `first` on.
 * `trace` is of the trial after `first`. same_errors compares an array of events, trials first,
 * with the run. */
static const char preamble[] =
    "import h5py, json, numpy as np, xarray\n"
    "d, part = h5py.File('all.h5'), h5py.File('part.h5')\n"
    "trace, run = (json.load(open(n + '.json')) for n in ('trace', 'run'))\n"
    "def dims(name): return ' '.join(x.label for x in d[name].dims)\n"
    "def near(a, pairs): assert np.allclose(a, np.array(pairs) @ [1, 1j], atol=1e-5)\n"
    "def text(bits): return ''.join(map(str, bits))\n"
    "def same_errors(metric, events):\n"
    "    row, = (r for r in run['points'] if r['metric'] == metric and r['snr_db'] == "
    "d.attrs['snr_db'])\n"
    "    assert events.sum() == row['events'] > 0, (metric, events.sum(), row)\n"
    "    assert list(np.flatnonzero(events.reshape(len(events), -1).any(1))[:16]) == "
    "row['error_trials']\n"
    "def same_acks():\n"
    "    ack, read, silent = d['ack'][:] > 0, d['decided_ack'][:] > 0, d['silent'][:][..., None] > "
    "0\n"
    "    same_errors('ack_missed', ack & ~read)\n"
    "    same_errors('dtx_to_ack', silent & read)\n"
    "first = part['trial'][0]\n"
    "labelled = xarray.open_dataset('all.h5')\n"
    "for name in (n for n in d if 'group' in d[n].attrs):\n"
    "    assert d[name].chunks and dims(name).startswith('trial'), name\n"
    "    assert (part[name][:] == d[name][first:first + len(part[name])]).all(), name\n"
    "    assert ' '.join(labelled[name].dims) == dims(name), name\n"
    "    assert labelled[name].values.tobytes() == d[name][:].tobytes(), name\n"
    "assert d['received'].dtype == np.complex64 and 'signal' not in d\n"
    "apart = h5py.File('apart.h5')\n"
    "variance = d.attrs['noise_variance']\n"
    "assert np.isclose(variance, 10 ** (-d.attrs['snr_db'] / 10)) and 'received' not in apart\n"
    "assert np.allclose(apart['signal'][:] + variance ** 0.5 * apart['noise'][:], d['received'], "
    "atol=1e-5)\n"
    "assert abs(np.mean(abs(apart['noise'][:]) ** 2) - 1) < 4.5 / apart['noise'].size ** 0.5\n";

static void check_link(const char *yaml, double snr_db, int count, const char *checks)
{
    enter_scratch_folder();
    write_text("s.yaml", yaml);
    output_of(
        format("set -e; at='--at snr_db=%g'; n=%d; $linksim run s.yaml --json >run.json; "
               "$linksim trace s.yaml $at --trial $((n / 4 + 1)) --json >trace.json; "
               "$linksim export s.yaml $at --trials $n -o all.h5; "
               "$linksim export s.yaml $at --trial $((n / 4)) --trials $((n / 2)) -o part.h5; "
               "$linksim export s.yaml --trials $n --arrays signal,noise -o apart.h5",
               snr_db, count));
    assert_string_equal(run_python(format("%s%sprint('same')", preamble, checks)), "same\n");
}

TEST(modem_trials_are_those_of_run_and_trace)
{
    static const char *const codes[] = {"modulation: 16qam", "code: turbo"};
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        check_link(format("{link: modem, modem: {%s, block_bits: 40}, channel: {profile: flat, "
                          "rx_antennas: 2}, "
                          "sweep: {snr_db: [-5, -2]}, stop: {trials: 150}}",
                          codes[i]),
                   -2, 150,
                   "assert dims('received') == dims('channel') == 'trial antenna symbol'\n"
                   "assert dims('bits') == 'trial bit' and d['bits'].shape == (150, 40)\n"
                   "near(part['received'][1], trace['received'])\n"
                   "near(part['channel'][1], trace['channel'])\n"
                   "assert text(part['bits'][1]) == trace.get('payload', trace['bits'])\n"
                   "same_errors('ber', d['bits'][:] != d['decoded'][:])\n");
}

TEST(pucch_trials_are_those_of_run_and_trace)
{
    check_link(pucch, -12, 150,
               "assert dims('received') == 'trial block antenna symbol subcarrier'\n"
               "assert d['received'].shape == (150, 2, 2, 14, 12)\n"
               "assert dims('reference') == 'trial user symbol subcarrier'\n"
               "assert dims('ack') == dims('decided_ack') == 'trial user bit' and dims('silent') "
               "== 'trial user'\n"
               "assert d['silent'][:].any() and np.allclose(abs(d['reference'][:]), 1, atol=1e-5)\n"
               "near(part['received'][1], [block['received'] for block in trace['blocks']])\n"
               "same_acks()\n");
}

TEST(channel_selection_trials_are_those_of_trace)
{
    check_link("{link: channel_selection, channel: {profile: flat}, receiver: {dtx: none}, "
               "sweep: {snr_db: [-20, -12]}, stop: {trials: 150}}",
               -12, 150,
               "near(part['received'][1], [block['received'] for block in trace['blocks']])\n");
}

TEST(pusch_trials_are_those_of_run_and_trace)
{
    check_link("{link: pusch, pusch: {n_prb: 1, mcs: 4, ack_bits: 1}, users: [{dtx_probability: "
               "0.5}], channel: "
               "{profile: flat}, receiver: {dtx_to_ack: 0.1, calibration_samples: 1000}, "
               "sweep: {snr_db: [-9, -3]}, stop: {trials: 150}}",
               -3, 150,
               "assert text(part['bits'][1, 0]) == trace['users'][0]['payload']\n"
               "near(apart['signal'][first + 1, 0, 0], trace['users'][0]['signal'])\n"
               "same_acks()\n");
}

TEST(phich_trials_are_those_of_run_and_trace)
{
    check_link(
        "{link: phich, scheduler: {users: 2}, channel: {profile: flat}, sweep: {snr_db: [-14, "
        "-10]}, "
        "stop: {trials: 150}}",
        -10, 150,
        "assert list(part['ack'][1]) == [i['hi'] for i in trace['indicators']]\n"
        "assert list(part['decided_ack'][1]) == [i['decided'] for i in trace['indicators']]\n"
        "same_errors('nack_to_ack', d['decided_ack'][:] > d['ack'][:])\n");
}

TEST(plp_trials_are_those_of_run_and_trace)
{
    check_link("{link: plp, frame: {fft: 8k, symbols: 3}, plps: [{id: A, fec_blocks: 1, "
               "code_length: 16200}], "
               "peaks: {measure: false}, receiver: {iterations: 5}, sweep: {snr_db: [-5, -3]}, "
               "stop: {trials: 4}}",
               -3, 4,
               "errors = d['bits'][:] != d['decided_bits'][:]\n"
               "assert errors[2].sum() == trace['plps'][0]['bit_errors']\n"
               "same_errors('ber.A', errors)\n");
}

TEST(a_variant_and_any_snr_can_be_chosen)
{
    enter_scratch_folder();
    write_text("s.yaml", "{link: modem, modem: {block_bits: 8}, sweep: {ebn0_db: [0, 3], "
                         "modem.modulation: [qpsk, 16qam]}, "
                         "compare: {one: {}, two: {channel.rx_antennas: 2}}}");
    output_of("$linksim export s.yaml -o d.h5 --trials 3 --trial 1e12 --variant two --at "
              "modem.modulation=16qam "
              "--at ebn0_db=1.5 --arrays bits --arrays received --seed 9");
    assert_string_equal(
        run_python("import h5py, yaml\n"
                   "d = h5py.File('d.h5')\n"
                   "print(*yaml.safe_load(d.attrs['curve']).values(), d['received'].shape, "
                   "d['trial'][2], d.attrs['seed'],\n"
                   "      round(d.attrs['snr_db'], 2), *(n for n in d if 'group' in d[n].attrs))"),
        "two 16qam (3, 2, 2) 1000000000002 9 7.52 bits received\n");
}

TEST(bad_requests_are_refused_and_nothing_is_replaced_silently)
{
    static const char *const refusals[][2] = {
        {"$export -o new.h5", "--trials N"},
        {"$export -o new.h5 --trials 0", "--trials must be"},
        {"$export -o new.h5 --trials 9 --arrays received,llr",
         "no array 'llr'; choose among received"},
        {"$export -o new.h5 --trials 9 --variant other", "no variant 'other'"},
        {"$export -o new.h5 --trials 9 --at snr_db=high", "expected a number"},
        {"$export -o new.h5 --trials 9 --trial 1e15", "numbered from 0 to 1e15"},
        {"$export -o new.h5 --trials 1e14", "the disk has room for"},
        {"$export -o new.npz --trials 9", "end the name in .h5"},
        {"$export -o old.h5 --trials 9", "replace it with --fresh"},
        {"$export -o s.h5 --trials 9 --fresh", "holds a study's results"},
        {"$linksim run s.yaml -o old.h5", "old.h5"},
        {"ulimit -f 8000; $export -o old.h5 --trials 1e4 --fresh", "ulimit -f allows"},
        /* One frame's scales are larger than its bits. */
        {"ulimit -f 5000; echo '{link: plp, frame: {fft: 8k, symbols: 30}, plps: [{id: A, "
         "fec_blocks: 20, modulation: 256qam}]}' | "
         "$linksim export - -o new.h5 --trials 1 --arrays bits",
         "ulimit -f allows"},
        {"echo '{link: phich, scheduler: {users: 2}}' | $linksim export - -o new.h5 --trials 1",
         "nothing over the air"}};
    enter_scratch_folder();
    write_text("s.yaml", pucch);
    output_of(
        "$linksim run s.yaml && $linksim export s.yaml -o old.h5 --trials 5 && cksum *.h5 >sums");
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        const struct outcome outcome =
            shell(format("export=\"$linksim export s.yaml\"; %s", refusals[i][0]));
        EXPECT(outcome.status == 2, "%s gave %d: %s", refusals[i][0], outcome.status, outcome.err);
        EXPECT_HAS(outcome.err, refusals[i][1]);
    }
    output_of("cksum *.h5 | cmp - sums && ! ls .linksim*");
    output_of("$linksim export s.yaml -o old.h5 --trials 6 --fresh && ! cksum *.h5 | cmp - sums");
}

TEST(an_interrupt_leaves_a_whole_file_of_the_first_trials)
{
    enter_scratch_folder();
    write_text("s.yaml", "{link: pucch, receiver: {dtx: none}, sweep: {snr_db: -20}}");
    const struct outcome outcome =
        shell("$linksim export s.yaml -o cut.h5 --trials 2e7 --arrays decided_ack & "
              "while kill -0 $! && test -z \"$(find . -name '.linksim*' -size +1024k)\"; do sleep "
              "0.01; done; kill -INT $!; wait $!");
    REQUIRE(outcome.status == 130);
    output_of("$linksim export s.yaml -o start.h5 --trials 99 && ! ls .linksim*");
    EXPECT_HAS(
        outcome.err,
        run_python("import h5py\n"
                   "d = h5py.File('cut.h5')\n"
                   "n = len(d['trial'])\n"
                   "assert 0 < n == len(d['decided_ack']) < 2e7 and d['trial'][-1] == n - 1\n"
                   "assert (d['decided_ack'][:99] == h5py.File('start.h5')['decided_ack']).all()\n"
                   "print('the first', n, 'trials are in cut.h5')"));
}

TEST(memory_does_not_grow_with_the_trials)
{
    if (SANITIZED)
        skip_because("AddressSanitizer holds freed memory back");
    enter_scratch_folder();
    write_text("s.yaml", "{link: pucch, receiver: {dtx: none}, sweep: {snr_db: 0}}");
    const struct value *kilobytes = parse(run_python(
        "import os, subprocess\n"
        "print([os.wait4(subprocess.Popen(f'$linksim export s.yaml -q --trials {n} -o {n}.h5', "
        "shell=True).pid, 0)[2].ru_maxrss for n in (2000, 30000)])"));
    /* The larger file has 120 MB. */
    REQUIRE(number_at(kilobytes, "1") < number_at(kilobytes, "0") + 3000);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(modem_trials_are_those_of_run_and_trace),
        CASE(pucch_trials_are_those_of_run_and_trace),
        CASE(channel_selection_trials_are_those_of_trace),
        CASE(pusch_trials_are_those_of_run_and_trace),
        CASE(phich_trials_are_those_of_run_and_trace),
        CASE(plp_trials_are_those_of_run_and_trace),
        CASE(a_variant_and_any_snr_can_be_chosen),
        CASE(bad_requests_are_refused_and_nothing_is_replaced_silently),
        CASE(an_interrupt_leaves_a_whole_file_of_the_first_trials),
        CASE(memory_does_not_grow_with_the_trials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

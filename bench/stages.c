/* Where each link's time goes. A timer samples the program counter, and the source file that it
 * stands in names the stage, so the links carry no timers of their own. */
#include <dlfcn.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "bench/bench.h"
#include "core/text.h"
#include "core/units.h"

enum { MOST_SAMPLES = 6000, SAMPLE_NS = 250000 };

enum stage { RANDOM, TRANSMIT, CHANNEL, TRANSFORMS, RECEIVE, DECODE, COUNT, OTHER, STAGES };
static const char *const stage_names[STAGES] = {"random numbers", "transmitter", "channel",
                                                "transforms",     "receiver",    "decoder",
                                                "counting",       "other"};

/* The first that is part of "FUNCTION at FILE" decides, from the innermost inlined call outward. */
static const struct {
    const char *part;
    enum stage stage;
} signs[] = {
    {"core/random_lanes.c", RANDOM},
    {"core/dft", TRANSFORMS},
    {"fftw", TRANSFORMS},
    {"_decoder_", DECODE},
    {"crc_check", DECODE},
    {"outer_code", DECODE},
    {"channel/", CHANNEL},
    {"pucch_arrive", CHANNEL},
    {"_fade", CHANNEL},

    {"tally", COUNT},
    {"count", COUNT},
    {"sim/engine", COUNT},
    {"demap", RECEIVE},
    {"combine", RECEIVE},
    {"_slice", RECEIVE},
    {"_rx_", RECEIVE},
    {"receive", RECEIVE},
    {"estimat", RECEIVE},
    {"equalis", RECEIVE},
    {"filter", RECEIVE},
    {"decode", RECEIVE},
    {"_tx_", TRANSMIT},
    {"send_", TRANSMIT},
    {"transmit", TRANSMIT},
    {"draw_", TRANSMIT},
    {"encode", TRANSMIT},
    {"phy/fec/turbo.c", TRANSMIT},
    {"phy/fec/crc", TRANSMIT},
    {"phy/atsc3", TRANSMIT},
    {"phy/modem/mapper", TRANSMIT},
    {"run_lanes", COUNT},
    {"loop_lanes", COUNT},
};

static void *samples[MOST_SAMPLES];
static volatile sig_atomic_t sample_count;

static void take_sample(int number, siginfo_t *info, void *memory)
{
    (void)number, (void)info;
    const ucontext_t *context = memory;
#if defined(__x86_64__)
    const void *counter = &context->uc_mcontext.gregs[REG_RIP];
#else
    const void *counter = &context->uc_mcontext.pc;
#endif
    if (sample_count < MOST_SAMPLES)
        memcpy((void *)&samples[sample_count++], counter, sizeof samples[0]);
}

static void sample(const struct workload *workload, enum isa isa)
{
    const double trials = trials_for(workload, isa, 1e-9 * SAMPLE_NS * MOST_SAMPLES / 2);
    struct sigaction action = {.sa_sigaction = take_sample, .sa_flags = SA_SIGINFO | SA_RESTART};
    sigaction(SIGALRM, &action, NULL);
    timer_t timer = NULL;
    sample_count = 0;
    if (timer_create(CLOCK_MONOTONIC, NULL, &timer) != 0)
        give_up("no timer");
    timer_settime(timer, 0, &(struct itimerspec){{0, SAMPLE_NS}, {0, SAMPLE_NS}}, NULL);
    run_workload(workload, isa, trials);
    timer_delete(timer);
}

static enum stage stage_of(const char *place)
{
    const char *in_project = strstr(place, SOURCE_DIR);
    char relative[1024];
    snprintf(relative, sizeof relative, "%.*s%s", in_project ? (int)(in_project - place) : 0, place,
             in_project ? in_project + strlen(SOURCE_DIR) : place);
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strstr(relative, signs[i].part))
            return signs[i].stage;
    return OTHER;
}

static void count_stages(double counts[STAGES])
{
    Dl_info program;
    dladdr((const void *)samples, &program);
    struct text addresses = {0};
    for (int i = 0; i < sample_count; i++) {
        Dl_info library = {.dli_fname = ""};
        dladdr(samples[i], &library);
        if (library.dli_fbase == program.dli_fbase)
            text_printf(&addresses, "%zx ",
                        (size_t)((char *)samples[i] - (char *)program.dli_fbase));
        else
            counts[stage_of(library.dli_fname)]++;
    }
    char self[64];
    snprintf(self, sizeof self, "/proc/%ld/exe", (long)getpid());
    FILE *places = open_command("echo \"$B\" | tr ' ' '\\n' | grep . | addr2line -fip -e \"$A\"",
                                self, text_string(&addresses));
    char line[1024];
    bool open = false; /* the sample in hand has no stage yet */
    while (fgets(line, sizeof line, places)) {
        if (line[0] != ' ') {
            counts[OTHER]++;
            open = true;
        }
        if (open && stage_of(line) != OTHER) {
            counts[OTHER]--;
            counts[stage_of(line)]++;
            open = false;
        }
    }
    if (pclose(places) != 0)
        give_up("the stages need addr2line, of GNU binutils");
    text_free(&addresses);
}

void time_stages(const struct request *request)
{
    for (const struct workload *workload = workloads; workload->name; workload++) {
        if (!workload->metric || !strstr(workload->name, request->word))
            continue;
        double counts[STAGES] = {0};
        sample(workload, request->isa);
        count_stages(counts);
        printf("%-38s", workload->name);
        for (size_t stage = 0; stage < STAGES; stage++)
            if (counts[stage] >= 0.005 * sample_count)
                printf("  %s %.0f%%", stage_names[stage], 100 * counts[stage] / sample_count);
        printf("\n");
    }
}

#include "sim/cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/clock.h"
#include "core/units.h"

struct progress_display progress_start(void)
{
    const char *kind = getenv("TERM");
    const bool terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    const double now = clock_seconds();
    return (struct progress_display){terminal, false, now, now + (terminal ? 0.1 : 2.0), NAN, 0};
}

static const char *format_count(double count, char buffer[24])
{
    static const char *const prefixes[] = {"", " k", " M", " G", " T"};
    size_t power = 0;
    for (; count >= 999.5 && power < 4; power++)
        count /= 1000;
    snprintf(buffer, 24, "%.3g%s", count, prefixes[power]);
    return buffer;
}

static const char *format_duration(double seconds, char buffer[24])
{
    if (!(seconds < 1e9))
        return "?";
    if (seconds < 100)
        snprintf(buffer, 24, "%.0f s", ceil(seconds));
    else if (seconds < 6000)
        snprintf(buffer, 24, "%.0f min", seconds / 60);
    else
        snprintf(buffer, 24, "%.1f h", seconds / 3600);
    return buffer;
}

static void draw_bar(double fraction, const char *words)
{
    static const char full[] = "########################";
    const int length = (int)sizeof full - 1;
    char line[160];
    snprintf(line, sizeof line, "[%-*.*s] %s", length, (int)(fraction * length), full, words);
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    fprintf(stderr, "\r%.*s\033[K", window.ws_col > 1 ? window.ws_col - 1 : 79, line);
}

static void show_calibration(struct progress_display *display, double fraction)
{
    const double now = clock_seconds();
    if (!display->terminal || now < display->next_s)
        return;
    display->next_s = now + 0.1;
    char words[64];
    snprintf(words, sizeof words, "%3.0f%%  calibrating thresholds", floor(100 * fraction));
    draw_bar(fraction, words);
    display->visible = true;
}

void progress_show(struct progress_display *display, const struct linksim_progress *progress)
{
    if (progress->calibrating) {
        show_calibration(display, progress->fraction);
        return;
    }
    display->trials = progress->trials;
    if (isnan(display->first_fraction))
        display->first_fraction = progress->fraction;
    const double now = clock_seconds();
    if (now < display->next_s)
        return;
    const double elapsed = now - display->started_s;
    display->next_s = now + (display->terminal ? 0.1 : fmin(fmax(elapsed, 5.0), 600.0));

    const double gained = progress->fraction - display->first_fraction;
    char rate[24];
    char left[24];
    char words[128];
    snprintf(
        words, sizeof words, "%3.0f%%  curve %zu/%zu  %s trials/s  %s left",
        floor(100 * progress->fraction), progress->curve + 1, progress->curve_count,
        format_count((double)progress->trials / elapsed, rate),
        format_duration(gained > 0 ? elapsed * (1 - progress->fraction) / gained : HUGE_VAL, left));
    if (display->terminal)
        draw_bar(progress->fraction, words);
    else
        fprintf(stderr, "%s\n", words);
    display->visible = display->terminal;
}

void progress_wipe(struct progress_display *display)
{
    if (display->visible)
        fputs("\r\033[K", stderr);
    display->visible = false;
}

void progress_finish(struct progress_display *display)
{
    char trials[24];
    progress_wipe(display);
    if (display->trials > 0)
        fprintf(stderr, "Simulated %s trials in %.2f s\n",
                format_count((double)display->trials, trials),
                clock_seconds() - display->started_s);
}

void progress_report_ranks(const struct coordinator *coordinator)
{
    uint64_t total = 0;
    uint64_t fewest = UINT64_MAX;
    uint64_t most = 0;
    for (int32_t rank = 0; rank < coordinator->cluster->size; rank++) {
        const uint64_t blocks = coordinator->ranks[rank].blocks_done;
        total += blocks;
        fewest = MIN(fewest, blocks);
        most = MAX(most, blocks);
    }
    const double remote = (double)(total - coordinator->ranks[0].blocks_done);
    if (remote > 0)
        fprintf(stderr,
                "%d ranks ran from %.1f%% to %.1f%% of the blocks each. A block took %.0f us to "
                "simulate "
                "and %.1f us to coordinate, so rank 0 could feed about %.0f threads\n",
                coordinator->cluster->size, 100 * (double)fewest / (double)total,
                100 * (double)most / (double)total, 1e6 * coordinator->simulating_s / remote,
                1e6 * coordinator->coordinating_s / remote,
                coordinator->simulating_s / coordinator->coordinating_s);
}

/* A user's program, which .ci/manual builds against each installation. */
#include <linksim.h>
#include <stdio.h>

int main(void)
{
    const struct linksim_scenario scenario = {
        LINKSIM_INTERFACE, .text = "{link: modem, sweep: {snr_db: 0}, stop: {trials: 64}}"};
    const struct linksim_run_options options = {LINKSIM_INTERFACE};
    struct linksim_error error = {0};
    struct linksim_point point = {0};
    struct linksim_study *study = linksim_load(&scenario, &error);
    const bool ran = study && linksim_run(study, &options, &error) &&
                     linksim_point(linksim_results_of(study), "ber", 0, &point);
    linksim_free(study);
    if (ran && point.trials == 64 && point.events > 0)
        return 0;
    fprintf(stderr, "The installed library did not count. %s\n", error.message);
    return 1;
}

/* Usage: linksim_bench [--peer PROGRAM] [SECTION] [WORD] */
#include "bench/bench.h"

#include <gsl/gsl_errno.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(const struct request *request);
    } sections[] = {{"scaling", time_scaling},
                    {"kernels", time_kernels},
                    {"links", time_workloads},
                    {"stages", time_stages}};
    gsl_set_error_handler_off();
    setvbuf(stdout, NULL, _IOLBF, 0);
    const bool with_peer = argc > 2 && strcmp(argv[1], "--peer") == 0;
    const int words_at = with_peer ? 3 : 1;
    struct request request = {.peer = with_peer ? argv[2] : NULL,
                              .word = argc > words_at ? argv[argc - 1] : ""};
    struct error error;
    if (!isa_choose(&request.isa, &error))
        give_up(error.message);

    const size_t count = sizeof sections / sizeof *sections;
    size_t chosen = 0;
    while (chosen < count &&
           (argc <= words_at || strcmp(argv[words_at], sections[chosen].name) != 0))
        chosen++;
    if (chosen < count && argc == words_at + 1)
        request.word = "";
    printf("Instruction set %s; medians of %d rounds\n", isa_name(request.isa), ROUNDS);
    for (size_t i = 0; i < count; i++)
        if (chosen == count || chosen == i)
            sections[i].run(&request);
    return EXIT_SUCCESS;
}

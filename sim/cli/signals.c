#include "sim/cli/signals.h"

#include <signal.h>
#include <stddef.h>

#include "core/units.h"

static atomic_int *_Atomic place;

static void remember_signal(int number)
{
    atomic_int *interrupt = atomic_load(&place);
    if (interrupt)
        atomic_store(interrupt, number);
}

void release_signals(void)
{
    atomic_store(&place, NULL);
}

/* Every such signal only asks for the stop: `timeout` and batch systems send it more than once. */
void catch_signals(atomic_int *interrupt)
{
    atomic_store(&place, interrupt);
    static const int numbers[] = {SIGINT, SIGTERM, SIGXCPU, SIGHUP};
    struct sigaction action = {.sa_handler = remember_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction old;
        sigaction(numbers[i], NULL, &old);
        if (numbers[i] != SIGHUP || old.sa_handler != SIG_IGN) /* nohup */
            sigaction(numbers[i], &action, NULL);
    }
}

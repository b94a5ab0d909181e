/* A receiver for every link that gives the genie's channel back. Its faults come from the
 * environment, so that they are no part of the study, and one rank can have them alone:
 *
 *     ECHO_VERSION   its version, 1 unless given
 *     ECHO_FAULT     fail, nan, mute or slow; or, of the plug-in itself, empty or newer
 *     ECHO_AFTER     the trials that it serves well before that
 */
#include <linksim.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool fault_is(const char *name)
{
    const char *fault = getenv("ECHO_FAULT");
    return fault && strcmp(fault, name) == 0;
}

static bool receive(void *context, struct linksim_batch *batch, struct linksim_error *error)
{
    size_t *served = context;
    const char *after = getenv("ECHO_AFTER");
    const bool is_due = *served >= (after ? strtoull(after, NULL, 10) : 0);
    *served += batch->trials;
    if (is_due && fault_is("fail")) {
        snprintf(error->message, sizeof error->message, "out of ideas");
        return false;
    }
    if (is_due && fault_is("mute"))
        return true;
    if (is_due && fault_is("slow"))
        usleep(100000);
    const struct linksim_array *answer = linksim_answer(batch, "channel");
    memcpy(answer->data, linksim_input(batch, "channel")->data, batch->trials * answer->bytes);
    if (is_due && fault_is("nan"))
        ((float *)answer->data)[2 * batch->trials * answer->size - 1] = NAN;
    return true;
}

const struct linksim_receiver *const *linksim_plugin(void)
{
    static size_t served;
    static const char *const genie[] = {"channel", "noise_variance", NULL};
    static struct linksim_receiver echo;
    static const struct linksim_receiver *const receivers[] = {&echo, NULL};
    const char *version = getenv("ECHO_VERSION");
    echo = (struct linksim_receiver){fault_is("newer") ? LINKSIM_INTERFACE + 1 : LINKSIM_INTERFACE,
                                     "echo",
                                     version ? version : "1",
                                     genie,
                                     .receive = receive,
                                     .context = &served};
    return fault_is("empty") ? receivers + 1 : receivers;
}

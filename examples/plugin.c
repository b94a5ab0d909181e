/* A receiver for PUCCH formats 1, 1a and 1b as a plug-in: the matched filter, with a weight for the
 * data symbols in its DTX statistic. With the weight 1 it decides as the built-in `matched` does.
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags linksim) plugin.c -o plugin.so
 *     linksim run study.yaml --plugin plugin.so --set receiver.use=correlator
 */
#include <complex.h>
#include <linksim.h>
#include <stdio.h>

enum { SLOTS = 2, SUBCARRIERS = 12, REFERENCE = 0, DATA = 1 };

/* One user's part of one trial. */
struct user {
    size_t antennas, symbols;
    const float complex *received;  /* [antenna][symbol][subcarrier] */
    const float complex *reference; /* [symbol][subcarrier] */
    const uint8_t *is_data;         /* [symbol] */
};

/* Sums over the antennas and the slots, between which the channel differs. */
struct correlation {
    float complex product; /* of the data with the conjugate channel estimate */
    float channel_power;   /* of that estimate */
    float energy[2];       /* of the REFERENCE and the DATA symbols */
};

static struct correlation correlate(struct user user)
{
    struct correlation total = {0};
    const size_t slot_symbols = user.symbols / SLOTS;
    for (size_t branch = 0; branch < user.antennas * SLOTS; branch++) {
        float complex sums[2] = {0};
        float elements[2] = {0};
        for (size_t row = branch * slot_symbols; row < (branch + 1) * slot_symbols; row++) {
            const size_t symbol = row % user.symbols;
            for (size_t k = 0; k < SUBCARRIERS; k++)
                sums[user.is_data[symbol]] += user.received[row * SUBCARRIERS + k] *
                                              conjf(user.reference[symbol * SUBCARRIERS + k]);
            elements[user.is_data[symbol]] += SUBCARRIERS;
        }
        const float complex channel = sums[REFERENCE] / elements[REFERENCE];
        total.product += conjf(channel) * sums[DATA] / elements[DATA];
        total.channel_power += crealf(channel * conjf(channel));
        for (size_t part = 0; part < 2; part++)
            total.energy[part] += crealf(sums[part] * conjf(sums[part])) / elements[part];
    }
    return total;
}

static bool receive(void *context, struct linksim_batch *batch, struct linksim_error *error)
{
    (void)context;
    const struct linksim_array *received = linksim_input(batch, "received");
    const struct linksim_array *reference = linksim_input(batch, "reference");
    const struct linksim_array *user_block = linksim_input(batch, "user_block");
    const float weight = (float)linksim_number(batch, "data_weight", 1);
    if (!user_block || !(weight >= 0)) {
        snprintf(error->message, sizeof error->message, "%s",
                 user_block ? "data_weight must be a number from 0 up"
                            : "it is only for the PUCCH");
        return false;
    }
    const uint8_t *is_data = linksim_input(batch, "is_data")->data;
    const float *noise_variance = linksim_input(batch, "noise_variance")->data;
    float complex *q = linksim_answer(batch, "q")->data;       /* [trial][user] */
    float *presence = linksim_answer(batch, "presence")->data; /* [trial][user] */

    const size_t users = reference->shape[0];
    const size_t antennas = received->shape[1];
    const size_t symbols = received->shape[2];
    for (size_t i = 0; i < batch->trials * users; i++) {
        const size_t trial = i / users;
        const size_t block = (size_t)((const int32_t *)user_block->data)[i];
        const struct correlation sums = correlate(
            (struct user){antennas, symbols,
                          (const float complex *)received->data + trial * received->size +
                              block * antennas * symbols * SUBCARRIERS,
                          (const float complex *)reference->data + i * symbols * SUBCARRIERS,
                          is_data + trial * symbols});
        const float branches = (float)(antennas * SLOTS);
        q[i] = sums.product / (sums.channel_power + 1e-30F);
        presence[i] = (sums.energy[REFERENCE] + weight * sums.energy[DATA]) /
                      ((1 + weight) * branches * noise_variance[trial]);
    }
    return true;
}

const struct linksim_receiver *const *linksim_plugin(void)
{
    static const char *const genie[] = {"noise_variance", NULL};
    static const struct linksim_receiver correlator = {.interface = LINKSIM_INTERFACE,
                                                       .name = "correlator",
                                                       .version = "1",
                                                       .genie = genie,
                                                       .batch_trials = 64,
                                                       .concurrent = true,
                                                       .presence_is_noise_ratio = true,
                                                       .receive = receive};
    static const struct linksim_receiver *const receivers[] = {&correlator, NULL};
    return receivers;
}

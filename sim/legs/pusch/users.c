/* Each user's grant and payload, and who shares resource blocks with whom. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/units.h"
#include "sim/legs/pusch/settings.h"

static struct pusch_user *user_at(struct pusch_settings *settings, size_t index)
{
    return (struct pusch_user *)settings->users.records + index;
}

static size_t padded_digits(const struct pusch_format *format)
{
    return (size_t)(format->transport.payload_bits + 7) / 8 * 2;
}

static bool read_payloads(struct pusch_user *user, size_t index,
                          const struct pusch_formats *formats, const struct checker *checker)
{
    const char *path = check_path(checker, "users", index, "payload_hex");
    const char *digits = user->payload_hex + (strncasecmp(user->payload_hex, "0x", 2) == 0 ? 2 : 0);
    const size_t length = strlen(digits);
    const size_t earlier = formats->count > 1 ? padded_digits(formats->of) : 0;
    const struct pusch_format *last = &formats->of[formats->count - 1];
    if (digits[strspn(digits, "0123456789abcdefABCDEF")] ||
        (length != earlier + (last->transport.payload_bits + 3) / 4 &&
         length != earlier + padded_digits(last)))
        return REFUSE(
            checker, path, "%s must be %zu hexadecimal digits for %s%u bits; it has %zu characters",
            path, earlier + padded_digits(last), earlier ? "two codewords, the second of " : "",
            last->transport.payload_bits, length);
    for (uint32_t q = 0; q < formats->count; q++)
        user->payload_digits[q] = &digits[q * earlier];
    return true;
}

static bool check_antennas(struct pusch_user *user, size_t index, int32_t rx_antennas,
                           const struct checker *checker)
{
    const char *path = check_path(checker, "users", index, "tx_antennas");
    const int32_t fewest = user->rank == 3 ? 4 : user->rank;
    user->tx_antennas = user->tx_antennas == KEY_UNSET ? fewest : user->tx_antennas;
    check_default(checker, path, user->tx_antennas == fewest);
    const uint32_t precoders = precoder_count((uint32_t)user->tx_antennas, (uint32_t)user->rank);
    if (precoders == 0)
        return REFUSE(checker, path, "%s must be 1, 2 or 4, and at least the rank, which is %d",
                      path, user->rank);
    if ((uint32_t)user->precoder >= precoders)
        return REFUSE(checker, check_path(checker, "users", index, "precoder"),
                      "users.%zu.precoder must be at most %u for rank %d on %d transmit antennas",
                      index, precoders - 1, user->rank, user->tx_antennas);
    return !checker->to_run || user->rank <= rx_antennas ||
           REFUSE(checker, check_path(checker, "users", index, "rank"),
                  "user %zu has rank %d, which needs as many receive antennas; channel.rx_antennas "
                  "is %d",
                  index, user->rank, rx_antennas);
}

static bool check_inside_the_cell(struct pusch_settings *settings, size_t index, int32_t n_prb,
                                  const struct checker *checker)
{
    static const int32_t bandwidths[] = {50, 75, 100, LTE_MOST_PRB};
    const char *path = check_path(checker, "users", index, "first_prb");
    const int32_t first = pusch_user(settings, index)->first_prb;
    struct lte_cell *cell = &settings->cell.lte;
    /* A cell whose bandwidth is left out grows to hold the allocation. */
    for (size_t b = 0; b < COUNT_OF(bandwidths) && first + n_prb > cell->n_prb &&
                       !check_given(checker, "cell.n_prb");
         b++)
        cell->n_prb = MAX(cell->n_prb, bandwidths[b]);
    return first + n_prb <= cell->n_prb ||
           REFUSE(checker, check_given(checker, path) ? path : "pusch.n_prb",
                  "user %zu's resource blocks %d to %d lie outside the band, which has %d", index,
                  first, first + n_prb - 1, cell->n_prb);
}

static bool join_band(struct pusch_settings *settings, size_t index, int32_t n_prb,
                      const struct checker *checker)
{
    const char *path = check_path(checker, "users", index, "first_prb");
    struct pusch_user *user = user_at(settings, index);
    user->band = (uint32_t)settings->band_count;
    for (size_t other = 0; other < index; other++) {
        const int32_t distance = abs(pusch_user(settings, other)->first_prb - user->first_prb);
        if (distance == 0)
            user->band = pusch_user(settings, other)->band;
        else if (distance < n_prb)
            return REFUSE(checker, path,
                          "users %zu and %zu overlap in part; they must share all of their %d "
                          "resource blocks, or none",
                          other, index, n_prb);
    }
    settings->band_count = MAX(settings->band_count, user->band + 1);
    struct pusch_band *band = &settings->bands[user->band];
    if (band->layer_count + (uint32_t)user->rank > LTE_MOST_LAYERS)
        return REFUSE(checker, path,
                      "user %zu makes it %u layers from resource block %d on, and the limit is 4; "
                      "give it another first_prb",
                      index, band->layer_count + (uint32_t)user->rank, user->first_prb);
    user->first_layer = band->layer_count;
    user->first_port = band->port_count;
    band->users[band->user_count++] = (uint32_t)index;
    user->layer_offset = (uint32_t)settings->layer_count;
    user->codeword_offset = (uint32_t)settings->codeword_count;
    settings->codeword_count += lte_codewords((uint32_t)user->rank);
    for (int32_t layer = 0; layer < user->rank; layer++)
        band->layer_indices[band->layer_count++] = (uint32_t)settings->layer_count++;
    band->port_count += (uint32_t)user->tx_antennas;
    return true;
}

static void assign_layers(const struct pusch_settings *settings, struct pusch_band *band,
                          const struct checker *checker)
{
    struct dmrs_config config = settings->dmrs.config;
    /* The standard's covers apply to one layer only on request, as when it shares a band. */
    if (config.table.name == DMRS_REL10 && config.cover_rule == COVER_STANDARD &&
        band->port_count == 1)
        config.cover_rule = COVER_NONE;
    uint32_t owners[LTE_MOST_LAYERS] = {0};
    for (uint32_t i = 0, at = 0; i < band->user_count; i++) {
        const struct pusch_user *user = pusch_user(settings, band->users[i]);
        for (uint32_t layer = 0; layer < (uint32_t)user->rank; layer++, at++) {
            const struct dmrs_layer own =
                dmrs_layer_of(&config, (uint32_t)user->field, (uint32_t)user->rank, layer);
            band->layers[at] = own;
            owners[at] = band->users[i];
            for (uint32_t other = 0; other < at; other++)
                if (band->layers[other].shift == own.shift &&
                    band->layers[other].flipped == own.flipped)
                    check_warn(checker, check_path(checker, "users", owners[at], "field"),
                               "users %u and %u have layers on one shift and cover, %u%c, which no "
                               "estimator can separate; give one another field",
                               owners[other], owners[at], own.shift, own.flipped ? '-' : '+');
        }
    }
    if (band->layer_count > (uint32_t)settings->channel.rx_antennas && band->user_count > 1)
        check_warn(
            checker, "channel.rx_antennas",
            "%u layers share resource blocks, more than channel.rx_antennas = %d can separate",
            band->layer_count, settings->channel.rx_antennas);
}

bool pusch_read_users(struct pusch_settings *settings, const struct checker *checker)
{
    const struct pusch_format *format = pusch_first_format(settings);
    const int32_t n_prb = (int32_t)format->subcarriers / LTE_RB_SUBCARRIERS;
    const char *without = "without pusch.ack_bits";
    settings->bands = ARENA_NEW(checker->arena, struct pusch_band, settings->users.count);
    if (!settings->bands)
        return FAIL_MEMORY(checker->error);
    for (size_t i = 0; i < settings->users.count; i++) {
        struct pusch_user *user = user_at(settings, i);
        const int32_t usual_rnti = 61 + (int32_t)i;
        user->rnti = user->rnti == KEY_UNSET ? usual_rnti : user->rnti;
        check_default(checker, check_path(checker, "users", i, "rnti"), user->rnti == usual_rnti);
        check_effect(checker, check_path(checker, "users", i, "dtx_probability"), format->ack.bits,
                     without);
        if (!check_antennas(user, i, settings->channel.rx_antennas, checker) ||
            !check_inside_the_cell(settings, i, n_prb, checker) ||
            !join_band(settings, i, n_prb, checker) ||
            !dmrs_check_field(&settings->dmrs.config.table, user->field,
                              check_path(checker, "users", i, "field"), checker) ||
            !ack_validate(&user->ack, i, format->ack.bits, without, checker) ||
            !path_validate(&user->path, check_path(checker, "users", i, "power_db"), checker) ||
            (user->payload_hex &&
             !read_payloads(user, i, &settings->ranks[user->rank - 1], checker)))
            return false;
        settings->channel.several_ports |= user->tx_antennas > 1;
    }
    for (size_t b = 0; b < settings->band_count; b++)
        assign_layers(settings, &settings->bands[b], checker);
    return true;
}

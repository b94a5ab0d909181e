/* The static report: each user's resource, and who collides. */
#include "sim/legs/pucch/settings.h"

void pucch_describe_resource(const struct pucch_resource *resource, uint32_t n_pucch,
                             struct value *user)
{
    value_add_integer(user, "resource", n_pucch);
    value_add_integer(user, "m", resource->block);
    struct value *prb = value_add(user, "prb", VALUE_LIST);
    struct value *n_prime = value_add(user, "n_prime", VALUE_LIST);
    struct value *n_oc = value_add(user, "n_oc", VALUE_LIST);
    struct value *shift = value_add(user, "shift", VALUE_LIST);
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        value_add_integer(prb, NULL, resource->slots[slot].prb);
        value_add_integer(n_prime, NULL, resource->slots[slot].n_prime);
        value_add_integer(n_oc, NULL, resource->slots[slot].n_oc);
        value_add_integer(shift, NULL, resource->slots[slot].shift);
    }
}

bool pucch_check(const struct pucch_settings *settings, struct value *report)
{
    struct value *users = value_add(report, "users", VALUE_LIST);
    struct value *collisions = value_add(report, "collisions", VALUE_LIST);
    bool sound = true;
    for (uint32_t index = 0; index < settings->user_count; index++) {
        const uint32_t n_pucch = settings->users[index].n_pucch;
        struct pucch_resource resource;
        pucch_resource_init(&resource, &settings->cell.lte, &settings->pucch.config, n_pucch);
        pucch_describe_resource(&resource, n_pucch, value_add(users, NULL, VALUE_MAP));
        uint32_t first = 0;
        while (!pucch_users_collide(&settings->users[first], &settings->users[index]))
            first++;
        if (first == index)
            continue;
        sound = false;
        struct value *collision = value_add(collisions, NULL, VALUE_MAP);
        value_add_integer(collision, "resource", n_pucch);
        struct value *pair = value_add(collision, "users", VALUE_LIST);
        value_add_integer(pair, NULL, first);
        value_add_integer(pair, NULL, index);
    }
    channel_report(&settings->channel, report);
    return sound;
}

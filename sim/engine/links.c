#include "sim/engine/links.h"

#include <strings.h>

#include "sim/links/channel_selection/settings.h"
#include "sim/links/modem/link.h"
#include "sim/links/phich/link.h"
#include "sim/links/plp/link.h"
#include "sim/links/pucch/link.h"
#include "sim/links/pusch/link.h"

const struct link *const links[] = {
    &modem_link, &pucch_link, &channel_selection_link, &pusch_link, &phich_link, &plp_link, NULL};

const struct link *link_find(const char *name)
{
    for (size_t i = 0; links[i]; i++)
        if (strcasecmp(links[i]->name, name) == 0)
            return links[i];
    return NULL;
}

/* --plugin: receivers from shared objects. Only the command line names code to load. */
#include <dlfcn.h>

#include "sim/cli/commands.h"

enum { MOST_RECEIVERS = 256 };

typedef const struct linksim_receiver *const *plugin_entry(void);

/* It stays loaded until the process ends, since its receivers are in use until then. */
static bool add_plugin(struct invocation *call, const char *path, size_t *count)
{
    /* Without a slash, dlopen would search the system's folders. */
    const char *place = strchr(path, '/') ? path : arena_printf(&call->arena, "./%s", path);
    void *library = place ? dlopen(place, RTLD_NOW | RTLD_LOCAL) : NULL;
    if (!library)
        return FAIL(&call->error, ERROR_INPUT, "--plugin %s cannot be loaded: %s", path,
                    place ? dlerror() : "out of memory");
    const void *symbol = dlsym(library, "linksim_plugin");
    plugin_entry *entry = NULL;
    memcpy((void *)&entry, (const void *)&symbol, sizeof entry);
    const struct linksim_receiver *const *receivers = entry ? entry() : NULL;
    if (!receivers || !*receivers)
        return FAIL(&call->error, ERROR_INPUT, "--plugin %s %s", path,
                    entry ? "gives no receiver" : "does not define the function linksim_plugin");
    for (; *receivers; receivers++) {
        if (*count == MOST_RECEIVERS)
            return FAIL(&call->error, ERROR_INPUT, "the plug-ins have more than %d receivers",
                        MOST_RECEIVERS);
        call->receivers[(*count)++] = *receivers;
    }
    return true;
}

bool load_plugins(struct invocation *call)
{
    if (call->receivers)
        return true;
    call->receivers = ARENA_NEW(&call->arena, const struct linksim_receiver *, MOST_RECEIVERS + 1);
    if (!call->receivers)
        return FAIL_MEMORY(&call->error);
    size_t count = 0;
    for (const char **path = call->options.given[OPTION_PLUGIN].items; *path; path++)
        if (!add_plugin(call, *path, &count))
            return false;
    return true;
}

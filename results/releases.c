#include "results/releases.h"

#include <string.h>

bool releases_add(struct releases *releases, const char *name, struct arena *arena)
{
    for (size_t i = 0; i < releases->count; i++)
        if (strcmp(releases->names[i], name) == 0)
            return true;
    const char **names = ARENA_NEW(arena, const char *, releases->count + 1);
    const char *copy = arena_copy_text(arena, name);
    if (!names || !copy)
        return false;
    for (size_t i = 0; i < releases->count; i++)
        names[i] = releases->names[i];
    names[releases->count] = copy;
    *releases = (struct releases){releases->count + 1, names};
    return true;
}

bool releases_describe(struct releases releases, const char *path, struct text *out)
{
    if (releases.count < 2)
        return false;
    text_printf(out, "%s was written by more than one release of linksim: ", path);
    for (size_t i = 0; i < releases.count; i++)
        text_printf(out, "%s%s", i ? ", then " : "", releases.names[i]);
    return true;
}

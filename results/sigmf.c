#include "results/sigmf.h"

#include <string.h>

#include "core/file.h"
#include "core/value.h"
#include "results/save.h"

bool sigmf_paths_for(const char *name, struct arena *arena, struct sigmf_paths *paths,
                     struct error *error)
{
    const char *ending = file_extension(name);
    const int stem =
        (int)(strncmp(ending, ".sigmf", 6) == 0 ? (size_t)(ending - name) : strlen(name));
    *paths = (struct sigmf_paths){arena_printf(arena, "%.*s.sigmf-data", stem, name),
                                  arena_printf(arena, "%.*s.sigmf-meta", stem, name)};
    if (!paths->data || !paths->meta)
        return FAIL_MEMORY(error);
    return save_check_other_output(paths->data, error) &&
           save_check_other_output(paths->meta, error);
}

bool sigmf_write(const struct recording *recording, const char *description, const char *recorder,
                 struct sigmf_paths paths, struct error *error)
{
    struct arena arena = {0};
    struct value *root = value_new(&arena, VALUE_MAP);
    struct value *global = value_add(root, "global", VALUE_MAP);
    value_add_text(global, "core:datatype",
                   __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "cf32_le" : "cf32_be");
    value_add_text(global, "core:version", "1.0.0");
    if (recording->sample_rate_hz > 0)
        value_add_real(global, "core:sample_rate", recording->sample_rate_hz);
    value_add_integer(global, "core:num_channels", recording->channels);
    value_add_text(global, "core:description", description);
    value_add_text(global, "core:recorder", recorder);
    value_add_integer(value_add(value_add(root, "captures", VALUE_LIST), NULL, VALUE_MAP),
                      "core:sample_start", 0);
    value_add(root, "annotations", VALUE_LIST);
    struct text meta = {0};
    if (!arena.failed)
        value_write_json(root, &meta);
    const bool written =
        arena.failed || meta.failed
            ? FAIL_MEMORY(error)
            : file_replace(paths.data, recording->samples,
                           recording->count * recording->channels * sizeof *recording->samples,
                           error) &&
                  file_replace(paths.meta, meta.bytes, meta.length, error);
    text_free(&meta);
    arena_free(&arena);
    return written;
}

/* Any bytes as a table of points, laid over a figure. */
#include <gsl/gsl_errno.h>

#include "plots/overlay.h"
#include "plots/script.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    static const char *const metrics[] = {"ber", "throughput"};
    gsl_set_error_handler_off();
    struct arena arena = {0};
    struct csv csv;
    struct error error;
    struct overlay_target target = {ARENA_NEW(&arena, struct figure, 1), {"snr_db", metrics}};
    if (target.figure && csv_parse("fuzz", (const char *)bytes, count, &arena, &csv, &error)) {
        target.figure->panel_count = 1 + count % 2;
        for (size_t panel = 0; panel < target.figure->panel_count; panel++) {
            target.figure->panels[panel].x.label = "x";
            target.figure->panels[panel].y = (struct scale){"y", .logarithmic = panel == 0};
        }
        struct text script = {0};
        if (overlay_tables(&target, 1, &csv, &csv.name, &arena, &error)) {
            for (size_t panel = 0; panel < target.figure->panel_count; panel++)
                panel_fit(&target.figure->panels[panel]);
            script_write(target.figure, "svg", true, NULL, &script, &error);
        }
        text_free(&script);
    }
    arena_free(&arena);
    return 0;
}

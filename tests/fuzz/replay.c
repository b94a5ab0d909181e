/* Stands in for libFuzzer, so that the tests keep each target working: runs the files that it is
 * given, and seeded changes of them. */
#include <gsl/gsl_rng.h>
#include <stdlib.h>

#include "core/file.h"
#include "tests/fuzz/fuzz.h"

enum { INPUTS = 200 };

int main(int argc, char **argv)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    bool read = argc > 1;
    for (int i = 1; read && i < argc; i++) {
        struct text file = {0};
        struct error error;
        read = file_read(argv[i], 1 << 20, &file, &error) && file.length > 0;
        for (int round = 0; read && round < 1 + INPUTS / argc; round++) {
            LLVMFuzzerTestOneInput((const uint8_t *)file.bytes, file.length);
            file.bytes[gsl_rng_uniform_int(rng, file.length)] = (char)gsl_rng_get(rng);
        }
        text_free(&file);
    }
    gsl_rng_free(rng);
    return read ? EXIT_SUCCESS : EXIT_FAILURE;
}

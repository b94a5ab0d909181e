#include <ftw.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/file.h"
#include "tests/support/support.h"

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

static void remove_folder(void *path)
{
    if (chdir("/") == 0)
        nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void enter_scratch_folder(void)
{
    char *path = arena_printf(&test_arena, "%s/linksim-test-XXXXXX", P_tmpdir);
    REQUIRE(path && mkdtemp(path) && arena_defer(&test_arena, remove_folder, path));
    REQUIRE(chdir(path) == 0);
}

void write_text(const char *path, const char *text)
{
    struct error error;
    EXPECT(file_replace(path, text, strlen(text), &error), "%s", error.message);
}

struct outcome shell(const char *command)
{
    setenv("linksim", LINKSIM, 1);
    setenv("source", SOURCE_DIR, 1);
    const int status =
        system(format("{ %s\n} >.out 2>.err </dev/null", command)); // NOLINT(cert-env33-c)
    REQUIRE(WIFEXITED(status));
    return (struct outcome){WEXITSTATUS(status), read_text(".out"), read_text(".err")};
}

const char *output_of(const char *command)
{
    const struct outcome outcome = shell(command);
    EXPECT(outcome.status == 0, "%s\ngave %d: %s", command, outcome.status, outcome.err);
    return outcome.out;
}

/* Debian's modules belong to its own Python, which need not be the first on the path. */
const char *run_python(const char *script)
{
    static const char *const pythons[] = {"/usr/bin/python3", "python3"};
    write_text(".script.py", script);
    for (size_t i = 0; i < COUNT_OF(pythons); i++)
        if (shell(format("%s -c 'import importlib.util as u, sys; assert all(map(u.find_spec, "
                         "sys.argv[1:]))' h5py xarray netCDF4 jsonschema yaml",
                         pythons[i]))
                .status == 0)
            return output_of(format("%s .script.py", pythons[i]));
    skip_because("Python lacks h5py, xarray, netCDF4, jsonschema or yaml");
}

/* scripts/test ends with these counts, from a real log of CTest. */
#include "tests/support/support.h"

TEST(cases_are_counted_and_skips_explained)
{
    enter_scratch_folder();
    write_text(
        "mixed",
        "[ RUN      ] a\n[       OK ] a\n[ RUN      ] b\nskipped: data is absent\n[  SKIPPED ] b\n"
        "[ RUN      ] c\n[       OK ] c\n[  PASSED  ] 2 test(s).\n[  SKIPPED ] 1 test(s), listed "
        "below:\n[  SKIPPED ] b\n");
    write_text(
        "failing",
        "[ RUN      ] d\n[  FAILED  ] d\n[  FAILED  ] 1 test(s), listed below:\n[  FAILED  ] d\n");
    write_text("CTestTestfile.cmake",
               "add_test(mixed cat mixed)\nadd_test(again cat mixed)\nadd_test(plain true)\n"
               "add_test(failing sh -c \"cat failing; exit 1\")\n"
               "add_test(crash sh -c \"head -n 3 mixed; kill -9 $$\")\n"
               "add_test(leak sh -c \"head -n 2 mixed; exit 1\")\n"
               "add_test(whole sh -c \"echo skipped: it is too wide; exit 77\")\n"
               "set_tests_properties(whole PROPERTIES SKIP_RETURN_CODE 77)\n");
    static const char count[] =
        "ctest %s >/dev/null 2>&1; $source/scripts/count_tests Testing/Temporary/LastTest.log";
    assert_string_equal(output_of(format(count, "-E plain")),
                        "Skipped: 2 because data is absent; 1 because it is too wide.\n6 passed, 3 "
                        "failed, 3 skipped\n");
    assert_string_equal(output_of(format(count, "-R plain")), "1 passed, 0 failed, 0 skipped\n");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {CASE(cases_are_counted_and_skips_explained)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

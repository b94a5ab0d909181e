/* From the keys of ATSC 3.0's codes to a format. */
#include "sim/legs/bicm_keys.h"

const char *const outer_code_names[] = {"bch", "crc", "none", NULL};

bool bicm_format_from(struct bicm_choice choice, const char *section, const struct checker *checker,
                      struct bicm_format *format)
{
    struct code_remark remark;
    return bicm_choose(choice, section, format, &remark) ||
           REFUSE(checker, check_key(checker, section, remark.key), "%s", remark.message);
}

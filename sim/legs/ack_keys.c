#include "sim/legs/ack_keys.h"

bool ack_validate(const struct ack_settings *ack, size_t index, uint32_t bits, const char *without,
                  const struct checker *checker)
{
    const char *path = check_path(checker, "users", index, "ack");
    check_effect(checker, path, bits > 0 || ack->bits.count == 0, without);
    check_effect(checker, check_path(checker, "users", index, "ack_probability"),
                 bits > 0 && ack->bits.count == 0, bits > 0 ? "beside fixed bits" : without);
    return bits == 0 || !check_given(checker, path) || ack->bits.count == bits ||
           REFUSE(checker, path, "%s must hold %s here", path, bits == 1 ? "one bit" : "two bits");
}

/* Undoes what word processors, web pages and chats do to YAML's own signs.
 *
 * Only spaces, quotes and dashes that stand where YAML expects its own are changed, so a title
 * keeps its typography. Every line keeps its number. JSON's strings become YAML's. */
#pragma once

#include "core/text.h"

/* `yaml` is UTF-8 with a zero behind it. */
void append_plain_yaml(struct text *out, const char *yaml, size_t length);

/* Puts linksim's own names in place of their true synonyms, so that all later steps, the resolved
 * scenario and the results know one name for each thing. Choices are left to find_choice. */
#pragma once

#include "sim/scenario/document.h"

/* Renames keys and metrics in the document's tree, and in `sets`, which maps paths to values. */
bool replace_synonyms(const struct document *document, struct value *sets, struct error *error);

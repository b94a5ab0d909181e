/* What a column's heading names, by the words in it. */
#pragma once

#include "core/synonyms.h"
#include "results/results.h"

/* The names that a figure adds to those of core/synonyms.h. */
struct figure_names {
    const char *axis;           /* the horizontal one */
    const char *const *metrics; /* [panel] */
    size_t study_count;
    const struct results *studies; /* whose other metrics are not to be taken for the figure's */
};

enum heading_kind {
    HEADING_UNKNOWN,
    HEADING_AXIS,
    HEADING_METRIC,
    HEADING_SETTING, /* another quantity that may be swept, such as the MCS */
    HEADING_COLUMN,  /* a TERM_COLUMN */
};

/* What the other words of the heading make of the quantity. */
enum heading_form {
    FORM_PLAIN,   /* it leads the heading: "BER", "BER (paper)" */
    FORM_AFFIXED, /* "ber_sim", "measured BER" */
    FORM_GUESSED, /* with a word that is not a usual affix: "ber_mmse" */
    FORM_LOW,     /* "ber_lower" */
    FORM_HIGH,    /* "BER max" */
    FORM_DERIVED, /* "BER std", "log10(BER)", "SNR (linear)" */
};

struct heading {
    enum heading_kind kind;
    enum heading_form form;
    char name[96];      /* linksim's own; "" for a quantity that it does not have */
    const char *remark; /* for a near synonym of the axis; else NULL */
};

struct heading heading_read(const char *text, const struct figure_names *names, size_t panel_count);

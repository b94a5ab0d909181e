#include "plots/heading.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/units.h"

enum { MOST_WORDS = 12, LONGEST_WORD = 32 };

static const char usual_affixes[] =
    "sim simu simulated simulation meas measured measurement theory theo theoretical analytic "
    "analytical exact ref reference paper published ours our avg average mean mc in the of";
static const char low_words[] = "low lower lo min lb";
static const char high_words[] = "high upper hi max ub";
static const char derived_words[] =
    "std stdev stddev sd stderr se err error errors var variance dev count n num log log10 "
    "ln gain delta diff margin db bps kbps mbps kb mb kbit mbit bit bits s hz";
static const char interval_words[] = "ci ci95 95 conf interval";
/* Behind these, "per" is English and no packet error rate. */
static const char per_words[] =
    "user bit symbol frame block packet subframe trial antenna layer cent second s re prb";

/* In lower case, each with the place behind it in the heading. */
struct words {
    size_t count;
    char text[MOST_WORDS][LONGEST_WORD];
    const char *end[MOST_WORDS];
};

/* As in berSim, SNRdB and mcs5; but dB, kHz, EbN0 and log10 are one word each. */
static bool starts_word(const char *at, const char *word)
{
    const int before = (unsigned char)at[-1];
    const int next = (unsigned char)*at;
    return strlen(word) >= 3 && strcmp(word, "log") != 0 &&
           ((islower(before) && isupper(next)) || (isalpha(before) && isdigit(next)) ||
            (isupper(before) && isupper((unsigned char)at[-2]) && islower(next)));
}

static void split_words(const char *text, struct words *words)
{
    *words = (struct words){0};
    size_t length = 0;
    for (size_t step = 1; *text; text += step) {
        const bool zero = strncmp(text, "\u2080", 3) == 0;
        const bool micro = strncmp(text, "\u00B5", 2) == 0 || strncmp(text, "\u03BC", 2) == 0;
        step = zero ? 3 : micro ? 2 : MAX(dash_at(text), 1);
        if (dash_at(text) || ((unsigned char)*text < 0x80 && !isalnum((unsigned char)*text))) {
            length = 0;
            continue;
        }
        if (length == 0 || starts_word(text, words->text[words->count - 1])) {
            if (words->count == MOST_WORDS)
                return;
            words->count++;
            length = 0;
        }
        if (length + 1 < LONGEST_WORD)
            words->text[words->count - 1][length++] =
                (char)(zero    ? '0'
                       : micro ? 'u'
                               : tolower((unsigned char)*text));
        words->end[words->count - 1] = text + step;
    }
}

struct match {
    const struct figure_names *names;
    size_t panel_count;
    struct words words;
    size_t from, to; /* the words that name the quantity */
};

static bool is_other(const struct match *match, size_t word)
{
    return word < match->from || word >= match->to;
}

static size_t count_others(const struct match *match, const char *list)
{
    size_t count = 0;
    for (size_t i = 0; i < match->words.count; i++)
        count += is_other(match, i) && is_among(match->words.text[i], list);
    return count;
}

static size_t other_count(const struct match *match)
{
    return match->words.count - (match->to - match->from);
}

static struct heading named(enum heading_kind kind, const char *name)
{
    struct heading heading = {kind};
    snprintf(heading.name, sizeof heading.name, "%s", name ? name : "");
    return heading;
}

/* The figure's or a study's metric whose name is `stem`, followed by `owner`; or NULL. */
static const char *own_metric(const struct match *match, const char *stem, const char *owner)
{
    const struct figure_names *names = match->names;
    for (size_t study = 0; study <= names->study_count; study++) {
        const size_t count = study ? names->studies[study - 1].metric_count : match->panel_count;
        for (size_t m = 0; m < count; m++) {
            const char *name =
                study ? names->studies[study - 1].metrics[m].name : names->metrics[m];
            const size_t dot = strcspn(name, ".");
            if (!same_name(name + dot, owner))
                continue;
            char own_stem[2 * LONGEST_WORD];
            snprintf(own_stem, sizeof own_stem, "%.*s", (int)dot, name);
            if (spells(stem, own_stem, UNIT_OPTIONAL))
                return name;
        }
    }
    return NULL;
}

static bool match_metric(struct match *match, const char *phrase, struct heading *heading)
{
    const struct words *words = &match->words;
    if (strcmp(phrase, "per") == 0 && match->to < words->count &&
        is_among(words->text[match->to], per_words))
        return false;
    const struct term *term = term_find(TERM_METRIC, phrase, UNIT_OPTIONAL);
    const char *stem = term && term->name && !term->remark ? term->name : phrase;
    const char *behind = words->end[match->to - 1];
    char owner[2 * LONGEST_WORD];
    snprintf(owner, sizeof owner, "%.*s", (int)strcspn(behind, " ([/,"), behind);
    const char *name = *owner == '.' ? own_metric(match, stem, owner) : NULL;
    while (name && match->to < words->count && words->end[match->to] <= behind + strlen(owner))
        match->to++;
    name = name ? name : own_metric(match, stem, "");
    if (!name && !term)
        return false;
    *heading = named(HEADING_METRIC, name ? name : stem == phrase ? NULL : stem);
    return true;
}

/* With a number, as in "Doppler 70 Hz", it heads the curve at that value and not the quantity. */
static bool match_setting(const struct match *match, const char *phrase, struct heading *heading)
{
    for (size_t i = 0; i < match->words.count; i++)
        if (is_other(match, i) && isdigit((unsigned char)*match->words.text[i]))
            return false;
    const char *axis = match->names->axis;
    const char *key = strrchr(axis, '.') ? strrchr(axis, '.') + 1 : axis;
    const struct term *term = term_find(TERM_KEY, phrase, UNIT_OPTIONAL);
    const bool of_axis = term && term->name && strcmp(term->name, key) == 0;
    if (spells(phrase, key, UNIT_OPTIONAL) || (of_axis && (!term->remark || term->stands_in)))
        *heading = named(HEADING_AXIS, key);
    else if (term)
        *heading = named(HEADING_SETTING, term->remark ? NULL : term->name);
    else
        return false;
    heading->remark = of_axis ? term->remark : NULL;
    return true;
}

static bool match_phrase(struct match *match, struct heading *heading)
{
    char phrase[MOST_WORDS * LONGEST_WORD] = "";
    for (size_t i = match->from, length = 0; i < match->to; i++)
        length +=
            (size_t)snprintf(phrase + length, sizeof phrase - length, "%s", match->words.text[i]);
    if (match_metric(match, phrase, heading))
        return true;
    const struct term *column = term_find(TERM_COLUMN, phrase, UNIT_OPTIONAL);
    if (column &&
        (count_others(match, "n nb no num number of total in") == other_count(match) ||
         (match->from == 0 &&
          strchr("([",
                 match->words.end[match->to - 1][strspn(match->words.end[match->to - 1], " ")])))) {
        const bool is_axis = match_setting(match, phrase, heading) && heading->kind == HEADING_AXIS;
        *heading = is_axis ? *heading : named(HEADING_COLUMN, column->name);
        return true;
    }
    return match_setting(match, phrase, heading);
}

/* Whether the heading has a unit, and not the one of that name. */
static bool has_other_unit(const struct match *match, const char *name)
{
    const char *own = unit_of(name);
    for (size_t i = match->to; i < match->words.count; i++) {
        const char *word = match->words.text[i];
        char ratio[2 * LONGEST_WORD]; /* km/h is two words */
        snprintf(ratio, sizeof ratio, "%s%s", word,
                 i + 1 < match->words.count ? match->words.text[i + 1] : "");
        if (is_unit(word))
            return strcmp(word, own) != 0 && strcmp(ratio, own) != 0 &&
                   !(strcmp(word, "degrees") == 0 && strcmp(own, "deg") == 0);
    }
    return false;
}

static enum heading_form form_of(const struct match *match, const struct heading *heading)
{
    const size_t others = other_count(match);
    const size_t usual = count_others(match, usual_affixes);
    const size_t neutral = usual + count_others(match, interval_words);
    const size_t low = count_others(match, low_words);
    const size_t high = count_others(match, high_words);
    const size_t own_unit = count_others(match, unit_of(heading->name));
    if (heading->kind == HEADING_AXIS && has_other_unit(match, heading->name))
        return FORM_DERIVED;
    if (heading->kind == HEADING_METRIC && others > usual + own_unit) {
        if (low + high == 1 && neutral + 1 == others)
            return low ? FORM_LOW : FORM_HIGH;
        if (neutral + count_others(match, derived_words) == others)
            return FORM_DERIVED;
    }
    if (heading->kind == HEADING_SETTING && others > usual && !has_other_unit(match, ""))
        return FORM_GUESSED;
    if (match->from == 0 && strchr(" )]([/,%$", *match->words.end[match->to - 1]))
        return FORM_PLAIN;
    return others == usual + own_unit ? FORM_AFFIXED : FORM_GUESSED;
}

/* The first quantity counts, by its longest name: "SNR per bit at 1% BLER" is Eb/N0. */
struct heading heading_read(const char *text, const struct figure_names *names, size_t panel_count)
{
    if (*text && same_name(text, names->axis))
        return named(HEADING_AXIS, names->axis);
    struct match match = {names, panel_count};
    split_words(text, &match.words);
    struct heading setting = {HEADING_UNKNOWN};
    for (match.from = 0; match.from < match.words.count; match.from++) {
        struct heading heading;
        for (match.to = match.words.count; match.to > match.from; match.to--)
            if (match_phrase(&match, &heading))
                break;
        if (match.to == match.from)
            continue;
        heading.form = form_of(&match, &heading);
        /* A setting may only describe a curve, as in "long CP BER". */
        if (heading.kind != HEADING_SETTING && (!setting.kind || heading.kind == HEADING_METRIC))
            return heading;
        setting = setting.kind ? setting : heading;
        match.from = match.to - 1;
    }
    return setting;
}

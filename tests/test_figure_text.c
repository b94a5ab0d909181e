/* The text of figures, as another program reads it from the PDF. */
#include <math.h>

#include "plots/labels.h"
#include "sim/engine/links.h"
#include "tests/support/support.h"

enum { MOST_WORDS = 2000 };

struct word {
    double left, top, right, bottom;
    const char *text;
};

static void start(void)
{
    enter_scratch_folder();
    if (shell("pdftotext -v").status != 0)
        skip_because("poppler-utils is not installed");
}

static double attribute(const char *element, const char *name)
{
    const char *place = strstr(element, format(" %s=\"", name));
    REQUIRE(place);
    return strtod(place + strlen(name) + 3, NULL);
}

/* A box holds the font's whole ascent and descent, of which a letter leaves a point blank. */
static bool overlap(const struct word *a, const struct word *b)
{
    return fmin(a->right, b->right) - fmax(a->left, b->left) > 1 &&
           fmin(a->bottom, b->bottom) - fmax(a->top, b->top) > 1;
}

/* Draws a.pdf, and gives its words with their boxes. */
static const char *expect_clear(const char *options)
{
    const char *page =
        output_of(format("$linksim plot -o a.pdf %s && pdftotext -bbox a.pdf -", options));
    const double width = attribute(strstr(page, "<page"), "width");
    const double height = attribute(strstr(page, "<page"), "height");
    struct word *words = ARENA_NEW(&test_arena, struct word, MOST_WORDS);
    size_t count = 0;
    for (const char *next = strstr(page, "<word"); next; next = strstr(next + 1, "<word")) {
        REQUIRE(words && count < MOST_WORDS);
        const char *text = next + strcspn(next, ">") + 1;
        struct word *own = &words[count++];
        *own =
            (struct word){attribute(next, "xMin"), attribute(next, "yMin"), attribute(next, "xMax"),
                          attribute(next, "yMax"), format("%.*s", (int)strcspn(text, "<"), text)};
        EXPECT(own->left >= 0 && own->top >= 0 && own->right <= width && own->bottom <= height,
               "%s: '%s' leaves the page", options, own->text);
        for (const struct word *other = words; other < own; other++)
            EXPECT(!overlap(own, other), "%s: '%s' overprints '%s'", options, own->text,
                   other->text);
    }
    REQUIRE(count > 8);
    return page;
}

static const char *const styles[] = {"screen", "ieee", "ieee_wide", "slides"};

static void simulate_variants(int count)
{
    const char *variants = "";
    for (int i = 0; i < count; i++)
        variants = format(
            "%s  %s%s v%dz: {seed: %d}\n", variants, i % 7 == 3 ? "WWW MMM " : "",
            i == 1 ? "a name that is far too long for one line of a narrow column in a journal"
                   : "a",
            i, i + 1);
    write_text(
        "a.yaml",
        format(
            "title: A title so long that it needs more than one line on any page that is narrower "
            "than a poster\n"
            "link: modem\nsweep: {ebn0_db: [-10, 0, 5]}\nstop: {trials: 16}\ntargets: {ber: 0.02}\n"
            "plot: {metrics: [ber, bler]}\ncompare:\n%s",
            variants));
    output_of("$linksim run a.yaml --fresh");
}

TEST(nothing_is_clipped_or_overprinted_from_1_to_64_curves)
{
    start();
    static const int counts[] = {1, 2, 9, 64};
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        simulate_variants(counts[c]);
        for (size_t s = 0; s < COUNT_OF(styles); s++) {
            const char *page = expect_clear(format("a.h5 --set plot.style=%s", styles[s]));
            for (int i = 0; i < counts[c]; i++)
                EXPECT_HAS(page, format(">v%dz<", i));
        }
    }
    expect_clear("a.h5 --set plot.kind=gain --set plot.style=ieee_wide --set plot.x=variant --set "
                 "'plot.select={variant: [a v0z, a v2z, WWW MMM a v3z]}'");
}

TEST(nor_in_any_kind_or_with_the_legend_in_any_place)
{
    start();
    write_text("a.yaml", "{link: modem, channel: {profile: iid}, modem: {q_delay: true}, stop: "
                         "{trials: 64}, targets: {ber: 0.03},"
                         " plot: {metrics: ber}, sweep: {snr_db: [0, 6, 12, 18], "
                         "modem.rotation_deg: [0, 15, 30], channel.rx_antennas: [1, 2]}}");
    output_of("$linksim run a.yaml");
    static const char *const kinds[] = {"curves", "required", "gain", "heatmap"};
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        for (size_t s = 0; s < COUNT_OF(styles); s++)
            expect_clear(
                format("a.h5 --set plot.kind=%s --set plot.style=%s", kinds[k], styles[s]));
    static const char *const places[] = {"above", "right", "top_left", "bottom_right"};
    for (size_t p = 0; p < COUNT_OF(places); p++)
        EXPECT_HAS(
            expect_clear(format("a.h5 --set plot.legend=%s --set plot.style=ieee", places[p])),
            ">30°<");
    REQUIRE(!strstr(expect_clear("a.h5 --set plot.legend=none"), "30°"));
}

TEST(a_figure_for_a_journal_has_its_width_and_embedded_fonts_of_8_points_or_more)
{
    start();
    simulate_variants(2);
    const char *page = expect_clear("a.h5 --set plot.style=ieee");
    EXPECT_NEAR(attribute(strstr(page, "<page"), "width"), 3.5 * 72, 0.01);
    REQUIRE(!strstr(page, "poster") && !strstr(page, "intervals"));
    assert_string_equal(output_of("pdffonts a.pdf | awk 'NR > 2 { print $(NF - 4) }' | sort -u"),
                        "yes\n");
    const char *fonts = output_of("pdftohtml -xml -zoom 3 -i -stdout a.pdf");
    double least = INFINITY;
    for (const char *font = strstr(fonts, "<fontspec"); font; font = strstr(font + 1, "<fontspec"))
        least = fmin(least, attribute(font, "size") / 3);
    EXPECT_NEAR(least, 8, 0.01);

    page = strstr(expect_clear("a.h5 --set plot.width_in=6 --set plot.height_in=4"), "<page");
    EXPECT_NEAR(attribute(page, "width"), 6 * 72, 0.01);
    EXPECT_NEAR(attribute(page, "height"), 4 * 72, 0.01);
}

TEST(a_users_text_stays_text_in_latex)
{
    start();
    write_text("a.yaml", "link: modem\nsweep: {ebn0_db: [0, 5]}\nstop: {trials: 16}\ntitle: "
                         "'\\input{absent} 5% $x^2$ #1 &'\n"
                         "compare: {'a_b ~ }{ θ ≥ Δ': {}, '\\end{picture} <\">': {seed: 2}}\n");
    output_of("$linksim run a.yaml --plot a.tex && $linksim plot a.h5 -o a.svg");
    EXPECT_HAS(read_text("a.svg"), "5% $x^2$ #1 &amp;");
    EXPECT_HAS(shell("$linksim plot a.h5 -o 'a}.tex'").err, "only letters");
    EXPECT_HAS(read_text("a.tex"),
               "\\textbackslash{}input\\{absent\\} 5\\% \\$x\\textasciicircum{}2\\$ \\#1 \\&");
    if (shell("kpsewhich graphicx.sty").status != 0)
        skip_because("LaTeX is not installed");
    write_text("paper.tex", "\\documentclass{article}\\usepackage{graphicx}\\begin{"
                            "document}\\noindent\\input{a}\\end{document}\n");
    const char *text = output_of(
        "pdflatex -no-shell-escape -halt-on-error paper.tex >&2 && pdftotext paper.pdf -");
    EXPECT_HAS(text, "\\input{absent} 5%");
    EXPECT_HAS(text, "\\end{picture} <\">");
    EXPECT_HAS(text, "θ");
    EXPECT_HAS(shell("$linksim plot a.h5 -o a.tex && $linksim plot a.h5 -o paper.tex").err,
               "paper.tex is no figure");
    const char *fonts = output_of("pdffonts paper.pdf");
    REQUIRE(strstr(fonts, "CMR") && !strstr(fonts, "Liberation"));
}

static size_t expect_labels(const struct key *keys, const char *prefix)
{
    size_t count = 0;
    for (const struct key *key = keys; key && key->name; key++, count++) {
        const char *path = format("%s%s", prefix, key->name);
        count += expect_labels(key->fields, format("%s.", path));
        EXPECT(key->fields || key_has_label(path), "%s has no label", path);
        for (const char *const *choice = key->choices; choice && *choice; choice++)
            EXPECT(choice_words(*choice) || !strchr(*choice, '_'), "%s: %s has no spelling", path,
                   *choice);
    }
    return count;
}

TEST(every_key_of_every_link_has_a_label)
{
    size_t count = 0;
    for (const struct link *const *link = links; *link; link++)
        count += expect_labels((*link)->keys, "");
    REQUIRE(count > 200);
    const struct key_words words = key_words("users.0.timing_offset_us", false, &test_arena);
    assert_string_equal(format("%s 0.5 %s", words.label, words.unit), "Timing offset 0.5 µs");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(nothing_is_clipped_or_overprinted_from_1_to_64_curves),
        CASE(nor_in_any_kind_or_with_the_legend_in_any_place),
        CASE(a_figure_for_a_journal_has_its_width_and_embedded_fonts_of_8_points_or_more),
        CASE(a_users_text_stays_text_in_latex),
        CASE(every_key_of_every_link_has_a_label),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

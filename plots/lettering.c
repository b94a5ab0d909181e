#include "plots/lettering.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "core/units.h"

enum { START_SUBSCRIPT = 1, START_SUPERSCRIPT, END_SCRIPT };

struct phrase phrase_of(const char *string)
{
    return (struct phrase){string ? string : "", string ? strlen(string) : 0};
}

/* The signs that linksim itself writes. */
static const struct sign {
    const char *utf8, *tex;
    double width;
} signs[] = {{"−", "\\ensuremath{-}", 0.59},
             {"×", "\\ensuremath{\\times}", 0.59},
             {"°", "\\ensuremath{^\\circ}", 0.41},
             {"µ", "\\ensuremath{\\mu}", 0.58},
             {"…", "\\ldots{}", 1}};

static const struct sign *sign_at(const char *place)
{
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strncmp(place, signs[i].utf8, strlen(signs[i].utf8)) == 0)
            return &signs[i];
    return NULL;
}

/* A character's width stands at its first byte. */
static double width_at(const char *place)
{
    /* Hundredths of the size, from the blank to the tilde. */
    static const uint8_t ascii[] = {28,  28, 36, 56, 56, 89, 67, 20, 34, 34, 39, 59, 28, 34, 28, 28,
                                    56,  56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 59, 59, 59, 56,
                                    102, 67, 67, 73, 73, 67, 62, 78, 73, 28, 50, 67, 56, 84, 73, 78,
                                    67,  78, 73, 67, 62, 73, 67, 95, 67, 67, 62, 28, 28, 28, 47, 56,
                                    34,  56, 56, 50, 56, 56, 28, 56, 56, 23, 23, 50, 23, 84, 56, 56,
                                    56,  56, 34, 50, 28, 56, 50, 73, 50, 50, 50, 34, 26, 34, 59};
    const unsigned char byte = (unsigned char)*place;
    if (byte <= END_SCRIPT || (byte & 0xC0) == 0x80)
        return 0;
    if (byte < 0x80)
        return ascii[iscntrl(byte) ? 0 : byte - ' '] / 100.0;
    return sign_at(place) ? sign_at(place)->width : byte < 0xE0 ? 0.9 : 1.2;
}

double phrase_width(struct phrase phrase)
{
    double width = 0;
    for (size_t i = 0; i < phrase.bytes; i++)
        width += width_at(&phrase.start[i]);
    return width;
}

struct phrase next_line(const char **rest, double width)
{
    const char *start = *rest;
    size_t end = 0;
    size_t blank = 0;
    bool in_script = false;
    for (double used = 0; start[end] && start[end] != '\n'; end++) {
        blank = start[end] == ' ' ? end : blank;
        used += width_at(&start[end]);
        if (used > width + 1e-6 && end > 0 && width_at(&start[end]) > 0 && (blank || !in_script)) {
            end = blank ? blank : end;
            break;
        }
        in_script = (unsigned char)start[end] <= END_SCRIPT ? start[end] != END_SCRIPT : in_script;
    }
    *rest = start + end + (start[end] == ' ' || start[end] == '\n');
    return (struct phrase){start, end};
}

size_t count_lines(const char *string, double width)
{
    size_t lines = 0;
    for (; string && *string; lines++)
        next_line(&string, width);
    return lines;
}

/* Everything that gnuplot could interpret is written as an octal escape, which it turns into text
 * only after it has looked for commands in backquotes, macros and comments. After a leading zero it
 * reads four digits, and so would take in one that follows a shorter escape. */
void append_quoted(struct text *out, struct phrase phrase)
{
    text_append(out, "\"");
    for (size_t i = 0; i < phrase.bytes; i++) {
        const unsigned char byte = (unsigned char)phrase.start[i];
        if (iscntrl(byte))
            text_append(out, " ");
        else if (byte >= 0x80 || isalnum(byte) || strchr(" .,:()[]+-=/_", byte))
            text_append_bytes(out, &byte, 1);
        else
            text_printf(out, "\\0%03o", byte);
    }
    text_append(out, "\"");
}

void append_lettering(struct text *out, struct phrase phrase, double script_scale)
{
    const bool has_scripts = memchr(phrase.start, END_SCRIPT, phrase.bytes) != NULL;
    struct text marked = {0};
    for (const char *place = phrase.start; place < phrase.start + phrase.bytes; place++) {
        /* gnuplot itself scales a script by 0.8. */
        if (has_scripts && (*place == START_SUBSCRIPT || *place == START_SUPERSCRIPT))
            text_printf(&marked, "%c{/*%.3f ", *place == START_SUBSCRIPT ? '_' : '^',
                        script_scale / 0.8 + 0.001);
        else if (has_scripts && *place == END_SCRIPT)
            text_append(&marked, "}");
        else
            text_printf(&marked, "%s%c", has_scripts && strchr("\\^_@&~{}", *place) ? "\\" : "",
                        *place);
    }
    append_quoted(out, (struct phrase){text_string(&marked), marked.length});
    text_append(out, has_scripts ? " enhanced" : " noenhanced");
    out->failed |= marked.failed;
    text_free(&marked);
}

/* LaTeX knows these only in formulas. */
static const char *const symbols[][2] = {
    {"α", "alpha"},      {"β", "beta"},   {"γ", "gamma"}, {"δ", "delta"},   {"ε", "varepsilon"},
    {"ζ", "zeta"},       {"η", "eta"},    {"θ", "theta"}, {"ι", "iota"},    {"κ", "kappa"},
    {"λ", "lambda"},     {"μ", "mu"},     {"ν", "nu"},    {"ξ", "xi"},      {"π", "pi"},
    {"ρ", "rho"},        {"σ", "sigma"},  {"τ", "tau"},   {"υ", "upsilon"}, {"φ", "varphi"},
    {"χ", "chi"},        {"ψ", "psi"},    {"ω", "omega"}, {"Γ", "Gamma"},   {"Δ", "Delta"},
    {"Θ", "Theta"},      {"Λ", "Lambda"}, {"Ξ", "Xi"},    {"Π", "Pi"},      {"Σ", "Sigma"},
    {"Φ", "Phi"},        {"Ψ", "Psi"},    {"Ω", "Omega"}, {"ϕ", "phi"},     {"≤", "leq"},
    {"≥", "geq"},        {"≈", "approx"}, {"≠", "neq"},   {"∞", "infty"},   {"√", "surd"},
    {"→", "rightarrow"}, {"∈", "in"},     {"′", "prime"}};

/* Gives the bytes that it has dealt with. */
static size_t append_tex_character(struct text *out, const char *place)
{
    static const char *const named[][2] = {
        {"\\", "\\textbackslash{}"},  {"^", "\\textasciicircum{}"},
        {"~", "\\textasciitilde{}"},  {"<", "\\textless{}"},
        {">", "\\textgreater{}"},     {"|", "\\textbar{}"},
        {"\"", "\\texttt{\\char34}"}, {"`", "\\textasciigrave{}"},
        {"'", "\\textquotesingle{}"}, {"-", "-{}"} /* two would make a dash */};
    const struct sign *sign = sign_at(place);
    if (sign) {
        text_append(out, sign->tex);
        return strlen(sign->utf8);
    }
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        if (strncmp(place, symbols[i][0], strlen(symbols[i][0])) == 0) {
            text_printf(out, "\\ensuremath{\\%s}", symbols[i][1]);
            return strlen(symbols[i][0]);
        }
    }
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (*place == *named[i][0]) {
            text_append(out, named[i][1]);
            return 1;
        }
    }
    text_printf(out, "%s%c", strchr("#$%&_{}", *place) ? "\\" : "", *place);
    return 1;
}

void append_tex_lettering(struct text *out, struct phrase phrase, double size, double script_size)
{
    text_printf(out, "\\fontsize{%g}{%g}\\selectfont{}", size, size);
    bool in_script = false;
    for (const char *place = phrase.start; place < phrase.start + phrase.bytes;) {
        if ((unsigned char)*place > END_SCRIPT) {
            place += append_tex_character(out, place);
            continue;
        }
        text_append(out, in_script ? "}" : "");
        in_script = *place != END_SCRIPT;
        if (in_script) /* without height or depth, so that the line stays where it was */
            text_printf(out, "\\raisebox{%sex}[0pt][0pt]{\\fontsize{%g}{%g}\\selectfont{}",
                        *place == START_SUBSCRIPT ? "-0.5" : "0.9", script_size, script_size);
        place++;
    }
    text_append(out, in_script ? "}" : "");
}

#include "plots/render.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "core/file.h"
#include "core/process.h"
#include "core/units.h"
#include "plots/latex.h"
#include "plots/script.h"
#include "results/save.h"

static const struct format {
    const char *name;
    const char *drawn_as; /* by gnuplot */
    const char *closing;  /* stands in the last bytes of a whole picture */
    bool is_latex;
} formats[] = {{"png", "png", "IEND\256B`\202"},
               {"svg", "svg", "</svg>"},
               {"pdf", "pdf", "%%EOF"},
               {"tex", "pdf", "%%EOF", true}};

static const struct format *format_of(const char *path, struct error *error)
{
    const char *extension = file_extension(path);
    for (size_t i = 0; *extension && i < COUNT_OF(formats); i++)
        if (strcasecmp(extension + 1, formats[i].name) == 0)
            return &formats[i];
    error_record(error, ERROR_INPUT, "%s: a figure's name must end in .png, .svg, .pdf or .tex",
                 path);
    return NULL;
}

/* What gnuplot draws: the figure itself, or the PDF under LaTeX's text. */
struct picture {
    const struct format *format;
    char path[PATH_MAX];
};

static bool picture_for(const char *path, struct picture *picture, struct error *error)
{
    picture->format = format_of(path, error);
    if (!picture->format)
        return false;
    const bool is_latex = picture->format->is_latex;
    for (const char *letter = file_base_name(path); is_latex && *letter; letter++)
        if (!isalnum((unsigned char)*letter) && !strchr("-_.", *letter))
            return FAIL(
                error, ERROR_INPUT,
                "%s: LaTeX reads this name, so it may hold only letters, digits, '-', '_' and '.'",
                path);
    const int length = snprintf(picture->path, sizeof picture->path, "%.*s%s",
                                (int)(strlen(path) - (is_latex ? strlen(".tex") : 0)), path,
                                is_latex ? "-lines.pdf" : "");
    return (size_t)length < sizeof picture->path ||
           FAIL(error, ERROR_INPUT, "the figure's name is too long");
}

/* A paper ends in .tex too. */
static bool check_replaceable(const char *path, struct error *error)
{
    char start[sizeof LATEX_OPENING] = {0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return true;
    const bool is_empty = fread(start, 1, sizeof start - 1, file) == 0;
    fclose(file);
    return is_empty || strcmp(start, LATEX_OPENING) == 0 ||
           FAIL(error, ERROR_INPUT,
                "%s is no figure of linksim's, so it is not replaced; choose another name", path);
}

bool render_check_path(const char *path, struct error *error)
{
    struct picture picture;
    return picture_for(path, &picture, error) && save_check_other_output(path, error) &&
           (!picture.format->is_latex ||
            (check_replaceable(path, error) && save_check_other_output(picture.path, error)));
}

static const char *last_line(struct text *text, const char *if_empty)
{
    while (text->length > 0 && strchr(" \n", text->bytes[text->length - 1]))
        text->bytes[--text->length] = '\0';
    const char *newline = strrchr(text_string(text), '\n');
    return newline ? newline + 1 : text->length ? text->bytes : if_empty;
}

/* gnuplot ends with status 0 even if it could not write all. */
static bool is_whole(const struct text *picture, const struct format *format)
{
    const size_t tail = MIN(picture->length, 16);
    return memmem(text_string(picture) + picture->length - tail, tail, format->closing,
                  strlen(format->closing)) != NULL;
}

static bool draw(const struct text *script, const struct format *format,
                 struct process_outcome *gnuplot, struct error *error)
{
    char program[] = "gnuplot";
    char no_startup_files[] = "--default-settings";
    char *const arguments[] = {program, no_startup_files, NULL};
    const int cause = process_run(arguments, script, gnuplot);
    if (cause == ENOENT)
        return FAIL(error, ERROR_RUNTIME,
                    "gnuplot is not installed (on Debian: apt-get install gnuplot-nox)");
    if (cause)
        return FAIL(error, ERROR_RUNTIME, "cannot run gnuplot: %s", strerror(cause));
    return (gnuplot->status == 0 && is_whole(&gnuplot->out, format)) ||
           FAIL(error, ERROR_RUNTIME, "gnuplot failed: %s",
                last_line(&gnuplot->err, gnuplot->out.length ? "it drew only part of the figure"
                                                             : "it drew nothing"));
}

bool render_figure(const struct figure *figure, const char *path, struct error *error)
{
    struct picture picture;
    if (!picture_for(path, &picture, error))
        return false;
    const struct format *format = picture.format;
    struct text script = {0};
    struct text latex = {0};
    struct process_outcome gnuplot = {0};
    const bool drawn =
        script_write(figure, format->drawn_as, !format->is_latex, NULL, &script, error) &&
        draw(&script, format, &gnuplot, error) &&
        file_replace(picture.path, gnuplot.out.bytes, gnuplot.out.length, error) &&
        (!format->is_latex || (latex_write(figure, file_base_name(picture.path), &latex, error) &&
                               file_replace(path, latex.bytes, latex.length, error)));
    text_free(&gnuplot.out);
    text_free(&gnuplot.err);
    text_free(&latex);
    text_free(&script);
    return drawn;
}

bool render_script(const struct figure *figure, const char *path, const char *script_path,
                   struct error *error)
{
    struct picture picture;
    if (!picture_for(path, &picture, error) || !save_check_other_output(script_path, error))
        return false;
    struct text script = {0};
    const bool written = script_write(figure, picture.format->drawn_as, !picture.format->is_latex,
                                      file_base_name(picture.path), &script, error) &&
                         file_replace(script_path, script.bytes, script.length, error);
    text_free(&script);
    return written;
}

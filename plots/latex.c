#include "plots/latex.h"

#include "plots/layout.h"

static void append_text(const struct placed_text *text, const struct style *style, struct text *out)
{
    static const char sides[] = {[ALIGN_LEFT] = 'l', [ALIGN_CENTRE] = 'c', [ALIGN_RIGHT] = 'r'};
    /* From the middle of a line down to its baseline. */
    const double drop = 0.33 * text->size;
    text_printf(out, "\\put(%.2f,%.2f){\\rotatebox{%d}{\\makebox[0pt][%c]{\\smash{",
                text->x + (text->rotated ? drop : 0), text->y - (text->rotated ? 0 : drop),
                text->rotated ? 90 : 0, sides[text->alignment]);
    append_tex_lettering(out, text->phrase, text->size, script_size(style, text->size));
    text_append(out, "}}}}%\n");
}

bool latex_write(const struct figure *figure, const char *graphic, struct text *out,
                 struct error *error)
{
    struct arena arena = {0};
    const struct layout *layout = layout_figure(figure, &arena, error);
    if (layout) {
        text_printf(out,
                    "%s\\begingroup\\setlength{\\unitlength}{1bp}%%\n"
                    "\\begin{picture}(%.2f,%.2f)\n\\put(0,0){\\includegraphics{%s}}%%\n",
                    LATEX_OPENING, layout->width, layout->height, graphic);
        for (const struct placed_text *text = layout->texts; text; text = text->next)
            append_text(text, layout->style, out);
        text_append(out, "\\end{picture}\\endgroup%\n");
    }
    arena_free(&arena);
    return layout && (!out->failed || FAIL_MEMORY(error));
}

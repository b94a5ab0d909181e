# `format`, `width`, `height` and `dpi` are set above. All sizes are in points, and each format has its
# own units: pt is a line width of one point, mark a marker of that diameter, and em a font of that size.
set encoding utf8
if (format eq "png") {
    set terminal pngcairo size int(width * dpi / 72 + 0.5), int(height * dpi / 72 + 0.5) font "Arial,9" \
        fontscale dpi / 96. dashlength 3.5 rounded background "white"
    pt = dpi / 72.; mark = pt / 6.; em = 1.; dash = 1.
}
if (format eq "svg") {
    set terminal svg size int(width * 4 / 3. + 0.5), int(height * 4 / 3. + 0.5) font "Arial,12" \
        rounded background "white"
    pt = 4 / 3.; mark = pt / 9.; em = 4 / 3.; dash = 2.
}
if (format eq "pdf") {
    set terminal pdfcairo size width / 72., height / 72. font "Arial,9" fontscale 0.75 rounded
    pt = 2.; mark = 1 / 6.; em = 1.; dash = 2.
}
size(points) = sprintf(",%.2f", points * em)

set errorbars small linewidth 0.65 * pt dashtype solid
set pointintervalbox 1e-6
set clip two
set format ""
set key noautotitle
unset key

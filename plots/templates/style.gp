# The look of every figure. `format`, `width` and `height` (in inches) are set above.
set encoding utf8
if (format eq "png") {
    set terminal pngcairo size int(200 * width), int(200 * height) font "Sans,8" \
        fontscale 2.08 linewidth 2 pointscale 2 dashlength 1 background "white"
}
if (format eq "svg") {
    set terminal svg size int(96 * width), int(96 * height) font "Sans,10.6" \
        linewidth 1 background "white"
}
if (format eq "pdf") {
    set terminal pdfcairo size width, height font "Sans,8" fontscale 0.75 \
        linewidth 1.4 pointscale 0.72 background "white"
}
marker_size = format eq "svg" ? 0.75 : format eq "pdf" ? 0.75 : 0.95

# Okabe and Ito's colours stay apart under colour blindness, and the markers in black and white.
array colours[7] = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9"]
array markers[8] = [7, 5, 9, 13, 11, 6, 4, 8]
colour(look) = colours[look % 7 + 1]
marker(look) = markers[look % 8 + 1]
dashes(look) = (look / 7) % 4 + 1

# Tiles: empty, grey and alarm; tints of those colours, light enough for labels; then hues that step by the golden angle.
array tiles[10] = [0xF2F2F2, 0x909090, 0xC00000, 0x7FB8E0, 0xF0A070, 0x70CCB0, 0xE2B0CC, 0xF0E442, 0xB0A0E8, 0xC8E8F8]
tile(look) = look < 10 ? tiles[look + 1] : hsv2rgb(look * 0.381966 - floor(look * 0.381966), 0.3 + 0.15 * (look % 3), 0.95 - 0.2 * (look % 2))
tile_font = format eq "svg" ? ",8" : ",6"

set border linewidth 0.8 linecolor "#404040"
set tics nomirror scale 0.6, 0.3 textcolor "#202020"
set grid xtics ytics linetype 1 linewidth 0.6 linecolor "#E0E0E0" back
set errorbars 0.6 dashtype solid
set style arrow 1 nohead linewidth 1 linecolor "#606060" dashtype (format eq "png" ? 18 : 8, format eq "png" ? 10 : 5) back
set pointintervalbox 1e-6
set clip two
unset key

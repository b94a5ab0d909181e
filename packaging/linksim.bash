# shellcheck shell=bash
# Completion for bash. Commands, options and examples come from the program, so they stay current.

_linksim() {
    local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]} words=
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help | awk '$1 == "linksim" { print $2 }')"
    elif [[ $word == -* ]]; then
        words=$("$program" "$command" --help 2>/dev/null | grep '^  -' | grep -o -- '--[a-z-]*')
    elif [[ $command == example ]]; then
        words=$("$program" list | cut -d ' ' -f 1)
    elif [[ $command == keys ]]; then
        words=$("$program" keys | awk -F '[ .]' '$1 == "Link" { print $2 }')
    elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --column ]]; then
        words="x= ber= ser= bler= label= ci_low= ci_high= errors= trials= skip="
        compopt -o nospace 2>/dev/null
    elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --arrays ]]; then
        words=$("$program" keys | awk -v before="${word%"${word##*,}"}" \
            '$2 ~ /^\((observed|genie|truth|decided)\):$/ { print before $1 }')
    elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --set ]]; then
        words=$("$program" keys | awk '/^  [a-z]/ { gsub(/\[\]/, ".0"); print $1 "=" }')
        compopt -o nospace 2>/dev/null
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word" | sort -u)
}

complete -o default -F _linksim linksim

# Completion of chcsplit for fish.
function __chcsplit_candidates
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l word (commandline --current-token --cut-at-cursor)
    set -l program (string replace --regex '^~/' "$HOME/" -- $words[1])
    set -e words[1]
    type -q $program; and $program __complete $words "$word" 2>/dev/null
end
complete -c chcsplit --no-files -a '(__chcsplit_candidates | string match --invert -- :files)'
complete -c chcsplit --force-files -n 'contains -- :files (__chcsplit_candidates)'

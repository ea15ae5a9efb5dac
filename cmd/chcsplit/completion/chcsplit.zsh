#compdef chcsplit
# Completion of chcsplit for zsh, after compinit.
_chcsplit() {
	local line files result=1
	local -a candidates
	for line in ${(f)"$(${~words[1]} __complete "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)"}; do
		if [[ $line == :files ]]; then files=yes; else candidates+=("${${line/$'\t'/:}%:}"); fi
	done
	_describe chcsplit candidates && result=0
	if [[ -n $files ]]; then
		compset -P 1 '-*='
		_files && result=0
	fi
	return result
}
if [[ $funcstack[1] == _chcsplit ]]; then _chcsplit "$@"; else compdef _chcsplit chcsplit; fi

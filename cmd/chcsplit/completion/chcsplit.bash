# Completion of chcsplit for bash.
_chcsplit() {
	local words=() word line files=
	# Bash makes three words of --flag=value, and replaces only the last.
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ $word == = ]] || words+=("$word")
	done
	COMPREPLY=()
	while IFS= read -r line; do
		if [[ $line == :files ]]; then files=yes; else COMPREPLY+=("${line%%$'\t'*}"); fi
	done < <("${1/#\~\//$HOME/}" __complete "${words[@]}" "$2" 2>/dev/null)
	if [[ -z $files ]]; then
		compopt +o default 2>/dev/null
	elif ((${#COMPREPLY[@]} > 0)); then # Bash adds files by itself only to an empty list.
		while IFS= read -r line; do
			COMPREPLY+=("$line")
			compopt -o filenames 2>/dev/null
		done < <(compgen -f -- "$2")
	fi
	return 0
}
complete -o default -F _chcsplit chcsplit

# Bash completion for burin. It reads the program's own help, so the two cannot drift apart.
# In zsh, run `autoload bashcompinit && bashcompinit` before sourcing it.
# shellcheck shell=bash

_burin() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  local help subcommands choices given path=()
  for given in "${COMP_WORDS[@]:1:COMP_CWORD-1}" ""; do
    help=$("${COMP_WORDS[0]}" "${path[@]}" --help 2>/dev/null)
    subcommands=$(sed -n '/^Subcommands:/,$s/^  \([a-z][a-z]*\) .*/\1/p' <<<"$help")
    [[ $given && $'\n'$subcommands$'\n' == *$'\n'"$given"$'\n'* ]] || break
    path+=("$given")
  done
  if [[ $word == -* ]]; then
    choices=$(grep -oE '^  (-[a-z],)?--[a-z-]+' <<<"$help" | tr , ' ')
  elif [[ $before == -* ]]; then
    choices=$(awk -v flag="$before" '$1 == flag && $2 ~ /^[a-z]+\|/ { print $2 }' <<<"$help" | tr '|' ' ')
  else
    choices=$subcommands
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}

# With no choices, file names are offered.
complete -o default -F _burin burin

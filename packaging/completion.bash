# shellcheck shell=bash
# Completes lutra's commands and flags from its own help, and its configurations and scenarios by name.

_lutra_names() {
  local folder file
  for folder in "$@"; do
    for file in "$folder"/*.ini; do
      [[ ! -e $file ]] || basename "$file" .ini
    done
  done
}

_lutra() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} share=/usr/share/lutra
  local each help commands choices path=()
  # Only words that the help lists are passed on, so that completing never runs a command.
  for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}" ""; do
    help=$("$1" "${path[@]}" --help 2>/dev/null)
    commands=$(sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\) .*/\1/p' <<<"$help")
    [[ -n $each ]] && grep -qxF -- "$each" <<<"$commands" && path+=("$each")
  done
  case $before in
    -c | --config-file) choices=$(_lutra_names /etc/lutra "$share/vehicles") ;;
    -p | --profiles) choices="Simulation Hardware StratoPi" ;;
    sim) choices=$(_lutra_names /etc/lutra/scenarios "$share/etc/scenarios") ;;
    probe) choices="gnss hydrophone ais range torqeedo pps host" ;;
    tasks) choices=$("$1" tasks 2>/dev/null | grep -o '^[A-Za-z0-9.]*') ;;
    -*) choices= ;;
    *) choices=$commands ;;
  esac
  [[ $word != -* ]] || choices=$(grep -o '^  -[^ ]*' <<<"$help" | grep -o -- '--[a-z-]*')
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _lutra lutra

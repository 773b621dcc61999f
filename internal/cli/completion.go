package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/releases"
)

func (s *session) completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", Usage: "print a completion script for bash, zsh or fish", ArgsUsage: "SHELL",
		Description: `Example:
  source <(sabpcompat completion bash)`,
		Action: s.completion,
	}
}

func (s *session) completion(c *cli.Context) error {
	switch c.Args().First() {
	case "fish":
		script, err := c.App.ToFishCompletion()
		fmt.Fprint(s.stdout, script)
		return err
	case "zsh":
		fmt.Fprint(s.stdout, zshPreamble)
	case "bash":
	default:
		return errors.New("completion takes a shell: bash, zsh or fish")
	}
	var commands, flags, versions []string
	for _, command := range c.App.Commands {
		var own []string
		for _, f := range command.Flags {
			own = append(own, "--"+f.Names()[0])
		}
		commands = append(commands, command.Name)
		flags = append(flags, fmt.Sprintf("      %s) words=%q ;;", command.Name, strings.Join(own, " ")))
	}
	for _, entry := range releases.Catalogue() {
		for _, v := range entry.Versions {
			versions = append(versions, strings.TrimSpace(releases.Alias(v)+" "+v.String()))
		}
	}
	fmt.Fprintf(s.stdout, bashScript,
		strings.Join(commands, " "), strings.Join(flags, "\n"), strings.Join(versions, " "))
	return nil
}

// zshPreamble lets zsh run the script for bash.
const zshPreamble = `autoload -Uz compinit bashcompinit
(( $+functions[compdef] )) || compinit
bashcompinit
`

// The script is static. urfave/cli's own completion runs the command being typed,
// and really runs it after "--".
const bashScript = `_sabpcompat() {
  local current=${COMP_WORDS[COMP_CWORD]} words=
  if (( COMP_CWORD == 1 )); then
    words=%q
  elif [[ $current == -* ]]; then
    case ${COMP_WORDS[1]} in
%s
    esac
  else
    case ${COMP_WORDS[COMP_CWORD-1]} in
      --from|--to|--release|--cbc|--rnc|--mme) words=%q ;;
      --format) words="text json markdown html junit" ;;
    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _sabpcompat sabpcompat
`

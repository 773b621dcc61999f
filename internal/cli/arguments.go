package cli

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagsFirst moves the flags in front of the arguments, where urfave/cli looks for them.
func flagsFirst(app *cli.App, args []string) []string {
	at := slices.IndexFunc(args, func(arg string) bool { return app.Command(arg) != nil })
	if at < 0 || at > 0 && !strings.HasPrefix(args[0], "-") {
		return args // there is no command, and urfave/cli will say so
	}
	command := app.Command(args[at])
	flags := []string{args[at]}
	arguments := []string{"--"}
	words := slices.Delete(slices.Clone(args), at, at+1)
	for i := 0; i < len(words); i++ {
		switch word := words[i]; {
		case word == "--":
			return slices.Concat(flags, arguments, words[i+1:])
		case len(word) < 2 || word[0] != '-':
			arguments = append(arguments, word)
		case !takesValue(command, word):
			flags = append(flags, word)
		case i+1 == len(words):
			return append(flags, word) // so that the missing value is reported
		default:
			i++
			flags = append(flags, word, words[i])
		}
	}
	if slices.Contains(flags, "--help") || slices.Contains(flags, "-h") {
		return flags // an argument would be taken for a help topic
	}
	return append(flags, arguments...)
}

// takesValue reports whether a flag is followed by its value.
func takesValue(command *cli.Command, word string) bool {
	return slices.ContainsFunc(command.Flags, func(f cli.Flag) bool {
		_, isBool := f.(*cli.BoolFlag)
		return !isBool && slices.Contains(f.Names(), strings.TrimLeft(word, "-"))
	})
}

package cli

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/render"
)

// fitHelp has the help written to the width of the output. urfave/cli's own table of flags does not wrap.
func (s *session) fitHelp(app *cli.App) {
	asTemplate := func(h render.Help) string {
		var text strings.Builder
		render.Text{Writer: &text, Width: s.out.Results.Width}.Help(h)
		return text.String()
	}
	overview := render.Help{Usage: app.UsageText, Summary: app.Usage, Description: app.Description, Heading: "Commands:"}
	for _, c := range app.Commands {
		overview.Entries = append(overview.Entries, [2]string{c.Name, c.Usage})
		help := render.Help{
			Usage:   strings.TrimSpace(app.Name + " " + c.Name + " [FLAG...] " + c.ArgsUsage),
			Summary: c.Usage, Description: c.Description, Heading: "Flags:",
		}
		for _, f := range append(c.Flags, cli.HelpFlag) {
			help.Entries = append(help.Entries, flagEntry(f))
		}
		c.CustomHelpTemplate = asTemplate(help)
	}
	overview.Entries = append(overview.Entries,
		[2]string{"help", "show the flags and examples of a command, as --help after it does"},
		[2]string{"--version", "print the version"})
	app.CustomAppHelpTemplate = asTemplate(overview)
}

// flagEntry splits what urfave/cli says of a flag into its names and its use.
func flagEntry(f cli.Flag) [2]string {
	names, use, _ := strings.Cut(f.String(), "\t")
	names, _, isRepeatable := strings.Cut(names, " [ ")
	if isRepeatable {
		use += " (may be repeated)"
	}
	return [2]string{names, use}
}

func asksForHelp(args []string) bool {
	for _, arg := range args {
		if name := strings.TrimLeft(arg, "-"); name == "help" || name == "h" {
			return true
		}
	}
	return len(args) == 0 || len(args) == 1 && strings.HasPrefix(args[0], "-")
}

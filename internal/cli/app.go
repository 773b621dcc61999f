// Package cli is the sabpcompat command line.
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"
)

// The exit statuses.
const (
	exitOK        = 0
	exitFound     = 1 // something is wrong with a PDU, or between two versions
	exitCannotRun = 2
)

// version is set by the release script. Otherwise the module's version is used.
var version string

const description = `Versions (V): r99, rel4, rel5 to rel16, a number such as 3.5.0, sbcap:9.3.0, or the
path of an .asn file, a folder of modules or a specification saved as text.

INPUT: a file, -, or a PDU typed as hex; none means standard input. Captures, hex,
dumps, logs, base64, raw binary and JSON are recognised by their content.

Exit status: 0 nothing wrong, 1 something found, 2 could not run.`

// Run runs a command line and returns its exit status.
func Run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	s := newSession(stdin, stdout, stderr)
	app := s.newApp()
	err := app.Run(append([]string{app.Name}, flagsFirst(app, args)...))
	switch err = cmp.Or(err, s.out.Flush()); {
	case errors.Is(err, syscall.EPIPE):
		return exitCannotRun // the reader has gone, and wants no message
	case err != nil:
		s.notes.Linef("sabpcompat: %v", err)
		return exitCannotRun
	case s.found:
		return exitFound
	}
	return exitOK
}

func (s *session) newApp() *cli.App {
	app := &cli.App{
		Name: "sabpcompat", HelpName: "sabpcompat",
		Usage:       "decode, transcode and check SABP and SBc-AP across versions",
		UsageText:   "sabpcompat COMMAND [FLAG...] [INPUT...]",
		Description: description,
		Version:     buildVersion(),
		Writer:      s.out, ErrWriter: s.notes,
		Commands: []*cli.Command{
			s.decodeCommand(), s.encodeCommand(), s.transcodeCommand(), s.diffCommand(), s.checkCommand(),
			s.changesCommand(), s.matrixCommand(), s.detectCommand(), s.versionsCommand(), s.proxyCommand(),
			s.completionCommand(),
		},
		Action:         unknownCommand,
		OnUsageError:   usageError,
		ExitErrHandler: func(*cli.Context, error) {}, // Run sets the status
	}
	for _, c := range app.Commands {
		c.OnUsageError, c.HideHelpCommand, c.Before = usageError, true, s.prepare
	}
	return app
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return cmp.Or(info.Main.Version, "(devel)")
	}
	return version
}

func unknownCommand(c *cli.Context) error {
	if !c.Args().Present() {
		return cli.ShowAppHelp(c)
	}
	var names []string
	for _, command := range c.App.Commands {
		names = append(names, command.Name)
	}
	return fmt.Errorf("unknown command %q; the commands are %s", c.Args().First(), strings.Join(names, ", "))
}

func usageError(c *cli.Context, err error, _ bool) error {
	return fmt.Errorf("%w; see %s --help", err, c.Command.HelpName)
}

// flagsFirst moves the flags in front of the arguments, where urfave/cli looks for them.
func flagsFirst(app *cli.App, args []string) []string {
	at := slices.IndexFunc(args, func(arg string) bool { return app.Command(arg) != nil })
	if at < 0 || at > 0 && !strings.HasPrefix(args[0], "-") {
		return args
	}
	command := app.Command(args[at])
	flags, rest := []string{args[at]}, []string{"--"}
	for args = slices.Delete(slices.Clone(args), at, at+1); len(args) > 0; args = args[1:] {
		switch arg := args[0]; {
		case arg == "--":
			return slices.Concat(flags, rest, args[1:])
		case len(arg) < 2 || arg[0] != '-':
			rest = append(rest, arg)
		case !takesValue(command, arg):
			flags = append(flags, arg)
		case len(args) == 1:
			return append(flags, arg) // so that the missing value is reported
		default:
			flags, args = append(flags, arg, args[1]), args[1:]
		}
	}
	if slices.Contains(flags, "--help") || slices.Contains(flags, "-h") {
		return flags // an argument would be taken for a help topic
	}
	return append(flags, rest...)
}

func takesValue(command *cli.Command, arg string) bool {
	return slices.ContainsFunc(command.Flags, func(f cli.Flag) bool {
		_, isBool := f.(*cli.BoolFlag)
		return !isBool && slices.Contains(f.Names(), strings.TrimLeft(arg, "-"))
	})
}

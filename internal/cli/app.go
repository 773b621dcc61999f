// Package cli is the sabpcompat command line. A command reads its flags, calls the
// packages below, and hands their results to package render. It decides nothing.
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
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

const description = `Versions (V): r99, rel4, rel5 to rel19, a number such as 3.5.0, sbcap:9.3.0,
sbcap:rel9, or the path of an .asn file, a folder of modules or a specification
(.zip, .docx or text).

INPUT: a file, -, or a PDU typed as hex; none means standard input. Captures, hex,
dumps, logs, base64, raw binary and JSON are recognised by their content.

Exit status: 0 nothing wrong, 1 something found, 2 could not run.`

// Run runs a command line and returns its exit status.
func Run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	s := newSession(stdin, stdout, stderr)
	app := s.newApp()
	if asksForHelp(args) {
		s.fitHelp(app)
	}
	err := app.Run(append([]string{app.Name}, flagsFirst(app, args)...))
	err = s.finishFile(cmp.Or(err, s.out.Close(), s.stdout.Flush()))
	switch {
	case errors.Is(err, syscall.EPIPE):
		return exitCannotRun // the reader has gone, and wants no message
	case err != nil:
		s.out.Notes.Linef("sabpcompat: %v", err)
		return exitCannotRun
	case s.found:
		return exitFound
	}
	return exitOK
}

func (s *session) newApp() *cli.App {
	app := &cli.App{
		Name:        "sabpcompat",
		HelpName:    "sabpcompat",
		Usage:       "decode, transcode and check SABP and SBc-AP across versions",
		UsageText:   "sabpcompat COMMAND [FLAG...] [INPUT...]",
		Description: description,
		Version:     buildVersion(),
		Writer:      s.stdout,
		ErrWriter:   s.out.Notes,
		Commands: []*cli.Command{
			s.reportCommand(), s.decodeCommand(), s.encodeCommand(), s.transcodeCommand(), s.diffCommand(), s.checkCommand(),
			s.changesCommand(), s.matrixCommand(), s.detectCommand(), s.versionsCommand(), s.explainCommand(),
			s.proxyCommand(), s.composeCommand(), s.sendCommand(), s.simulateCommand(), s.probeCommand(), s.completionCommand(),
		},
		Action:         unknownCommand,
		OnUsageError:   usageError,
		ExitErrHandler: func(*cli.Context, error) {}, // Run sets the status
	}
	for _, c := range app.Commands {
		c.OnUsageError = usageError
		c.HideHelpCommand = true
		c.Before = s.prepare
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

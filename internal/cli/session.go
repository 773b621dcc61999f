package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/sabpcompat/sabpcompat/internal/render"
)

// session is one run of the command: its streams, and whether it has found anything.
type session struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	out     *bufio.Writer
	text    render.Text // results, on standard output
	notes   render.Text // findings and warnings, on standard error
	records *render.JSONLines
	format  format
	bar     *progressbar.ProgressBar
	found   bool
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func newSession(stdin io.Reader, stdout, stderr io.Writer) *session {
	s := &session{stdin: stdin, stdout: stdout, stderr: stderr}
	onScreen := isTerminal(stdout)
	s.out = bufio.NewWriterSize(writerFunc(func(p []byte) (int, error) {
		if onScreen {
			s.clearBar()
		}
		return stdout.Write(p)
	}), 64<<10)
	s.text.Writer, s.records = s.out, render.NewJSONLines(s.out)
	s.notes.Writer = writerFunc(func(p []byte) (int, error) {
		_ = s.out.Flush() // keeps the two streams in order; the error stays in s.out
		s.clearBar()
		return stderr.Write(p)
	})
	return s
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// prepare does what all commands share.
func (s *session) prepare(c *cli.Context) error {
	if c.Command.ArgsUsage == "" && c.Args().Present() {
		return fmt.Errorf("%s takes no arguments, and was given %q", c.Command.Name, c.Args().First())
	}
	switch mode := c.String("color"); mode {
	case "always":
		s.text.Colour, s.notes.Colour = true, true
	case "auto":
		wanted := os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		s.text.Colour, s.notes.Colour = wanted && isTerminal(s.stdout), wanted && isTerminal(s.stderr)
	case "never", "":
	default:
		return fmt.Errorf("--color %s: use auto, always or never", mode)
	}
	s.format = format(c.String("format"))
	return nil
}

// outputErr returns the first error in writing to standard output.
func (s *session) outputErr() error {
	_, err := s.out.Write(nil)
	return err
}

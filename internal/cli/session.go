package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/sabpcompat/sabpcompat/internal/output"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

// session is one run of the command: its streams, and whether it has found anything.
type session struct {
	stdin   io.Reader
	stdout  *bufio.Writer
	stderr  io.Writer
	results io.Writer    // under the buffer of stdout: standard output, or the file of -o
	file    *output.File // that, if it is a report's
	out     *render.Output

	stdoutIsTerminal bool
	bar              *progressbar.ProgressBar // nil unless one is showing
	found            bool                     // the exit status is to be 1
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func newSession(stdin io.Reader, stdout, stderr io.Writer) *session {
	s := &session{stdin: stdin, stderr: stderr, results: stdout, stdoutIsTerminal: isTerminal(stdout)}
	results := writerFunc(func(p []byte) (int, error) {
		if s.stdoutIsTerminal {
			s.clearBar()
		}
		return s.results.Write(p)
	})
	notes := writerFunc(func(p []byte) (int, error) {
		_ = s.stdout.Flush() // keeps the two streams in order; any error stays in s.stdout
		s.clearBar()
		return stderr.Write(p)
	})
	s.stdout = bufio.NewWriterSize(results, 64<<10)
	s.out = render.NewOutput(s.stdout, notes)
	s.out.Results.Width = widthOf(stdout)
	s.out.Notes.Width = widthOf(stderr)
	return s
}

// widthOf returns the columns of a terminal. $COLUMNS overrides that, and holds for a pipe too.
func widthOf(w io.Writer) int {
	if n, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && n > 0 {
		return n
	}
	if f, ok := w.(*os.File); ok {
		if n, _, err := term.GetSize(int(f.Fd())); err == nil && n > 0 {
			return n
		}
	}
	return render.DefaultWidth
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// prepare reads the flags that all commands share.
func (s *session) prepare(c *cli.Context) error {
	if c.Command.ArgsUsage == "" && c.Args().Present() {
		return fmt.Errorf("%s takes no arguments, and was given %q", c.Command.Name, c.Args().First())
	}
	switch mode := c.String("color"); mode {
	case "always":
		s.out.Results.Colour = true
		s.out.Notes.Colour = true
	case "auto":
		wanted := os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		s.out.Results.Colour = wanted && s.stdoutIsTerminal
		s.out.Notes.Colour = wanted && isTerminal(s.stderr)
	case "never", "":
	default:
		return fmt.Errorf("--color %s: use auto, always or never", mode)
	}
	s.out.Format = cmp.Or(render.Format(c.String("format")), render.FormatText)
	return nil
}

// failIf makes the exit status 1 if something was found.
func (s *session) failIf(found bool) {
	if found {
		s.found = true
	}
}

// outputErr returns the first error in writing to standard output.
func (s *session) outputErr() error {
	_, err := s.stdout.Write(nil)
	return err
}

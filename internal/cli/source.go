package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

const stdinName = "standard input"

// source is one INPUT: a file, standard input, or a run of hex arguments.
type source struct {
	name  string
	typed string      // the hex arguments, one to a line
	stdin io.Reader   // if it is standard input
	start int64       // where it stood, if that is a file
	info  os.FileInfo // of a file, or of standard input if that is one
	spool *scratch    // a copy, where a stream has to be read twice

	span     *traffic.Span // set if its times are to be compared with those of others
	numbered int           // the index of its latest PDU, where they are read side by side
}

// shifted returns one of its times as the clock of the other sources has it.
func (src *source) shifted(t time.Time) time.Time {
	if src.span == nil || t.IsZero() {
		return t
	}
	return t.Add(src.span.Shift)
}

// newSources checks that each INPUT is there before any is read.
func newSources(args []string, stdin io.Reader) ([]*source, error) {
	if len(args) == 0 {
		args = []string{"-"}
	}
	var all []*source
	for _, arg := range args {
		src, err := newSource(arg, stdin)
		if err != nil {
			return nil, err
		}
		// A PDU that is typed with spaces and no quotes comes as many arguments.
		if n := len(all); n > 0 && all[n-1].typed != "" && src.typed != "" {
			all[n-1].typed += "\n" + src.typed
			continue
		}
		all = append(all, src)
	}
	return all, nil
}

func newSource(arg string, stdin io.Reader) (*source, error) {
	if arg == "-" {
		src := &source{name: stdinName, stdin: stdin}
		if f, ok := stdin.(*os.File); ok {
			src.info, _ = f.Stat() // without it, it is only taken for a pipe
			src.start, _ = f.Seek(0, io.SeekCurrent)
		}
		return src, nil
	}
	info, err := os.Stat(arg)
	switch {
	case err == nil && info.IsDir():
		return nil, fmt.Errorf("%s is a folder; name the files in it", arg)
	case err == nil:
		return &source{name: arg, info: info}, nil
	case input.LooksLikeHex(arg):
		return &source{name: input.Argument, typed: arg}, nil
	}
	return nil, fmt.Errorf("%.80s: %w, and it is not a PDU in hex either", arg, errors.Unwrap(err))
}

// isFile reports whether src is a regular file, whose reading never waits for a writer.
func (src *source) isFile() bool { return src.info != nil && src.info.Mode().IsRegular() }

// rereadable reports whether src can be opened again.
func (src *source) rereadable() bool {
	return src.typed != "" || src.spool != nil || src.isFile()
}

func (src *source) open() (io.ReadCloser, error) {
	switch {
	case src.spool != nil:
		_, err := src.spool.Seek(0, io.SeekStart)
		return io.NopCloser(src.spool), err
	case src.typed != "":
		return io.NopCloser(strings.NewReader(src.typed)), nil
	case src.stdin != nil && src.isFile():
		_, err := src.stdin.(io.Seeker).Seek(src.start, io.SeekStart)
		return io.NopCloser(src.stdin), err
	case src.stdin != nil:
		return io.NopCloser(src.stdin), nil
	}
	return os.Open(src.name)
}

// makeRereadable copies a stream into a temporary file, which close removes.
func (src *source) makeRereadable() error {
	if src.rereadable() {
		return nil
	}
	stream, err := src.open()
	if err != nil {
		return err
	}
	if src.spool, err = newScratch(); err == nil {
		_, err = io.Copy(src.spool, stream)
	}
	if err = cmp.Or(err, stream.Close()); err != nil {
		return fmt.Errorf("cannot keep a copy of %s to read it twice: %w", src.name, err)
	}
	return nil
}

func (src *source) close() { src.spool.discard() }

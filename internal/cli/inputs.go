package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

const (
	stdinName    = "standard input"
	argumentName = "argument"
)

// source is one INPUT: a file, standard input, or a run of hex arguments.
type source struct {
	name  string
	typed string      // the hex arguments, one to a line
	info  os.FileInfo // of a file, or of standard input if it is one
	spool *scratch    // a copy, where a stream has to be read twice
}

// inputs reads the PDUs of a command.
type inputs struct {
	*session
	sources []*source
	options input.Options
	// protocol, if known, is the only one taken from a capture.
	protocol schema.Protocol
}

// newInputs checks that each INPUT is there before any is read. v is the version
// of the PDUs, if that is known.
func (s *session) newInputs(c *cli.Context, args []string, v *schema.Version) (*inputs, error) {
	form, err := input.ParseForm(c.String("input"))
	if err != nil {
		return nil, fmt.Errorf("--input: %w", err)
	}
	in := &inputs{session: s, options: input.Options{Form: form, Version: v}}
	if v != nil {
		in.protocol = v.Protocol()
	}
	for _, port := range c.IntSlice("port") {
		if port < 1 || port > 65535 {
			return nil, fmt.Errorf("--port %d: expected a port in 1..65535", port)
		}
		in.options.Ports = append(in.options.Ports, uint16(port))
	}
	if len(args) == 0 {
		args = []string{"-"}
	}
	for _, arg := range args {
		if err := in.add(arg); err != nil {
			return nil, err
		}
	}
	return in, nil
}

func (in *inputs) add(arg string) error {
	if arg == "-" {
		src := &source{name: stdinName}
		if f, ok := in.stdin.(*os.File); ok {
			src.info, _ = f.Stat() // without it there is only no progress bar
		}
		in.sources = append(in.sources, src)
		return nil
	}
	info, err := os.Stat(arg)
	switch n := len(in.sources); {
	case err == nil && info.IsDir():
		return fmt.Errorf("%s is a folder; name the files in it", arg)
	case err == nil:
		in.sources = append(in.sources, &source{name: arg, info: info})
	case !input.LooksLikeHex(arg):
		return fmt.Errorf("%.80s: %w, and it is not a PDU in hex either", arg, errors.Unwrap(err))
	case n > 0 && in.sources[n-1].typed != "":
		in.sources[n-1].typed += "\n" + arg // an unquoted PDU with spaces in it comes as many arguments
	default:
		in.sources = append(in.sources, &source{name: argumentName, typed: arg})
	}
	return nil
}

// spoolStreams copies what cannot be read twice. The caller defers close.
func (in *inputs) spoolStreams() error {
	for _, src := range in.sources {
		if src.typed != "" || src.name != stdinName && src.info.Mode().IsRegular() {
			continue
		}
		r, err := in.open(src)
		if err != nil {
			return err
		}
		spool, err := newScratch()
		if err == nil {
			src.spool = &spool
			_, err = io.Copy(spool, r)
		}
		if err = cmp.Or(err, r.Close()); err != nil {
			return fmt.Errorf("cannot keep a copy of %s to read it twice: %w", src.name, err)
		}
	}
	return nil
}

func (in *inputs) close() {
	for _, src := range in.sources {
		if src.spool != nil {
			src.spool.discard()
		}
	}
}

func (in *inputs) open(src *source) (io.ReadCloser, error) {
	switch {
	case src.spool != nil:
		_, err := src.spool.Seek(0, io.SeekStart)
		return io.NopCloser(src.spool), err
	case src.typed != "":
		return io.NopCloser(strings.NewReader(src.typed)), nil
	case src.name == stdinName:
		return io.NopCloser(in.stdin), nil
	}
	return os.Open(src.name)
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func (in *inputs) read(src *source, file io.Reader, yield func(*input.Item) bool) {
	if src.info != nil && src.info.Mode().IsRegular() && src.info.Size() >= longFile {
		in.startBar(src.name, src.info.Size())
		defer in.endBar()
		input.ReadAhead(file, src.name, in.options, in.advanceBar, yield)
		return
	}
	input.Read(readerFunc(func(p []byte) (int, error) {
		_ = in.out.Flush() // the next read may block; outputErr has any error
		return file.Read(p)
	}), src.name, in.options, yield)
}

// scan calls handle for each PDU and each piece of damage, and returns how many
// there were and how many it passed over as of another protocol.
func (in *inputs) scan(handle func(pdu) error) (count, passedOver int, err error) {
	for _, src := range in.sources {
		file, err := in.open(src)
		if err != nil {
			return count, passedOver, err
		}
		in.read(src, file, func(item *input.Item) bool {
			if in.protocol != schema.OtherProtocol && item.Protocol != schema.OtherProtocol && item.Protocol != in.protocol {
				if item.Err == nil {
					passedOver++
				}
				return true
			}
			count++
			err = cmp.Or(handle(pdu{item, count, len(in.sources) > 1}), in.outputErr())
			return err == nil
		})
		if err = cmp.Or(err, file.Close()); err != nil {
			return count, passedOver, err
		}
	}
	return count, passedOver, nil
}

// each is scan, and tells the user what was not handled.
func (in *inputs) each(handle func(pdu) error) error {
	in.options.Notice = func(message string) { in.notes.Linef("note: %s", message) }
	count, passedOver, err := in.scan(handle)
	if passedOver > 0 {
		other := schema.SABP + schema.SBcAP - in.protocol
		in.notes.Linef("note: passed over %s, as the versions given are of %s", render.Count(passedOver, other.String()+" PDU"), in.protocol)
	}
	if err == nil && count == 0 {
		in.found = true
		in.notes.Problem("", true, "the input holds no PDU to handle")
	}
	return err
}

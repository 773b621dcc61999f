package cli

import (
	"bufio"
	"cmp"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/output"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func outputFileFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "output", Aliases: []string{"o"},
		Usage: "write to `FILE`: .bin, .pcap, .pcapng, or else hex",
	}
}

// sink is where a command puts the PDUs that it makes: the file of -o, or standard output.
type sink struct {
	*session
	writer      *output.Writer // nil if JSON records carry the PDUs instead
	file        *output.File   // nil for standard output
	path        string
	fromCapture bool
}

// newSink opens the output for PDUs. The caller defers discard.
func (s *session) newSink(c *cli.Context) (k *sink, err error) {
	k = &sink{session: s, path: c.String("output")}
	if isInput(c, s.stdin, k.path) {
		return nil, fmt.Errorf("-o %s is also an input; write to another file", k.path)
	}
	if k.path == "" || k.path == "-" || k.path == "/dev/stdout" {
		if s.out.Format != render.FormatJSON {
			k.writer, err = output.NewWriter(s.stdout, "")
		}
		return k, err
	}
	if output.Misleading(k.path) {
		s.out.Notef("%s gets hex, a PDU to a line; only .bin, .pcap and .pcapng get another form", k.path)
	}
	if k.file, err = output.Create(k.path); err != nil {
		return nil, err
	}
	if k.writer, err = output.NewWriter(bufio.NewWriterSize(k.file, 64<<10), k.path); err != nil {
		k.discard()
		return nil, err
	}
	return k, nil
}

// write puts out data, which is of version v and has the time and addresses of p.
func (k *sink) write(p traffic.PDU, v *schema.Version, data []byte) error {
	if k.writer == nil {
		return nil
	}
	if p.Frame > 0 {
		k.fromCapture = true
	}
	return k.writer.Write(&p.Origin, v, data)
}

// commit finishes the output. A run that has written nothing leaves an older file alone.
func (k *sink) commit() error {
	if k.file == nil {
		return nil
	}
	if k.writer.Count() == 0 {
		k.out.Notef("no PDU to write, so %s is left as it was", k.path)
		return nil
	}
	if err := cmp.Or(k.writer.Flush(), k.stdout.Flush()); err != nil {
		return err
	}
	if k.writer.IsCapture() && k.fromCapture {
		k.out.Notef("%s holds only these PDUs; the capture's other packets are not copied", k.path)
	}
	return k.file.Commit()
}

func (k *sink) discard() {
	if k.file != nil {
		k.file.Discard()
	}
}

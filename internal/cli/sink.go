package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"os"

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

// newSink opens the output for PDUs of version v. The caller defers discard.
func (s *session) newSink(c *cli.Context, sources []*source, v *schema.Version) (k *sink, err error) {
	k = &sink{session: s, path: c.String("output")}
	if isInput(c, sources, k.path) {
		return nil, fmt.Errorf("-o %s is also an input; write to another file", k.path)
	}
	if k.path == "" || k.path == "-" || k.path == "/dev/stdout" {
		if s.out.Format != render.FormatJSON {
			k.writer, err = output.NewWriter(s.stdout, "", v)
		}
		return k, err
	}
	if output.Misleading(k.path) {
		s.out.Notef("%s gets hex, a PDU to a line; only .bin, .pcap and .pcapng get another form", k.path)
	}
	if k.file, err = output.Create(k.path); err != nil {
		return nil, err
	}
	if k.writer, err = output.NewWriter(bufio.NewWriterSize(k.file, 64<<10), k.path, v); err != nil {
		k.discard()
		return nil, err
	}
	return k, nil
}

// isInput reports whether the command reads the file at path, as PDUs or as a version's ASN.1.
func isInput(c *cli.Context, sources []*source, path string) bool {
	target, err := os.Stat(path)
	if err != nil || !target.Mode().IsRegular() {
		return false
	}
	for _, src := range sources {
		if src.info != nil && os.SameFile(src.info, target) {
			return true
		}
	}
	for _, flag := range []string{"release", "from", "to", "cbc", "rnc", "mme", "text-file", "area-file"} {
		if modules, err := os.Stat(c.String(flag)); err == nil && os.SameFile(modules, target) {
			return true
		}
	}
	return false
}

// write puts out data, which has the time and addresses of p.
func (k *sink) write(p traffic.PDU, data []byte) error {
	if k.writer == nil {
		return nil
	}
	if p.Frame > 0 {
		k.fromCapture = true
	}
	return k.writer.Write(&p.Origin, data)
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

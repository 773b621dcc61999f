package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/output"
)

// sink is where encode and transcode put PDUs: the file of -o, or standard output.
type sink struct {
	*session
	writer      *output.Writer // nil if JSON records carry the PDUs instead
	file        *output.File
	path        string
	fromCapture bool
}

// newSink opens the output. The caller defers discard.
func (s *session) newSink(c *cli.Context, in *inputs, v *schema.Version) (*sink, error) {
	k := &sink{session: s, path: c.String("output")}
	var err error
	if k.path == "" || k.path == "-" || k.path == "/dev/stdout" {
		if s.format != formatJSON {
			k.writer, err = output.NewWriter(s.out, "", v)
		}
		return k, err
	}
	if target, err := os.Stat(k.path); err == nil && target.Mode().IsRegular() && isInput(c, in, target) {
		return nil, fmt.Errorf("-o %s is also an input; write to another file", k.path)
	}
	if output.Misleading(k.path) {
		s.notes.Linef("note: %s gets hex, a PDU to a line; only .bin, .pcap and .pcapng get another form", k.path)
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

func isInput(c *cli.Context, in *inputs, target os.FileInfo) bool {
	for _, src := range in.sources {
		if src.info != nil && os.SameFile(src.info, target) {
			return true
		}
	}
	for _, flag := range []string{"release", "from", "to"} {
		if modules, err := os.Stat(c.String(flag)); err == nil && os.SameFile(modules, target) {
			return true
		}
	}
	return false
}

func (k *sink) write(p pdu, data []byte) error {
	if k.writer == nil {
		return nil
	}
	k.fromCapture = k.fromCapture || p.Frame > 0
	return k.writer.Write(&p.Origin, data)
}

// commit finishes the output. A run that has failed to write anything leaves an older file alone.
func (k *sink) commit() error {
	if k.file == nil {
		return nil
	}
	if k.writer.Count() == 0 {
		k.notes.Linef("note: no PDU to write, so %s is left as it was", k.path)
		return nil
	}
	if err := cmp.Or(k.writer.Flush(), k.out.Flush()); err != nil {
		return err
	}
	if k.writer.IsCapture() && k.fromCapture {
		k.notes.Linef("note: %s holds only these PDUs; the capture's other packets are not copied", k.path)
	}
	return k.file.Commit()
}

func (k *sink) discard() {
	if k.file != nil {
		k.file.Discard()
	}
}

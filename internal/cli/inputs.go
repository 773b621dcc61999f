package cli

import (
	"cmp"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func inputFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "input", Value: string(input.Auto), Usage: "`FORM` of the input: " + input.Forms},
		&cli.IntSliceFlag{Name: "port", Usage: "also read this `PORT` of a capture"},
	}
}

// inputs reads the PDUs of a command.
type inputs struct {
	*session
	sources []*source
	options input.Options
	// protocol, if it is known, is the only one taken from a capture.
	protocol schema.Protocol
}

// newInputs reads the flags of inputFlags. v is the version of the PDUs, if that is
// known. The caller defers close.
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
	in.sources, err = newSources(args, s.stdin)
	return in, err
}

func (in *inputs) close() {
	for _, src := range in.sources {
		src.close()
	}
}

// survey gives all of the input to senders, and leaves it to be read again.
func (in *inputs) survey(senders *traffic.Senders) error {
	for _, src := range in.sources {
		if err := src.makeRereadable(); err != nil {
			return err
		}
	}
	_, err := in.scan(func(p traffic.PDU) error {
		_ = senders.Add(p) // the second reading reports what does not decode
		return nil
	})
	return err
}

// each calls handle for each PDU and each piece of damage, and tells the user what was passed over.
func (in *inputs) each(handle func(traffic.PDU) error) error {
	in.options.Notice = func(message string) { in.out.Notef("%s", message) }
	counts, err := in.scan(handle)
	for _, other := range schema.Protocols() {
		if n := counts.passedOver[other]; n > 0 {
			in.out.Notef("passed over %s, as the versions given are of %s",
				phrase.Count(n, other.String()+" PDU"), in.protocol)
		}
	}
	if err == nil && counts.handled == 0 {
		in.found = true
		in.out.Notes.Problem("", true, "the input holds no PDU to handle")
	}
	return err
}

// scanned counts the items of one reading.
type scanned struct {
	handled    int
	passedOver map[schema.Protocol]int // PDUs of other protocols
}

func (in *inputs) scan(handle func(traffic.PDU) error) (counts scanned, err error) {
	counts.passedOver = map[schema.Protocol]int{}
	take := func(item *input.Item) bool {
		if !in.wants(item.Protocol) {
			if item.Err == nil {
				counts.passedOver[item.Protocol]++
			}
			return true
		}
		counts.handled++
		err = handle(traffic.PDU{Item: item, Index: counts.handled, Named: len(in.sources) > 1})
		err = cmp.Or(err, in.outputErr())
		return err == nil
	}
	for _, src := range in.sources {
		file, openErr := src.open()
		if openErr != nil {
			return counts, openErr
		}
		in.read(src, file, take)
		if err = cmp.Or(err, file.Close()); err != nil {
			return counts, err
		}
	}
	return counts, nil
}

// wants reports whether the command handles a protocol. Either may be unknown.
func (in *inputs) wants(p schema.Protocol) bool {
	return p == in.protocol || p == schema.OtherProtocol || in.protocol == schema.OtherProtocol
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// read parses a long file on another core. Anything else is handled as it arrives.
func (in *inputs) read(src *source, file io.Reader, yield func(*input.Item) bool) {
	if src.isFile() && src.info.Size() >= longFile {
		in.startBar(src.name, src.info.Size())
		defer in.endBar()
		input.ReadAhead(file, src.name, in.options, in.advanceBar, yield)
		return
	}
	flushFirst := readerFunc(func(p []byte) (int, error) {
		_ = in.stdout.Flush() // the read may block; outputErr has any error
		return file.Read(p)
	})
	input.Read(flushFirst, src.name, in.options, yield)
}

package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func inputFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "input", Value: string(input.Auto), Usage: "`FORM` of the input: " + input.Forms},
		&cli.StringSliceFlag{Name: "port", Usage: "also read this `PORT` of a capture"},
	}
}

// inputs reads the PDUs of a command.
type inputs struct {
	*session
	sources []*source
	options input.Options
	// protocol, if it is known, is the only one taken from a capture.
	protocol schema.Protocol
	// originalsOnly passes over what the proxy sent in its record, which repeats what the nodes sent.
	originalsOnly bool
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
	for _, text := range c.StringSlice("port") {
		port, err := parseNumber("port", text, 1, math.MaxUint16)
		if err != nil {
			return nil, err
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
func (in *inputs) survey(senders *traffic.Tracker) error {
	for _, src := range in.sources {
		if err := src.makeRereadable(); err != nil {
			return err
		}
	}
	_, err := in.scan(func(p traffic.PDU) error {
		if p.Heard == nil {
			_ = senders.Add(p) // the second reading reports what does not decode
		}
		return nil
	})
	senders.Settle()
	return err
}

// rereadable reports whether the input can be read twice without waiting for its end.
func (in *inputs) rereadable() bool {
	return !slices.ContainsFunc(in.sources, func(src *source) bool { return !src.rereadable() })
}

var errNoPDU = errors.New("the input holds no PDU to handle")

// each calls handle for each PDU and each piece of damage, and tells the user what was passed over.
func (in *inputs) each(handle func(traffic.PDU) error) error {
	in.options.Notice = in.out.Note
	counts, err := in.scan(handle)
	for _, other := range schema.Protocols() {
		if n := counts.passedOver[other]; n > 0 {
			what := phrase.Count(n, other.String()+" PDU")
			text := fmt.Sprintf("passed over %s, as the versions given are of %s", what, in.protocol)
			if in.protocol == schema.OtherProtocol {
				text = fmt.Sprintf("passed over %s; decode --release reads them, given the ASN.1 of %s", what, other)
			}
			in.out.Note(input.Note{Text: text, PassedOver: what})
		}
	}
	if counts.relayed > 0 {
		what := phrase.Count(counts.relayed, "PDU") + " that the proxy sent"
		in.out.Note(input.Note{Text: "passed over " + what + ", and took those of the nodes", PassedOver: what})
	}
	if err != nil || counts.handled > 0 {
		return err
	}
	// As damage, this reaches every format and fails the run.
	nothing := input.Item{Source: in.sources[0].name}
	nothing.Err = errNoPDU
	return handle(traffic.PDU{Item: &nothing, Index: 1})
}

// scanned counts the items of one reading.
type scanned struct {
	handled    int
	relayed    int
	passedOver map[schema.Protocol]int // PDUs of other protocols, whole or damaged
}

func (in *inputs) scan(handle func(traffic.PDU) error) (counts scanned, err error) {
	counts.passedOver = map[schema.Protocol]int{}
	take := func(item *input.Item) bool {
		if !in.wants(item) {
			counts.passedOver[item.Protocol]++
			return true
		}
		if in.originalsOnly && item.Leg == capture.Relayed {
			counts.relayed++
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

// wants reports whether the command handles an item's protocol. Either protocol may be unknown.
func (in *inputs) wants(item *input.Item) bool {
	switch p := item.Protocol; {
	case p == in.protocol || p == schema.OtherProtocol:
		return true
	case needsASN1(p):
		return false
	case needsASN1(in.protocol):
		// A capture takes a port of the user's for one of a built-in protocol.
		return slices.Contains(in.options.Ports, item.Src.Port()) || slices.Contains(in.options.Ports, item.Dst.Port())
	}
	return in.protocol == schema.OtherProtocol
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
	if src.rereadable() {
		input.Read(file, src.name, in.options, yield)
		return
	}
	// A read from a pipe may block, so all results so far go out first. outputErr has any error.
	flushFirst := readerFunc(func(p []byte) (int, error) {
		_ = in.out.Records.Release()
		_ = in.stdout.Flush()
		return file.Read(p)
	})
	input.Read(flushFirst, src.name, in.options, yield)
}

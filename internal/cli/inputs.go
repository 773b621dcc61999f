package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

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
	// takesStations takes S1AP and NGAP beside any other protocol.
	takesStations bool
	// sieve, if set, keeps their other traffic from the handler.
	sieve *traffic.Sieve
	// other, if set, is given that traffic. It then does not count as passed over.
	other func(*input.Item)
	// ended, if set, is told the time of each capture's latest packet, perhaps on another goroutine.
	ended func(source string, at time.Time)
	// isByTime is set if the sources are read side by side.
	isByTime bool
	// outlastsOutput is set if reading is to go on once the output is closed.
	outlastsOutput bool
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
	in.sift(v)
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

// sift sets other traffic aside, if any of the versions is built in only in part. A nil one is not named.
func (in *inputs) sift(versions ...*schema.Version) {
	isPartial := func(v *schema.Version) bool {
		return v != nil && v.Protocol().Profile().Partial && v.Evidence() != schema.Supplied
	}
	if slices.ContainsFunc(versions, isPartial) {
		in.sieve = new(traffic.Sieve)
	}
}

// takeStations reads what is built in of S1AP and NGAP too.
func (in *inputs) takeStations() {
	in.takesStations = true
	in.sieve = new(traffic.Sieve)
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
	_, err := in.scan(func(src *source, p traffic.PDU) error {
		if src.span != nil {
			src.span.Add(p)
		}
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
	counts, err := in.scan(func(_ *source, p traffic.PDU) error { return handle(p) })
	for _, other := range schema.Protocols() {
		if n := counts.other[other]; n > 0 && in.other == nil {
			what := phrase.Count(n, other.String()+" PDU") + " of other traffic"
			text := fmt.Sprintf("passed over %s; only the procedures for warnings are built in, and a version's ASN.1 reads all", what)
			in.out.Note(input.Note{Text: text, PassedOver: what})
		}
		if n := counts.passedOver[other]; n > 0 {
			what := phrase.Count(n, other.String()+" PDU")
			text := fmt.Sprintf("passed over %s, as the versions given are of %s", what, in.protocol)
			if in.protocol == schema.OtherProtocol {
				text = fmt.Sprintf("passed over %s; name a version of %s to read them", what, other)
			}
			in.out.Note(input.Note{Text: text, PassedOver: what})
		}
	}
	if counts.relayed > 0 {
		what := phrase.Count(counts.relayed, "PDU") + " that the proxy sent"
		in.out.Note(input.Note{Text: "passed over " + what + ", and took those of the nodes; report pairs the answers of both legs", PassedOver: what})
	}
	if err != nil || counts.handled > 0 || (in.takesStations && len(counts.other) > 0) {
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
	other      map[schema.Protocol]int // PDUs that the sieve has kept back
}

func (in *inputs) scan(handle func(*source, traffic.PDU) error) (counts scanned, err error) {
	counts.passedOver = map[schema.Protocol]int{}
	counts.other = map[schema.Protocol]int{}
	take := func(src *source, item *input.Item) bool {
		// A reader may use its item again, so what is changed here is put back.
		origin := item.Origin
		item.Time = src.shifted(item.Time)
		if in.admit(item, &counts) {
			counts.handled++
			index := counts.handled
			if in.isByTime {
				src.numbered++
				index = src.numbered
			}
			err = handle(src, traffic.PDU{Item: item, Index: index, Named: len(in.sources) > 1})
			if !in.outlastsOutput {
				err = cmp.Or(err, in.outputErr())
			}
		}
		item.Origin = origin
		return err == nil
	}
	if in.isByTime {
		readErr := in.interleave(take)
		return counts, cmp.Or(err, readErr)
	}
	for _, src := range in.sources {
		file, openErr := src.open()
		if openErr != nil {
			return counts, openErr
		}
		in.read(src, file, func(item *input.Item) bool { return take(src, item) })
		if err = cmp.Or(err, file.Close()); err != nil {
			return counts, err
		}
	}
	return counts, nil
}

// admit reports whether an item is for the handler, and counts it if not.
func (in *inputs) admit(item *input.Item, counts *scanned) bool {
	if in.sieve != nil && item.Protocol == schema.OtherProtocol && item.Heard == nil {
		item.Protocol = in.protocol
		if in.takesStations {
			item.Protocol = in.sieve.Identify(item)
		}
	}
	switch {
	case !in.wants(item):
		counts.passedOver[item.Protocol]++
	case in.originalsOnly && item.Leg == capture.Relayed:
		counts.relayed++
	case in.sieve != nil && item.Protocol.Profile().Partial && in.sieve.IsOther(item):
		counts.other[item.Protocol]++
		if in.other != nil {
			in.other(item)
		}
	default:
		return true
	}
	return false
}

// wants reports whether the command handles an item's protocol. Either protocol may be unknown.
func (in *inputs) wants(item *input.Item) bool {
	switch p := item.Protocol; {
	case p == in.protocol || p == schema.OtherProtocol:
		return true
	case p.Profile().Partial:
		return in.takesStations
	case in.protocol.Profile().Partial:
		// A capture takes a port of the user's for one of SABP or SBc-AP.
		return slices.Contains(in.options.Ports, item.Src.Port()) || slices.Contains(in.options.Ports, item.Dst.Port())
	}
	return in.protocol == schema.OtherProtocol
}

func (in *inputs) optionsFor(src *source) input.Options {
	options := in.options
	if in.ended != nil {
		options.Ended = func(at time.Time) { in.ended(src.name, src.shifted(at)) }
	}
	return options
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// read parses a long file on another core. Anything else is handled as it arrives.
func (in *inputs) read(src *source, file io.Reader, yield func(*input.Item) bool) {
	if src.isFile() && src.info.Size() >= longFile {
		in.startBar(src.name, src.info.Size())
		defer in.endBar()
		input.ReadAhead(file, src.name, in.optionsFor(src), in.advanceBar, yield)
		return
	}
	if src.rereadable() {
		input.Read(file, src.name, in.optionsFor(src), yield)
		return
	}
	// A read from a pipe may block, so all results so far go out first. outputErr has any error.
	flushFirst := readerFunc(func(p []byte) (int, error) {
		_ = in.out.Records.Release()
		_ = in.stdout.Flush()
		return file.Read(p)
	})
	input.Read(flushFirst, src.name, in.optionsFor(src), yield)
}

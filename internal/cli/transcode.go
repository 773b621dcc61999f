package cli

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) transcodeCommand() *cli.Command {
	return &cli.Command{
		Name: "transcode", Usage: "convert PDUs from one version to another", ArgsUsage: "[INPUT...]",
		Description: `Writes hex, a PDU to a line, and explains each change on standard error. A PDU
whose meaning cannot be kept is refused.

Examples:
  sabpcompat transcode --from r99 --to rel13 testdata/samples/write-replace-r99.hex
  sabpcompat transcode --from auto --to rel13 old.pcap -o new.pcap`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("from", "version `V` of the input, or auto to detect it"),
			stringFlag("to", "version `V` to write"),
			outputFileFlag(),
			boolFlag("verbose", "explain every PDU of a long input"),
		}, transcodeFlags(), inputFlags(), outputFlags()),
		Action: s.transcode,
	}
}

// fromAndTo opens --from and --to. from is nil for auto.
func (s *session) fromAndTo(c *cli.Context) (from, to *schema.Version, err error) {
	flags := []string{"from", "to"}
	if isAuto(c.String("from")) {
		flags = flags[1:]
	}
	versions, err := s.versionsOf(c, flags...)
	if err != nil {
		return nil, nil, err
	}
	if len(versions) == 1 {
		return nil, versions[0], nil
	}
	_, err = compat.NewPair(versions[0], versions[1])
	return versions[0], versions[1], err
}

// explainedInFull is how many PDUs of an input have all their findings shown.
// After that, only a refusal or a new kind of finding is.
const explainedInFull = 20

// transcoding is one run of the transcode command.
type transcoding struct {
	*session
	to      *schema.Version
	options compat.Options
	verbose bool
	out     *sink
	result  compat.Transcoded

	outcomes  [compat.Refused + 1]int
	unread    int
	explained int
	unshown   map[findingKind]int // by kind, the PDUs not explained
	kinds     []findingKind
}

// findingKind is what equal findings of different PDUs share.
type findingKind struct {
	rule   compat.Rule
	effect compat.Effect
	field  string
}

func (s *session) transcode(c *cli.Context) error {
	from, to, err := s.fromAndTo(c)
	if err != nil {
		return err
	}
	t := transcoding{session: s, to: to, verbose: c.Bool("verbose"), unshown: map[findingKind]int{}}
	if t.options, err = transcodeOptions(c); err != nil {
		return err
	}
	in, err := s.newInputs(c, c.Args().Slice(), from)
	if err != nil {
		return err
	}
	defer in.close()
	if t.out, err = s.newSink(c, in, to); err != nil {
		return err
	}
	defer t.out.discard()
	pairs, err := in.pairsTo(from, to)
	if err != nil {
		return err
	}
	err = in.each(func(p pdu) error {
		if p.Err != nil {
			return t.unreadable(p, p.Err)
		}
		return t.handle(p, pairs(p))
	})
	if err != nil {
		return err
	}
	if s.format == formatText {
		t.summarise(from)
	}
	return t.out.commit()
}

type transcodeRecord struct {
	recordHead
	From     string           `json:"from,omitempty"`
	Release  string           `json:"release"`
	Message  string           `json:"message,omitempty"`
	Outcome  compat.Outcome   `json:"outcome"`
	Hex      string           `json:"hex,omitempty"`
	Findings []compat.Finding `json:"findings"`
}

func (t *transcoding) unreadable(p pdu, err error) error {
	t.found = true
	t.unread++
	if t.format == formatText {
		t.notes.Problem("", true, p.place()+": "+err.Error())
		return nil
	}
	head := p.head()
	head.Error = err.Error()
	return t.records.Write(head)
}

func (t *transcoding) handle(p pdu, pairs compat.Candidates) error {
	options := t.options
	options.Brief = t.format == formatText
	if err := pairs.Transcode(&t.result, p.Data, options); err != nil {
		return t.unreadable(p, explain(err, pairs[0].From(), p.Data))
	}
	t.outcomes[t.result.Outcome]++
	if t.format == formatJSON {
		record := transcodeRecord{p.head(), "", t.to.String(), "", t.result.Outcome, hex.EncodeToString(t.result.Data), orEmpty(t.result.Findings)}
		if len(pairs) > 0 {
			record.From, record.Message = pairs[0].From().String(), messageName(pairs[0].From(), p.Data)
		}
		if err := t.records.Write(record); err != nil {
			return err
		}
	} else if t.worthShowing() {
		t.show(p, pairs)
	}
	if t.result.Outcome == compat.Refused {
		t.found = true
		return nil
	}
	return t.out.write(p, t.result.Data)
}

// orEmpty makes JSON show no findings as [] rather than null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

// messageName names a PDU by its header alone.
func messageName(v *schema.Version, data []byte) string {
	h, err := core.ParseHeader(data)
	if err != nil {
		return ""
	}
	if t := v.Message(h.Code, h.Kind); t != nil {
		return t.Name()
	}
	return fmt.Sprint("Procedure-", h.Code)
}

func (t *transcoding) worthShowing() bool {
	show := len(t.result.Findings) > 0 && (t.verbose || t.explained < explainedInFull || t.result.Outcome == compat.Refused)
	for _, f := range t.result.Findings {
		kind := findingKind{f.Rule, f.Effect, f.Path}
		if _, seen := t.unshown[kind]; !seen {
			show, t.unshown[kind], t.kinds = true, 0, append(t.kinds, kind)
		}
	}
	if !show {
		for _, f := range t.result.Findings {
			t.unshown[findingKind{f.Rule, f.Effect, f.Path}] += 1 + f.More
		}
	}
	return show
}

func (t *transcoding) show(p pdu, pairs compat.Candidates) {
	t.explained++
	var worded compat.Transcoded
	_ = pairs.Transcode(&worded, p.Data, t.options) // it has just decoded
	v := t.to
	if len(pairs) > 0 {
		v = pairs[0].From()
	}
	t.notes.Linef("%s: %s: %s", p.place(), messageName(v, p.Data), worded.Outcome)
	for _, f := range worded.Findings {
		t.notes.Finding("  ", f, "")
	}
}

func (t *transcoding) summarise(from *schema.Version) {
	for _, kind := range t.kinds {
		if n := t.unshown[kind]; n > 0 {
			t.notes.Linef("%s: %s [%s]: %d more, which --verbose shows", kind.effect, kind.field, kind.rule, n)
		}
	}
	var counts []string
	for outcome, n := range t.outcomes {
		if n > 0 {
			counts = append(counts, fmt.Sprint(n, " ", compat.Outcome(outcome)))
		}
	}
	if t.unread > 0 {
		counts = append(counts, fmt.Sprint(t.unread, " not read"))
	}
	source := "auto"
	if from != nil {
		source = render.Version(from)
	}
	if len(counts) > 0 {
		t.notes.Linef("%s -> %s: %s", source, render.Version(t.to), strings.Join(counts, ", "))
	}
}

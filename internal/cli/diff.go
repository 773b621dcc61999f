package cli

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) diffCommand() *cli.Command {
	return &cli.Command{
		Name: "diff", Usage: "compare two PDUs, or two lists of them, by meaning", ArgsUsage: "A B",
		Description: `What is only encoding is a note, and exits 0. A version that is not named is detected.

Example:
  sabpcompat diff testdata/samples/write-replace-r99.hex testdata/samples/update-rel13.hex`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("from", "version `V` of A"), stringFlag("to", "version `V` of B"), stringFlag("release", "version `V` of both"),
		}, inputFlags(), outputFlags()),
		Action: s.diff,
	}
}

// diffSide is one of the two inputs, read a PDU at a time.
type diffSide struct {
	reading
	name    string
	next    func() (pdu, bool)
	stop    func()
	readErr error

	current pdu
	present bool
	err     error
}

var errEnough = errors.New("no more PDUs are wanted")

func newDiffSide(in *inputs, v *schema.Version) *diffSide {
	d := &diffSide{reading: reading{version: v}, name: in.sources[0].name}
	d.next, d.stop = iter.Pull(func(yield func(pdu) bool) {
		d.readErr = in.each(func(p pdu) error {
			if !yield(p) {
				return errEnough
			}
			return nil
		})
	})
	return d
}

func (d *diffSide) advance() {
	d.err, d.warnings = nil, nil
	if d.current, d.present = d.next(); d.present {
		d.err = d.decode(d.current)
	}
}

func (d *diffSide) title() string {
	return fmt.Sprintf("%s, %s, %s", d.name, d.current.place(), render.Version(d.pdu.Version()))
}

func (s *session) diffVersions(c *cli.Context) (versions [2]*schema.Version, err error) {
	both, err := s.optionalVersion(c, "release")
	for i, flag := range []string{"from", "to"} {
		if err == nil {
			versions[i], err = s.optionalVersion(c, flag)
			versions[i] = cmp.Or(versions[i], both)
		}
	}
	if err == nil && versions[0] != nil && versions[1] != nil {
		_, err = compat.NewPair(versions[0], versions[1])
	}
	return versions, err
}

func (s *session) diff(c *cli.Context) error {
	if c.NArg() != 2 || c.Args().Get(0) == "-" && c.Args().Get(1) == "-" {
		return errors.New("diff takes two inputs, A and B, of which one may be -; see sabpcompat diff --help")
	}
	versions, err := s.diffVersions(c)
	if err != nil {
		return err
	}
	var sides [2]*diffSide
	for i, v := range versions {
		in, err := s.newInputs(c, []string{c.Args().Get(i)}, v)
		if err != nil {
			return err
		}
		if named := cmp.Or(v, versions[1-i]); named != nil {
			in.protocol = named.Protocol()
		}
		sides[i] = newDiffSide(in, v)
		defer sides[i].stop()
	}
	d := diffing{session: s, a: sides[0], b: sides[1], noted: map[string]bool{}}
	return d.run()
}

// diffing is one run of the diff command.
type diffing struct {
	*session
	a, b                 *diffSide
	pair                 *compat.Pair
	noted                map[string]bool
	pdus, differ, unread int
}

type diffRecord struct {
	Index       int                 `json:"index"`
	From        string              `json:"from,omitempty"`
	To          string              `json:"to,omitempty"`
	Error       string              `json:"error,omitempty"`
	Equal       bool                `json:"equal"`
	OnlyIn      string              `json:"only_in,omitempty"`
	Differences []compat.Difference `json:"differences"`
	Notes       []compat.Finding    `json:"notes"`
	TextDiff    string              `json:"text_diff,omitempty"`
}

func (d *diffing) run() error {
	for {
		d.a.advance()
		d.b.advance()
		if err := cmp.Or(d.a.readErr, d.b.readErr); err != nil {
			return err
		}
		if !d.a.present && !d.b.present {
			break
		}
		d.pdus++
		record, comparison := d.compare()
		d.found = d.found || !record.Equal
		if record.Error != "" {
			d.unread++
		} else if !record.Equal {
			d.differ++
		}
		if d.format == formatText {
			d.show(record, comparison)
		} else if err := d.records.Write(record); err != nil {
			return err
		}
	}
	switch {
	case d.format != formatText || d.pdus == 0:
	case d.unread > 0:
		d.text.Linef("not compared: %d of %s; different in meaning: %d", d.unread, render.Count(d.pdus, "PDU"), d.differ)
	case d.differ > 0:
		d.text.Linef("different in meaning: %d of %s", d.differ, render.Count(d.pdus, "PDU"))
	default:
		d.text.Linef("same meaning: %s, %s and %s", render.Count(d.pdus, "PDU"), render.Version(d.pair.From()), render.Version(d.pair.To()))
	}
	return nil
}

func (d *diffing) compare() (diffRecord, compat.Comparison) {
	record := diffRecord{Index: d.pdus}
	var comparison compat.Comparison
	var err error
	switch a, b := d.a, d.b; {
	case a.err != nil:
		err = fmt.Errorf("%s, %s: %w", a.name, a.current.place(), a.err)
	case b.err != nil:
		err = fmt.Errorf("%s, %s: %w", b.name, b.current.place(), b.err)
	case !b.present:
		record.OnlyIn = "a"
	case !a.present:
		record.OnlyIn = "b"
	default:
		record.From, record.To = a.pdu.Version().String(), b.pdu.Version().String()
		if d.pair == nil || d.pair.From() != a.pdu.Version() || d.pair.To() != b.pdu.Version() {
			d.pair, err = compat.NewPair(a.pdu.Version(), b.pdu.Version())
		}
		if err == nil {
			comparison, err = d.pair.Diff(&a.pdu, &b.pdu)
		}
		record.Equal = err == nil && len(comparison.Differences) == 0
	}
	if err != nil {
		record.Error = err.Error()
	}
	record.Differences, record.Notes = orEmpty(comparison.Differences), orEmpty(comparison.Notes)
	for _, difference := range comparison.Differences {
		record.TextDiff += render.Text{}.Words(difference.Words)
	}
	return record, comparison
}

func (d *diffing) show(record diffRecord, comparison compat.Comparison) {
	for _, side := range []*diffSide{d.a, d.b} {
		for _, warning := range side.warnings {
			d.notes.Problem("", false, side.title()+": "+warning)
		}
		if record.OnlyIn != "" && side.present {
			d.text.Linef("only in %s: %s", side.title(), side.pdu.Name())
		}
	}
	if record.Error != "" {
		d.notes.Problem("", true, record.Error)
	}
	if len(comparison.Differences) > 0 {
		d.text.Comparison(d.a.title(), d.b.title(), comparison)
	}
	for _, note := range comparison.Notes {
		if key := note.Field() + note.Message; !d.noted[key] {
			d.noted[key] = true
			d.text.Note(note)
		}
	}
}

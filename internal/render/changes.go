package render

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/accept"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// ChangeList is the differences between two versions.
type ChangeList struct {
	From, To *schema.Version
	Changes  []compat.Change
	Accepted accept.List
	Examples bool // show a PDU for each break
	// Other is the list for the same two names in another protocol, if they fit that too.
	Other *ChangeList
}

// Changes writes the list.
func (o *Output) Changes(l ChangeList) error {
	switch o.Format {
	case FormatJSON:
		if l.Other != nil {
			o.Notef("%s", l.otherWords())
		}
		return o.changeRecords(l)
	case FormatMarkdown:
		changesMarkdown(o.Results, l)
	case FormatHTML:
		return o.document(l.document())
	default:
		o.Results.changes(l)
	}
	return nil
}

func (l ChangeList) count(is func(compat.Change) bool) int {
	n := 0
	for _, c := range l.Changes {
		if is(c) {
			n++
		}
	}
	return n
}

func (l ChangeList) summary() string {
	breaking := l.count(func(c compat.Change) bool { return c.Breaking })
	text := fmt.Sprintf("%s, %d breaking", phrase.Count(len(l.Changes), "change"), breaking)
	if accepted := breaking - l.Accepted.Failing(l.Changes); accepted > 0 {
		text += fmt.Sprintf(" (%d accepted)", accepted)
	}
	if features := l.count(func(c compat.Change) bool { return c.NewFeature }); features > 0 {
		text += fmt.Sprintf(", %d of them only if a new feature is used", features)
	}
	doubtful := l.count(func(c compat.Change) bool { return c.Open })
	if doubtful > 0 {
		text += fmt.Sprintf("; %d open", doubtful)
	}
	if confirmed := doubtful - l.Accepted.Unconfirmed(l.Changes); confirmed > 0 {
		text += fmt.Sprintf(" (%d accepted)", confirmed)
	}
	if unused := len(l.From.UnusedChanges(l.To)); unused > 0 {
		text += "; not compared: " + phrase.Count(unused, "changed definition") + " that no message uses"
	} else if doubtful+l.count(func(c compat.Change) bool { return c.Wire }) == 0 {
		text += "; no difference on the wire"
	}
	return text
}

// NotCompared names the definitions that have changed, and that no message uses.
func (o *Output) NotCompared(from, to *schema.Version, names []string) {
	const most = 20
	text := fmt.Sprintf("not compared between %s and %s, as no message uses them: %s. They may travel in an OCTET STRING",
		from, to, listed(names, len(names), most))
	o.Note(input.Note{Text: text, PassedOver: phrase.Count(len(names), "changed definition")})
}

// otherWords gives the result in the other protocol, and the command that shows it.
func (l ChangeList) otherWords() string {
	o := l.Other
	return fmt.Sprintf("That is %s. For %s and an %s, it is %s: sabpcompat changes %s %s",
		l.From.Protocol(), o.From.Protocol(), o.From.Protocol().Profile().Nodes[1], o.summary(), o.From, o.To)
}

// rank says in which part of the list a change stands.
type rank int

const (
	hitsTraffic rank = iota // it breaks what both versions have
	hitsNewFeature
	open
	ignored
	harmless
)

// headings has that of each part. The first needs none in text.
var headings = [...]string{
	hitsTraffic:    "Breaking changes",
	hitsNewFeature: "Breaking only if a procedure, IE or value that one side lacks is used",
	open:           "Open: the bytes fit, but only a person can say whether the meaning has stayed",
	ignored:        "Compatible changes",
	harmless:       "Compatible changes",
}

func rankOf(c compat.Change) rank {
	switch {
	case c.NewFeature:
		return hitsNewFeature
	case c.Breaking:
		return hitsTraffic
	case c.Open:
		return open
	case c.Effect == compat.EffectIgnored:
		return ignored
	}
	return harmless
}

func (l ChangeList) worstFirst() []compat.Change {
	worse := func(a, b compat.Change) int { return int(rankOf(a) - rankOf(b)) }
	return slices.SortedStableFunc(slices.Values(l.Changes), worse)
}

func (l ChangeList) status(c compat.Change) string {
	var status string
	switch {
	case c.NewFeature:
		status = "breaking, new feature"
	case c.Breaking:
		status = "breaking"
	case c.Open:
		status = "open"
	default:
		return "compatible"
	}
	if l.Accepted.Change(c) {
		status += ", accepted"
	}
	return status
}

// written says where a user's ASN.1 has a change, or returns "".
func written(c compat.Change) string {
	if c.File == "" {
		return ""
	}
	return fmt.Sprintf("in %s, %s:%d", c.Type, c.File, c.Line)
}

func where(c compat.Change) string {
	if len(c.AlsoAt) > 0 {
		return c.Path + " and " + phrase.Count(len(c.AlsoAt), "other place")
	}
	return c.Path
}

// exampleWords words what was sent, and what the receiver makes of it.
func exampleWords(e compat.Example) (sent, received string) {
	if e.Finding.Sent != "" {
		return e.Finding.Path + ": " + e.Finding.Sent, e.Finding.Read
	}
	return e.Sent, e.Finding.Message
}

// hazardWords warns of an example that could do harm on a real node. It returns "" for any other.
func hazardWords(e compat.Example) string {
	if len(e.Hazards) == 0 {
		return ""
	}
	return "warning: keep it off a live network: " + strings.Join(e.Hazards, "; ")
}

// consequenceOf says what the worse direction of a breaking change does to a warning. It may be "".
func consequenceOf(c compat.Change) string {
	words := ""
	for _, e := range c.Examples {
		if words == "" || e.Verdict == compat.Misread {
			words = e.Finding.Consequence
		}
	}
	return words
}

// item words one change, with its consequence first.
func (l ChangeList) item(c compat.Change) item {
	i := item{Mark: l.status(c), Effect: c.Effect, Title: c.Message + " [" + string(c.Rule) + "]"}
	switch {
	case c.Open:
		i.Effect = compat.EffectWarning
	case c.Breaking:
		i.Effect = max(i.Effect, compat.EffectMisread)
	}
	fact := func(format string, args ...any) { i.Facts = append(i.Facts, fmt.Sprintf(format, args...)) }
	if consequence := consequenceOf(c); consequence != "" {
		fact("%s", i.Title)
		i.Title = consequence
	}
	if c.Path != "" {
		fact("at %s", where(c))
	}
	for _, source := range []string{written(c), citation(c.Finding)} {
		if source != "" {
			fact("%s", source)
		}
	}
	if c.Effect != compat.EffectHarmless {
		fact("%s sends to %s: %s", l.From, l.To, c.Forward)
		fact("%s sends to %s: %s", l.To, l.From, c.Backward)
	}
	for _, e := range c.Examples {
		if sent, received := exampleWords(e); l.Examples {
			fact("example, %s to %s: %x", e.From, e.To, e.Data)
			fact("  sent: %s", sent)
			fact("  %s: %s", e.Verdict, received)
			if len(e.Hazards) > 0 {
				fact("  %s", hazardWords(e))
			}
		}
	}
	return i
}

func (t Text) changes(l ChangeList) {
	t.styled(bold, phrase.Route(l.From, l.To))
	last := hitsTraffic
	for _, c := range l.worstFirst() {
		// Compatible changes need a heading only to set them off from the two parts before them.
		if rank := rankOf(c); headings[rank] != headings[last] && (rank <= open || last != hitsTraffic) {
			t.Linef("")
			t.styled(bold, strings.TrimSuffix(headings[rank], " changes")+":")
		}
		last = rankOf(c)
		i := l.item(c)
		t.Linef("")
		t.labelled("", i.Effect, i.Mark, i.Title)
		for _, fact := range i.Facts {
			t.Linef("  %s", fact)
		}
	}
	t.Linef("")
	t.styled(bold, l.summary())
	if l.Other != nil {
		t.Linef("%s", l.otherWords())
	}
}

func (l ChangeList) document() *document {
	d := &document{Title: "Changes from " + phrase.Version(l.From) + " to " + phrase.Number(l.To)}
	conclusion := section{Heading: "Conclusion", Lines: []string{l.summary() + "."}}
	if l.Other != nil {
		conclusion.Lines = append(conclusion.Lines, l.otherWords())
	}
	d.add(conclusion)
	for _, c := range l.worstFirst() {
		if heading := headings[rankOf(c)]; d.Sections[len(d.Sections)-1].Heading != heading {
			d.Sections = append(d.Sections, section{Heading: heading})
		}
		part := &d.Sections[len(d.Sections)-1]
		part.Items = append(part.Items, l.item(c))
	}
	return d
}

// changesMarkdown writes the list as a table.
func changesMarkdown(w io.Writer, l ChangeList) {
	fmt.Fprintf(w, "## Changes from %s to %s\n\n", markdown(phrase.Version(l.From)), markdown(phrase.Number(l.To)))
	changes := newTable("Status", "What comes of it", "Change", "Where",
		l.From.String()+" sends", l.To.String()+" sends", "Rule", "Origin")
	examples := newTable("Sender", "Receiver", "Sent", "Result", "PDU", "Warning")
	for _, c := range l.worstFirst() {
		changes.add(l.status(c), consequenceOf(c), c.Message, where(c), c.Forward.String(), c.Backward.String(),
			string(c.Rule), cmp.Or(written(c), citation(c.Finding)))
		for _, e := range c.Examples {
			sent, received := exampleWords(e)
			examples.add(e.From.String(), e.To.String(), sent, e.Verdict.String()+": "+received,
				hex.EncodeToString(e.Data), hazardWords(e))
		}
	}
	changes.write(w)
	if l.Examples {
		examples.write(w)
	}
	fmt.Fprintf(w, "**%s**\n", l.summary())
	if l.Other != nil {
		fmt.Fprintf(w, "\n%s\n", markdown(l.otherWords()))
	}
}

type changeRecord struct {
	compat.Change
	From     string          `json:"from"`
	To       string          `json:"to"`
	Accepted bool            `json:"accepted,omitempty"`
	Examples []exampleRecord `json:"examples,omitempty"`
}

type exampleRecord struct {
	From     string         `json:"from"`
	To       string         `json:"to"`
	Hex      string         `json:"hex"`
	Verdict  compat.Verdict `json:"verdict"`
	Sent     string         `json:"sent"`
	Received string         `json:"received"`
	Warnings []string       `json:"warnings,omitempty"`
}

func (o *Output) changeRecords(l ChangeList) error {
	for _, c := range l.Changes {
		record := changeRecord{Change: c, From: l.From.String(), To: l.To.String(), Accepted: l.Accepted.Change(c)}
		if l.Examples {
			record.Examples = exampleRecords(c.Examples)
		}
		if err := o.Records.Write(record); err != nil {
			return err
		}
	}
	return nil
}

func exampleRecords(examples []compat.Example) []exampleRecord {
	var records []exampleRecord
	for _, e := range examples {
		sent, received := exampleWords(e)
		data := hex.EncodeToString(e.Data)
		records = append(records, exampleRecord{e.From.String(), e.To.String(), data, e.Verdict, sent, received, e.Hazards})
	}
	return records
}

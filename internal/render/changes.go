package render

import (
	"fmt"
	"io"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// ChangeList is the differences between two versions.
type ChangeList struct {
	From, To *schema.Version
	Changes  []compat.Change
	Accepted func(compat.Change) bool
	Examples bool
}

// Failing returns how many changes are breaking and not accepted.
func (l ChangeList) Failing() int {
	return l.count(func(c compat.Change) bool { return c.Breaking && !l.Accepted(c) })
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
	text := fmt.Sprintf("%s, %d breaking", Count(len(l.Changes), "change"), breaking)
	if accepted := breaking - l.Failing(); accepted > 0 {
		text += fmt.Sprintf(" (%d accepted)", accepted)
	}
	if l.count(func(c compat.Change) bool { return c.Wire }) == 0 {
		text += "; no difference on the wire"
	}
	return text
}

// worstFirst puts the breaking changes first, then those that are ignored.
func (l ChangeList) worstFirst() []compat.Change {
	class := func(c compat.Change) int { return int(min(c.Effect, compat.EffectMisread)) }
	return slices.SortedStableFunc(slices.Values(l.Changes), func(a, b compat.Change) int { return class(b) - class(a) })
}

func (l ChangeList) status(c compat.Change) string {
	switch {
	case c.Breaking && l.Accepted(c):
		return "breaking, accepted"
	case c.Breaking:
		return "breaking"
	}
	return "compatible"
}

func where(c compat.Change) string {
	if len(c.AlsoAt) > 0 {
		return c.Path + " and " + Count(len(c.AlsoAt), "other place")
	}
	return c.Path
}

// Example words what was sent, and what the receiver makes of it.
func Example(e compat.Example) (sent, received string) {
	if e.Finding.Sent != "" {
		return e.Finding.Path + ": " + e.Finding.Sent, e.Finding.Read
	}
	return e.Sent, e.Finding.Message
}

// Changes writes the list.
func (t Text) Changes(l ChangeList) {
	t.styled(bold, Version(l.From)+" -> "+Version(l.To))
	for _, c := range l.worstFirst() {
		fmt.Fprintf(t, "\n%s %s\n", t.paint(styleOf(c.Effect), l.status(c)+":"), Escape(c.Message+" ["+tags(c.Finding)+"]"))
		if c.Path != "" {
			t.Linef("  at %s", where(c))
		}
		if c.Effect != compat.EffectHarmless {
			t.Linef("  %s sends to %s: %s", l.From, l.To, c.Forward)
			t.Linef("  %s sends to %s: %s", l.To, l.From, c.Backward)
		}
		for _, e := range c.Examples {
			if sent, received := Example(e); l.Examples {
				t.Linef("  example, %s to %s: %x", e.From, e.To, e.Data)
				t.Linef("    sent: %s", sent)
				t.Linef("    %s: %s", e.Verdict, received)
			}
		}
	}
	t.Linef("")
	t.styled(bold, l.summary())
}

// ChangesMarkdown writes the list as a table.
func ChangesMarkdown(w io.Writer, l ChangeList) {
	fmt.Fprintf(w, "## Changes from %s to %s\n\n", markdown(Version(l.From)), markdown(Version(l.To)))
	var rows, examples [][]string
	for _, c := range l.worstFirst() {
		rows = append(rows, []string{l.status(c), c.Message, where(c), c.Forward.String(), c.Backward.String(), string(c.Rule), citation(c.Finding)})
		for _, e := range c.Examples {
			sent, received := Example(e)
			examples = append(examples, []string{e.From.String(), e.To.String(), sent, e.Verdict.String() + ": " + received, fmt.Sprintf("%x", e.Data)})
		}
	}
	if len(rows) > 0 {
		markdownTable(w, []string{"Status", "Change", "Where", fmt.Sprint(l.From, " sends"), fmt.Sprint(l.To, " sends"), "Rule", "CR"}, rows)
	}
	if l.Examples && len(examples) > 0 {
		markdownTable(w, []string{"Sender", "Receiver", "Sent", "Result", "PDU"}, examples)
	}
	fmt.Fprintf(w, "**%s**\n", l.summary())
}

package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
)

// CheckedPDU is the result of checking one PDU.
type CheckedPDU struct {
	compat.Checked
	Place    string // such as "PDU 1 (frame 4)"
	Route    string // such as "4.1.0 -> 13.0.0"
	Message  string
	Error    string // if it could not be read or judged
	Failed   bool   // it fails the run
	Accepted func(compat.Finding) bool
}

// CheckGroup is one kind of finding or error, and the PDUs that have it.
type CheckGroup struct {
	First   CheckedPDU
	Finding compat.Finding // of the first; empty for an error
	PDUs    int
	Places  []string // of the first few
}

// CheckSummary counts a run.
type CheckSummary struct {
	Routes     []string
	PDUs       int
	Verdicts   [compat.Rejected + 1]int
	Errors     int
	Repairable int // of those misread or rejected
}

func (s CheckSummary) String() string {
	parts := []string{}
	for verdict, n := range s.Verdicts {
		parts = append(parts, fmt.Sprint(n, " ", compat.Verdict(verdict)))
	}
	if s.Errors > 0 {
		parts = append(parts, fmt.Sprint(s.Errors, " not judged"))
	}
	text := Count(s.PDUs, "PDU") + ": " + strings.Join(parts, ", ")
	if broken := s.Verdicts[compat.Misread] + s.Verdicts[compat.Rejected]; broken > 0 {
		text += fmt.Sprintf("; transcode repairs %d of %d", s.Repairable, broken)
	}
	return text
}

func (p CheckedPDU) repair() string {
	switch {
	case p.Verdict == compat.OK || p.Error != "":
		return ""
	case p.Repairable && p.Transcoding == compat.Lossy:
		return "transcode would repair it, with a loss"
	case p.Repairable:
		return "transcode would repair it"
	case p.Transcoding == compat.Refused:
		return "transcode would refuse it"
	}
	return "transcode would not repair it"
}

// consequences returns what the receiver answers, and whether transcoding would help.
func (p CheckedPDU) consequences() string {
	if p.Reply == nil {
		return p.repair()
	}
	return strings.TrimSuffix("the receiver answers with "+p.Reply.Message+"; "+p.repair(), "; ")
}

func (p CheckedPDU) acceptedMark(f compat.Finding) string {
	if p.Accepted(f) {
		return " (accepted)"
	}
	return ""
}

// CheckedPDU writes one PDU and all its findings.
func (t Text) CheckedPDU(p CheckedPDU) {
	if p.Error != "" {
		t.styled(bold, p.Place)
		t.Problem("  ", true, p.Error)
	} else {
		t.styled(bold, fmt.Sprintf("%s: %s, %s: %s", p.Place, p.Message, p.Route, p.Verdict))
	}
	for _, f := range p.Findings {
		t.Finding("  ", f, p.acceptedMark(f))
	}
	if p.Reply != nil {
		t.Linef("  reply: %s %x", p.Reply.Message, p.Reply.Data)
	}
	if repair := p.repair(); repair != "" {
		t.Linef("  %s", repair)
	}
}

func (g CheckGroup) places() string {
	text := strings.Join(g.Places, ", ")
	if more := g.PDUs - len(g.Places); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}

func worstFirst(groups []*CheckGroup) []*CheckGroup {
	return slices.SortedStableFunc(slices.Values(groups), func(a, b *CheckGroup) int { return int(b.Finding.Effect) - int(a.Finding.Effect) })
}

// CheckGroups writes each kind of finding once, with the first PDU that has it.
func (t Text) CheckGroups(groups []*CheckGroup) {
	for _, g := range worstFirst(groups) {
		if g.Finding.Rule == "" {
			t.Problem("", true, g.First.Error)
			t.Linef("  %s: %s", Count(g.PDUs, "time"), g.places())
			continue
		}
		g.Finding.More = 0
		t.Finding("", g.Finding, g.First.acceptedMark(g.Finding))
		t.Linef("  %s, %s: %s", Count(g.PDUs, "PDU"), g.First.Route, g.places())
		if consequences := g.First.consequences(); consequences != "" && g.Finding.Effect.Verdict() == g.First.Verdict {
			t.Linef("  %s", consequences)
		}
	}
}

// CheckSummary writes the last line of a check.
func (t Text) CheckSummary(s CheckSummary) {
	t.styled(bold, strings.TrimPrefix(strings.Join(s.Routes, ", ")+": "+s.String(), ": "))
}

// CheckMarkdown writes the groups as a table, and the summary.
func CheckMarkdown(w io.Writer, groups []*CheckGroup, s CheckSummary) {
	fmt.Fprintf(w, "## Check %s\n\n", markdown(strings.Join(s.Routes, ", ")))
	var rows [][]string
	for _, g := range worstFirst(groups) {
		f := g.Finding
		if f.Rule == "" {
			rows = append(rows, []string{"error", fmt.Sprint(g.PDUs), "", g.First.Error, "", g.places(), ""})
			continue
		}
		rows = append(rows, []string{f.Effect.String() + g.First.acceptedMark(f), fmt.Sprint(g.PDUs), f.Path, f.Message, tags(f), g.places(), g.First.consequences()})
	}
	if len(rows) > 0 {
		markdownTable(w, []string{"Effect", "PDUs", "Field", "First finding", "Rule", "Where", "Then"}, rows)
	}
	fmt.Fprintf(w, "**%s**\n", s)
}

package render

import (
	"fmt"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/accept"
)

// hints words the library's hints for the command line.
var hints = map[compat.Hint]string{
	compat.HintRepetitionPeriod: "give it with --repetition-period SECONDS",
	compat.HintPLMN:             "give it with --plmn MCC-MNC",
	compat.HintAllowLoss:        "--strict refuses this loss; without it the PDU is written",
	compat.HintCheckVersion:     "sabpcompat detect shows which versions fit the sender",
	compat.HintNameVersion:      "see sabpcompat detect, and name the version with --from",
}

// Hint words a hint with the flag or command that follows it. It returns "" for none.
func Hint(h compat.Hint) string { return hints[h] }

// citation returns "CR 046", or the versions for a change that has no known number.
func citation(f compat.Finding) string {
	switch {
	case f.CR == "":
		return ""
	case strings.Contains(f.CR, " to "):
		return "changed from " + f.CR
	case f.Inferred:
		return "CR " + f.CR + ", inferred"
	}
	return "CR " + f.CR
}

// tags returns the rule of a finding, and the change requests that explain it.
func tags(f compat.Finding) string {
	if cited := citation(f); cited != "" {
		return string(f.Rule) + "; " + cited
	}
	return string(f.Rule)
}

func acceptedMark(accepted accept.List, f compat.Finding) string {
	if accepted.Finding(f) {
		return " (accepted)"
	}
	return ""
}

// labelled writes a line that starts with a word in the colour of an effect.
func (t Text) labelled(indent string, e compat.Effect, label, rest string) {
	fmt.Fprintf(t, "%s%s %s\n", indent, t.paint(styleOf(e), label+":"), Escape(rest))
}

// finding writes where a finding is and under which rule, then what happened.
func (t Text) finding(indent string, f compat.Finding, accepted accept.List) {
	heading := f.Path + " [" + tags(f) + "]" + acceptedMark(accepted, f)
	if f.More > 0 {
		heading += fmt.Sprintf(" (and %d more like it)", f.More)
	}
	t.labelled(indent, f.Effect, f.Effect.String(), strings.TrimSpace(heading))
	if f.Sent == "" {
		t.Linef("%s  %s", indent, f.Message)
	} else {
		t.Linef("%s  sent: %s", indent, f.Sent)
		t.Linef("%s  read: %s", indent, f.Read)
	}
	if f.Hint != "" {
		t.Linef("%s  hint: %s", indent, Hint(f.Hint))
	}
}

// findingRecord is a finding in JSON. Its Hint has words, and hides the id in the Finding.
type findingRecord struct {
	compat.Finding
	Hint     string `json:"hint,omitempty"`
	Accepted bool   `json:"accepted,omitempty"`
}

// findingRecords never returns nil, so that JSON shows no findings as [].
func findingRecords(findings []compat.Finding, accepted accept.List) []findingRecord {
	records := make([]findingRecord, len(findings))
	for i, f := range findings {
		records[i] = findingRecord{f, Hint(f.Hint), accepted.Finding(f)}
	}
	return records
}

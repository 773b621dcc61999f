package render

import (
	"cmp"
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
	compat.HintNameVersion:      "see sabpcompat detect, and name the version in place of auto",
	compat.HintConfirmRename:    "if the meaning has stayed, confirm that with --accept renamed:FIELD",
}

// Hint words a hint with the flag or command that follows it. It returns "" for none.
func Hint(h compat.Hint) string { return hints[h] }

// citation names the change requests behind a finding, or the versions for a change that has no known number.
func citation(f compat.Finding) string {
	if f.CR == "" {
		return ""
	}
	if strings.Contains(f.CR, " to ") {
		return "changed from " + f.CR
	}
	var named []string
	for number := range strings.SplitSeq(f.CR, ", ") {
		if r99, later, both := strings.Cut(number, "/"); both {
			number = fmt.Sprintf("%s of R99 (%s of Rel-4)", r99, later)
		}
		named = append(named, "CR "+number)
	}
	words := "changed by " + strings.Join(named, " and ")
	if f.Inferred {
		words += ", as inferred from the specification's history"
	}
	return words
}

// fieldAndRule says where a finding is, and under which rule.
func fieldAndRule(f compat.Finding, accepted accept.List) string {
	words := strings.TrimSpace(f.Path + " [" + string(f.Rule) + "]" + acceptedMark(accepted, f))
	if f.More > 0 {
		words += fmt.Sprintf(" (and %d more like it)", f.More)
	}
	return words
}

func acceptedMark(accepted accept.List, f compat.Finding) string {
	if accepted.Finding(f) {
		return " (accepted)"
	}
	return ""
}

// labelled writes a line that starts with a word in the colour of an effect.
func (t Text) labelled(indent string, e compat.Effect, label, rest string) {
	t.flow(indent+t.paint(styleOf(e), label+":")+" "+Escape(rest), indent+"    ")
}

// finding writes what comes of a finding, if that is known, then what happened, where and why.
func (t Text) finding(indent string, f compat.Finding, accepted accept.List) {
	t.labelled(indent, f.Effect, f.Effect.String(), cmp.Or(f.Consequence, fieldAndRule(f, accepted)))
	if f.Sent == "" {
		t.Linef("%s  %s", indent, f.Message)
	} else {
		t.Linef("%s  sent: %s", indent, f.Sent)
		t.Linef("%s  read: %s", indent, f.Read)
	}
	if f.Consequence != "" {
		t.Linef("%s  at %s", indent, fieldAndRule(f, accepted))
	}
	if cited := citation(f); cited != "" {
		t.Linef("%s  %s", indent, cited)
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

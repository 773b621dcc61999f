package compat

import (
	"strconv"
	"strings"
)

// Effect is how much a finding matters.
type Effect uint8

// The effects. Transcode gives the third to the fifth, Check the sixth to the
// eighth, and Diff the last.
const (
	EffectHarmless Effect = iota
	EffectWarning
	EffectConverted
	EffectLossy
	EffectRefused
	EffectIgnored
	EffectMisread
	EffectRejected
	EffectDifferent
)

func (e Effect) String() string {
	return nameOf(e, "harmless", "warning", "converted", "lossy", "refused",
		"ignored", "misread", "rejected", "different")
}

// MarshalText returns the effect's name.
func (e Effect) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// Breaking reports whether e is misread or rejected.
func (e Effect) Breaking() bool { return e == EffectMisread || e == EffectRejected }

func nameOf[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return strconv.Itoa(int(v))
}

// Hint says what would get past a finding. It is a stable id, which a program words for its own users.
type Hint string

// The hints.
const (
	HintRepetitionPeriod Hint = "give-repetition-period" // set [Options.RepetitionPeriod]
	HintPLMN             Hint = "give-plmn"              // set [Options.PLMN]
	HintAllowLoss        Hint = "allow-loss"             // clear [Options.Strict]
	HintCheckVersion     Hint = "check-sender-version"   // it is probably another; [Detect] may find it
	HintNameVersion      Hint = "name-sender-version"    // the traffic does not settle it
	HintConfirmRename    Hint = "confirm-rename"         // a person must say that the meaning has stayed
)

// Finding is one thing that was changed, lost, refused, misread or noticed.
type Finding struct {
	Rule    Rule   `json:"rule"`
	Effect  Effect `json:"effect"`
	Path    string `json:"path"` // of the field, such as "Kill.Service-Areas-List[0].lac"
	Message string `json:"message"`
	Hint    Hint   `json:"hint,omitempty"`
	// Consequence says what comes of it for a warning, in an operator's words. Only a check has it.
	Consequence string `json:"consequence,omitempty"`
	// CR names the change requests that explain it, such as "046/044, 090" (R99's
	// number, then Rel-4's), or the versions between which a change of unknown number lies.
	CR string `json:"cr,omitempty"`
	// Inferred is set if a CR's number is read from the change history rather than its text.
	Inferred bool `json:"inferred,omitempty"`
	// Sent and Read are the two sides of a misread value.
	Sent string `json:"sent,omitempty"`
	Read string `json:"read,omitempty"`
	// Guess is set if the content only suggests the fault, or if phones differ in what they make of it.
	Guess bool `json:"guess,omitempty"`
	// Likely is the text that the sender of faulty content probably meant.
	Likely string `json:"likely,omitempty"`
	// More counts the like findings in later entries of a list, which are not listed.
	More int `json:"more,omitempty"`
}

// Field returns the path without its list indexes, which like findings share.
func (f Finding) Field() string {
	field := f.Path
	for at := 0; ; {
		open := strings.IndexByte(field[at:], '[')
		if open < 0 {
			return field
		}
		at += open + 1
		if digits := strings.IndexByte(field[at:], ']'); digits > 0 {
			field = field[:at] + field[at+digits:]
		}
	}
}

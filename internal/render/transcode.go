package render

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// explainedInFull is how many PDUs of an input have all their findings shown.
// After that, only a refusal or a new kind of finding is.
const explainedInFull = 20

// TranscodeReport explains what transcoding does to each PDU of a run.
type TranscodeReport struct {
	*Output
	Transcoder *traffic.Transcoder
	Verbose    bool // explain every PDU

	explained int
	unshown   map[traffic.Kind]int // how many findings of each kind were not explained
	kinds     []traffic.Kind       // in the order first seen
}

type transcodeRecord struct {
	recordHead
	From     string          `json:"from,omitempty"`
	Release  string          `json:"release"`
	Message  string          `json:"message,omitempty"`
	Outcome  compat.Outcome  `json:"outcome"`
	Hex      string          `json:"hex,omitempty"`
	Findings []findingRecord `json:"findings"`
}

// Brief reports whether Add can do with results whose findings have no words.
func (r *TranscodeReport) Brief() bool { return r.Format == FormatText }

// Add reports one PDU.
func (r *TranscodeReport) Add(t *traffic.Transcoded) error {
	switch {
	case r.Format == FormatJSON && t.Err != nil:
		return r.Records.Write(headOf(t.Input, t.Err))
	case r.Format == FormatJSON:
		return r.Records.Write(r.record(t))
	case t.Err != nil:
		r.Unreadable(t.Input, t.Err)
	case r.worthShowing(t):
		r.show(r.Transcoder.Explain(t.Input))
	default:
		for i := range t.Findings {
			r.unshown[traffic.KindOf(&t.Findings[i])] += 1 + t.Findings[i].More
		}
	}
	return nil
}

func (r *TranscodeReport) record(t *traffic.Transcoded) transcodeRecord {
	record := transcodeRecord{
		recordHead: headOf(t.Input, nil),
		Release:    t.To.String(),
		Outcome:    t.Outcome,
		Hex:        hex.EncodeToString(t.Data),
		Findings:   findingRecords(t.Findings, r.Transcoder.Accepted),
	}
	if t.From != nil {
		record.From = t.From.String()
		record.Message = traffic.MessageName(t.From, t.Input.Data)
	}
	return record
}

// worthShowing also takes note of each new kind of finding.
func (r *TranscodeReport) worthShowing(t *traffic.Transcoded) bool {
	if len(t.Findings) == 0 {
		return false
	}
	if r.unshown == nil {
		r.unshown = map[traffic.Kind]int{}
	}
	known := len(r.kinds)
	for i := range t.Findings {
		kind := traffic.KindOf(&t.Findings[i])
		if _, seen := r.unshown[kind]; !seen {
			r.unshown[kind] = 0
			r.kinds = append(r.kinds, kind)
		}
	}
	return len(r.kinds) > known || r.Verbose || r.explained < explainedInFull || t.Outcome == compat.Refused
}

func (r *TranscodeReport) show(t *traffic.Transcoded) {
	r.explained++
	message := traffic.MessageName(cmp.Or(t.From, t.To), t.Input.Data)
	r.Notes.Linef("%s: %s: %s", t.Input.Place(), message, t.Outcome)
	for _, f := range t.Findings {
		r.Notes.finding("  ", f, r.Transcoder.Accepted)
	}
}

// Finish sums the run up. direction names its versions.
func (r *TranscodeReport) Finish(direction string) {
	if r.Format != FormatText {
		return
	}
	for _, kind := range r.kinds {
		if n := r.unshown[kind]; n > 0 {
			r.Notes.Linef("%s: %s [%s]: %d more, which --verbose shows", kind.Effect, kind.Field, kind.Rule, n)
		}
	}
	var counts []string
	for outcome, n := range r.Transcoder.Outcomes {
		if n > 0 {
			counts = append(counts, fmt.Sprint(n, " ", compat.Outcome(outcome)))
		}
	}
	if n := r.Transcoder.Unread; n > 0 {
		counts = append(counts, fmt.Sprint(n, " not read"))
	}
	if len(counts) > 0 {
		r.Notes.Linef("%s: %s%s%s", direction, strings.Join(counts, ", "), openWords(r.Transcoder.Open), r.passedOverBriefly())
	}
}

package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
)

// Candidates are the pairs that lead to one target from each version that a sender
// may have, the most likely first. See [Detector.Candidates].
type Candidates []*Pair

// Transcode is [Pair.Transcode] for a sender of uncertain version. It refuses a PDU
// that the candidates would transcode differently, a criticality aside, and
// otherwise gives the result of the first.
func (c Candidates) Transcode(result *Transcoded, data []byte, o Options) error {
	if len(c) == 0 {
		*result = Transcoded{Outcome: Refused, Findings: []Finding{c.ambiguous(nil)}}
		return nil
	}
	if err := c[0].Transcode(result, data, o); err != nil {
		return err
	}
	o.Brief = true
	var other Transcoded
	for _, p := range c[1:] {
		if p.Transcode(&other, data, o) == nil && sameResult(p, result, &other) {
			continue
		}
		*result = Transcoded{Outcome: Refused, Findings: []Finding{c.ambiguous(p)}}
		break
	}
	return nil
}

func sameResult(p *Pair, a, b *Transcoded) bool {
	if slices.Equal(a.Data, b.Data) {
		return true
	}
	first, errA := core.Decode(p.to, a.Data)
	second, errB := core.Decode(p.to, b.Data)
	if errA != nil || errB != nil {
		return false
	}
	comparison, err := Diff(first, second)
	return err == nil && !slices.ContainsFunc(comparison.Differences, func(d Difference) bool { return d.Rule != ruleCriticalityDiffers })
}

// AmbiguousError reports that no verdict can be given for a sender of uncertain version.
type AmbiguousError struct{ Finding Finding }

func (e *AmbiguousError) Error() string { return e.Finding.Message }

// Check is [Pair.Check] for a sender of uncertain version. If the candidates give
// different verdicts, the error is an [*AmbiguousError].
func (c Candidates) Check(result *Checked, data []byte, o Options) error {
	if len(c) == 0 {
		*result = Checked{}
		return &AmbiguousError{c.ambiguous(nil)}
	}
	if err := c[0].Check(result, data, o); err != nil {
		return err
	}
	o.Brief = true
	var other Checked
	for _, p := range c[1:] {
		if p.Check(&other, data, o) != nil || other.Verdict != result.Verdict {
			*result = Checked{}
			return &AmbiguousError{c.ambiguous(p)}
		}
	}
	return nil
}

func (c Candidates) ambiguous(other *Pair) Finding {
	message := "no version is consistent with all of this sender's PDUs"
	if other != nil {
		message = fmt.Sprintf("the sender could be %s or %s, which give different results", c[0].from, other.from)
	}
	return Finding{Rule: ruleAmbiguous, Effect: EffectRefused, Message: message + "; see detect, and name the version with --from"}
}

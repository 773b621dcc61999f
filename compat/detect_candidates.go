package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Candidates are the pairs of the versions that a sender and a receiver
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
	w := borrow()
	defer w.release(len(data))
	if err := c[0].transcode(w, result, data, o); err != nil {
		return err
	}
	o.Brief = true
	var other Transcoded
	for _, p := range c.others(&w.sent) {
		if p.Transcode(&other, data, o) != nil || !sameResult(p.to, result, &other) {
			*result = Transcoded{Outcome: Refused, Findings: []Finding{c.ambiguous(p)}}
			break
		}
	}
	return nil
}

// others returns the candidates that may treat a PDU otherwise than the first, which has decoded it.
func (c Candidates) others(sent *core.PDU) Candidates {
	if len(c) == 1 {
		return nil
	}
	if c[0].behaviour != nil {
		return c[1:] // such a receiver may mind what is alike to any other
	}
	first := c[0]
	// Only the pairs of built-in versions are at hand without planning.
	alikeIn := func(v *schema.Version) bool {
		pair := sharedPair(first.from, v)
		return pair != nil && pair.Alike(sent)
	}
	isPlain := first.Alike(sent)
	var others Candidates
	for _, p := range c[1:] {
		sameSender := p.from == first.from || alikeIn(p.from)
		if sameReceiver := p.to == first.to || isPlain && alikeIn(p.to); !sameSender || !sameReceiver {
			others = append(others, p)
		}
	}
	return others
}

// sameResult reports whether two results in version v differ in nothing but criticalities.
func sameResult(v *schema.Version, a, b *Transcoded) bool {
	if slices.Equal(a.Data, b.Data) {
		return true
	}
	first, errA := core.Decode(v, a.Data)
	second, errB := core.Decode(v, b.Data)
	if errA != nil || errB != nil {
		return false
	}
	comparison, err := Diff(first, second)
	matters := func(d Difference) bool { return d.Rule != RuleCriticalityDiffers }
	return err == nil && !slices.ContainsFunc(comparison.Differences, matters)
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
	if len(c) == 1 {
		return c[0].Check(result, data, o)
	}
	w := borrow()
	defer w.release(len(data))
	if err := c[0].check(w, result, data, o, w.sent.Decode(c[0].from, data)); err != nil {
		return err
	}
	o.Brief = true
	var other Checked
	for _, p := range c.others(&w.sent) {
		if p.Check(&other, data, o) != nil || other.Verdict != result.Verdict {
			*result = Checked{}
			return &AmbiguousError{c.ambiguous(p)}
		}
	}
	return nil
}

// ambiguous says that other disagrees with the first candidate or, if it is nil, that there is none.
func (c Candidates) ambiguous(other *Pair) Finding {
	f := Finding{Rule: RuleAmbiguous, Effect: EffectRefused, Hint: HintNameVersion}
	f.Message = "no version is consistent with all of this sender's PDUs"
	const either = "the %s could be %s or %s, which give different results"
	switch {
	case other == nil:
	case other.from == c[0].from:
		f.Message = fmt.Sprintf(either, "receiver", c[0].to, other.to)
	default:
		f.Message = fmt.Sprintf(either, "sender", c[0].from, other.from)
	}
	return f
}

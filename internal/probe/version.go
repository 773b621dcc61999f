package probe

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/forge"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/releases"
)

// This file narrows down the versions that a node may have.

// sign is as much of a reaction as says something of a version. Causes are too often a vendor's choice.
type sign struct {
	acts   bool
	report policy.Report // None for any report in a normal answer
}

func signOf(r policy.Reaction) sign {
	if r.Acts {
		return sign{true, policy.None}
	}
	return sign{false, r.Report}
}

func (s sign) isSilence() bool { return !s.acts && s.report == policy.None }

// Clue is something that speaks against some versions.
type Clue struct {
	Words   string
	Against []*schema.Version
	Hint    bool // it does not rule them out
}

// Finding is what a probe says of a node's version.
type Finding struct {
	// Possible are the built-in versions that nothing rules out, and Likely those that fit the hints too.
	Possible, Likely []*schema.Version
	Evidence         []Clue
	// Apart says what would tell the likely ones apart.
	Apart []string
}

// inquiry is the search for a version.
type inquiry struct {
	*Plan
	behaviour *policy.Behaviour // which every candidate is taken to have
	clues     []Clue
	detector  *compat.Detector
	spare     int // questions that were not needed to split the likely versions
	signs     map[signKey]sign
}

type signKey struct {
	*Case
	*schema.Version
}

func (p *Plan) newInquiry(b *policy.Behaviour) *inquiry {
	return &inquiry{Plan: p, behaviour: b, detector: compat.NewDetector(p.Version.Protocol()), signs: map[signKey]sign{}}
}

// predict returns what a node of some version does, if it departs from the specification as this one does.
// That is the control for a node that accepts everything, or minds criticalities: no question then splits by those.
func (q *inquiry) predict(c *Case, v *schema.Version) sign {
	key := signKey{c, v}
	if _, known := q.signs[key]; !known {
		q.signs[key] = signOf(expect(v, q.behaviour, c.Sent).reaction())
	}
	return q.signs[key]
}

// take weighs what has come of a case or a question.
func (q *inquiry) take(c *Case) {
	for _, a := range c.Seen.Answers {
		_, _ = q.detector.Add(a.Data) // what no version decodes is no evidence
	}
	got := signOf(q.reactionOf(c))
	if c.Seen.Mute || !q.isTelling(c, got) {
		return
	}
	var against []*schema.Version
	fits, refuses := false, false
	for _, format := range formatsOf(q.Version.Protocol()) {
		predicted := q.predict(c, format[0])
		if predicted == got {
			fits = true
			continue
		}
		against = append(against, format...)
		refuses = refuses || (!got.acts && !predicted.acts)
	}
	if !fits || len(against) == 0 {
		return
	}
	// A node may drop anything, and may word a refusal in its own way. And a failure may be for a reason of its own.
	answer := c.Seen.response()
	isOwnFailure := !got.acts && answer != nil && !traffic.Objects(answer.Result, answer.Causes, q.Version.Protocol())
	isHint := c.isHint || got.isSilence() || isOwnFailure || (refuses && c.Clause != "") || q.mindsExtensions(c)
	q.clues = append(q.clues, Clue{c.Name + ": " + c.Seen.String(), against, isHint})
}

// isTelling reports whether what a node has done can say anything of its version.
func (q *inquiry) isTelling(c *Case, got sign) bool {
	takesAnything := slices.ContainsFunc(q.Cases, func(other *Case) bool { return other.situation == policy.Undecodable && q.hasActed(other) })
	switch {
	case got.acts:
		return c.isSound || !takesAnything
	case got.isSilence() && !c.isHint:
		return Count(q.Cases, Fail) == 0 // one that departs from the specification may drop anything
	}
	return true
}

// mindsExtensions reports whether a PDU has an extension container, and the node takes no unknown IE in one as it does elsewhere.
func (q *inquiry) mindsExtensions(c *Case) bool {
	const presenceBit = 0x40
	has := func(c *Case) bool {
		body := forge.BodyOf(c.Sent)
		return len(body) > 0 && body[0]&presenceBit != 0
	}
	return has(c) && slices.ContainsFunc(q.Cases, func(other *Case) bool {
		return other.Result != Open && has(other) && signOf(q.reactionOf(other)) != q.predict(other, q.Version)
	})
}

// finding applies what rules versions out, and then each hint that leaves any.
func (q *inquiry) finding() Finding {
	var clues []Clue
	for _, c := range q.detector.Result().Evidence {
		// Where the request gave no identifier, no Error-Indication can have one. And real nodes leave out what they should send.
		isMissing := c.Rule == compat.RuleBreaksIERules
		if !isMissing || !strings.HasPrefix(c.Path, "Error-Indication") {
			clues = append(clues, Clue{"In an answer, " + c.Path + ": " + c.Message, c.Against, c.Hint || isMissing})
		}
	}
	clues = append(q.clues[:len(q.clues):len(q.clues)], clues...)
	var f Finding
	left := releases.All(q.Version.Protocol())
	for _, hints := range []bool{false, true} {
		for _, c := range clues {
			rest := slices.DeleteFunc(slices.Clone(left), func(v *schema.Version) bool { return slices.Contains(c.Against, v) })
			if c.Hint != hints || len(rest) == len(left) || (hints && len(rest) == 0) {
				continue
			}
			c.Against = slices.DeleteFunc(left, func(v *schema.Version) bool { return slices.Contains(rest, v) })
			f.Evidence = append(f.Evidence, c)
			left = rest
		}
		if !hints {
			f.Possible = slices.Clone(left)
		}
	}
	f.Likely = left
	return f
}

// next returns the question that splits the remaining versions most evenly, or nil.
func (q *inquiry) next() *Case {
	found := q.finding()
	likely := formatsAmong(q.Version.Protocol(), found.Likely)
	if best := cmp.Or(q.bestFor(likely, false), q.bestFor(likely, true)); best != nil {
		return best
	}
	// A few more may turn a hint into proof, or overturn it.
	const mostSpare = 4
	if q.spare++; q.spare > mostSpare {
		return nil
	}
	return q.bestFor(formatsAmong(q.Version.Protocol(), found.Possible), false)
}

func (q *inquiry) bestFor(formats [][]*schema.Version, hints bool) (best *Case) {
	fewest := len(formats)
	for _, c := range q.Questions {
		if c.Result != "" || c.isHint != hints || (hints && !q.heedsIndications()) {
			continue
		}
		groups := map[sign]int{}
		largest := 0
		for _, format := range formats {
			s := q.predict(c, format[0])
			groups[s]++
			largest = max(largest, groups[s])
		}
		if largest < fewest {
			best = c
			fewest = largest
		}
	}
	return best
}

// control returns an indication that all remaining versions take in silence, or nil if there is none or it has been sent.
func (q *inquiry) control() *Case {
	formats := formatsAmong(q.Version.Protocol(), q.finding().Possible)
	for _, c := range q.Questions {
		isKnown := func(format []*schema.Version) bool { return expect(format[0], nil, c.Sent).Acts }
		if c.isHint && c.Result == "" && !slices.ContainsFunc(formats, func(f []*schema.Version) bool { return !isKnown(f) }) {
			return c
		}
	}
	return nil
}

// heedsIndications is false for a node that objects to any PDU which a CBC does not send.
func (q *inquiry) heedsIndications() bool {
	return !slices.ContainsFunc(q.Questions, func(c *Case) bool { return c.isControl && !signOf(q.reactionOf(c)).isSilence() })
}

// apart words the first difference between each two neighbours among some versions.
func (q *inquiry) apart(versions []*schema.Version) (all []string) {
	formats := formatsAmong(q.Version.Protocol(), versions)
	for i := 1; i < len(formats); i++ {
		changes, _ := compat.Changes(formats[i-1][0], formats[i][0]) // they are of one protocol
		changes = slices.DeleteFunc(changes, func(c compat.Change) bool { return !c.Wire || c.Path == "" })
		if len(changes) == 0 {
			continue
		}
		first := slices.MaxFunc(changes, func(a, b compat.Change) int { return int(a.Effect) - int(b.Effect) })
		all = append(all, phrase.Versions(formats[i-1])+" from "+phrase.Versions(formats[i])+": in "+first.Path+", "+first.Message+".")
	}
	return all
}

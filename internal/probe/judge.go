package probe

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// This file holds what a node has done against what it should have done.

// hasActed reports whether an answer is one to a request that was understood. A sound request may
// fail too, as for an area that the node does not serve, so a failure counts if it has that cause.
func (p *Plan) hasActed(c *Case) bool {
	a := c.Seen.response()
	if a == nil || a.isUnreadable || a.Part != traffic.Response {
		return false
	}
	if a.Result == traffic.Complete {
		return true
	}
	if traffic.Objects(a.Result, a.Causes, p.Version.Protocol()) {
		return false
	}
	usual := p.soundCase(c.errand)
	return usual == nil || usual == c || usual.Seen.response() == nil || slices.Equal(usual.Seen.response().Causes, a.Causes)
}

// reactionOf says what the node has done, in the terms of a behaviour.
func (p *Plan) reactionOf(c *Case) policy.Reaction {
	r := policy.Reaction{Acts: p.hasActed(c), Report: policy.None, Closes: c.Seen.Closed}
	response, indication := c.Seen.response(), c.Seen.errorIndication()
	switch {
	case !r.Acts && response != nil:
		r.Report = policy.Failure
		r.Cause = response.cause()
	case indication != nil:
		r.Report = policy.ErrorIndication
		r.Cause = cmp.Or(indication.cause(), "unspecified-error")
	case r.Acts && response.isGarbled:
		r.Report = policy.Garbled
	case r.Acts && len(response.Diagnosed) > 0:
		r.Report = policy.Diagnostics
	}
	return r
}

func (e Expectation) reaction() policy.Reaction {
	r := policy.Reaction{Acts: e.IsAnswered, Report: policy.None}
	switch {
	case e.Reply != nil && e.Reply.isError:
		r.Report = policy.ErrorIndication
		r.Cause = e.Reply.cause()
	case e.Reply != nil:
		r.Report = policy.Failure
		r.Cause = e.Reply.cause()
	case e.Notice != nil:
		r.Report = policy.Diagnostics
	}
	return r
}

// judge ends a case that has been tried.
func (p *Plan) judge(c *Case) {
	usual := p.soundCase(c.errand)
	_, frameErr := core.ParseHeader(c.Sent)
	got := p.reactionOf(c)
	flaw := c.Seen.flawOf(p.Version, c.Sent)
	switch {
	case usual != nil && usual != c && !p.hasActed(usual):
		c.end(Open, "the node does not carry out the sound request either")
	case c.Seen.Mute:
		c.end(Fail, "the node answered no sound request after it")
	case got.Closes && frameErr == nil:
		c.end(Fail, "the node closes the link")
	case flaw != "" && (c.Expected.IsAnswered || !got.Acts):
		c.end(Fail, flaw)
	case p.isForUnknownMessage(c) && got.Acts && c.Seen.response().Result == traffic.Complete:
		c.end(Open, "it succeeds, which is right only if the node holds that message")
	case c.situation == policy.LeftOver && !got.Acts && got.Report != policy.None:
		c.end(Pass, "the node decodes strictly, as it may; check assumes that it skips the octet")
	default:
		p.compare(c, got)
	}
}

func (c *Case) end(result Result, why string) {
	c.Result = result
	c.Why = why
}

func (p *Plan) compare(c *Case, got policy.Reaction) {
	want := c.Expected.reaction()
	wanted := cmp.Or(c.Expected.Reply, c.Expected.Notice)
	answer := c.Seen.response()
	if got.Report == policy.ErrorIndication {
		answer = c.Seen.errorIndication()
	}
	causes := p.Version.Protocol().Profile().Refusal
	switch {
	case got.Acts && !want.Acts:
		c.end(Fail, "the node carries out what it must not")
	case want.Acts && !got.Acts:
		c.end(Fail, "the node does not carry the request out")
	case want.Acts && want.Report == policy.None && got.Report == policy.Diagnostics:
		c.end(Pass, "it reports what it need not")
	case got.Report != want.Report:
		c.end(Fail, "the node "+got.String())
	case wanted == nil:
		c.end(Pass, "")
	case got.Cause != want.Cause && want.Cause == causes.Misbuilt:
		c.end(Fail, "the clause prescribes the cause "+want.Cause)
	case got.Cause != want.Cause && got.Cause == causes.Notify && !want.Acts:
		c.end(Fail, "the cause is not that of the fault which ended the procedure")
	default:
		c.compareDetails(wanted, answer, got.Cause != want.Cause)
	}
}

// compareDetails looks at the diagnostics of an answer of the right kind.
func (c *Case) compareDetails(wanted, answer *Answer, hasOtherCause bool) {
	// Beside a fault that ends the procedure, one that does not may go untold.
	needed := wanted.Diagnosed[max(len(wanted.Diagnosed)-1, 0):]
	switch {
	case answer.isGarbled:
		c.end(Fail, "its diagnostics do not decode")
	case len(needed) > 0 && !slices.Contains(answer.Diagnosed, needed[0]):
		c.end(Fail, fmt.Sprint("its diagnostics do not name IE ", needed[0]))
	case wanted.namesProcedure && !answer.namesProcedure && (len(needed) > 0 || c.errand == noErrand):
		c.end(Fail, "its diagnostics do not name the procedure")
	case hasOtherCause:
		c.end(Pass, "it gives another cause than check does, which the clause leaves open")
	default:
		c.end(Pass, "")
	}
}

// behaviour returns the departures that the cases show, and words for any that a model cannot have.
func (p *Plan) behaviour() (b *policy.Behaviour, unmodelled []string) {
	b = &policy.Behaviour{Protocol: p.Version.Protocol(), Departures: map[policy.Situation]policy.Reaction{}}
	for _, s := range policy.Situations {
		c := p.plainestOf(s)
		if c == nil {
			continue
		}
		got, want := p.reactionOf(c), c.Expected.reaction()
		if got.Report == policy.Diagnostics && !s.NamesIE() {
			got.Report = policy.None
		}
		if got == want {
			continue
		}
		// Where no failure can be built, one that would send it sends Error-Indication too.
		if got.Report == policy.ErrorIndication && want.Report == policy.ErrorIndication && isAnsweredByFailure(s) && !got.Acts {
			got.Report = policy.Failure
		}
		isUnreadable := slices.ContainsFunc(c.Seen.Answers, func(a *Answer) bool { return a.isUnreadable })
		if isUnreadable || got.Check(s, b.Protocol) != nil {
			unmodelled = append(unmodelled, fmt.Sprintf("%s: %s. No behaviour can say that.", c.Name, c.Seen))
			continue
		}
		b.Departures[s] = got
	}
	return b, unmodelled
}

func isAnsweredByFailure(s policy.Situation) bool {
	return s == policy.IEMissingReject || s == policy.IERepeated || s == policy.IEMisordered || s == policy.IEUnknownReject
}

// plainestOf returns the case that speaks for a situation, or nil. One that can get a failure tells the most.
func (p *Plan) plainestOf(s policy.Situation) (plainest *Case) {
	for _, c := range p.Cases {
		if c.situation != s || c.Result == "" || c.Result == Open || c.Seen.Mute {
			continue
		}
		if c.Expected.reaction().Report == policy.Failure {
			return c
		}
		plainest = cmp.Or(plainest, c)
	}
	return plainest
}

package traffic

import (
	"errors"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/accept"
)

// NeverFail is a verdict that no PDU reaches.
const NeverFail = compat.Rejected + 1

// Checker says what the receivers of some traffic do with it, and whether that is to fail a run.
type Checker struct {
	Router   Router
	Options  compat.Options
	FailOn   compat.Verdict // the least that fails
	Accepted accept.List
	Answers  *Answers // if set, each verdict is held against the answer in the capture

	Summary CheckSummary
	result  Checked
}

// CheckSummary counts the PDUs that have been checked.
type CheckSummary struct {
	Pairs        []*compat.Pair // that were used, in that order
	PDUs         int
	Verdicts     [compat.Rejected + 1]int
	Errors       int // PDUs that could not be read or judged
	Repairable   int // of those misread or rejected
	Open         int
	Contradicted int
	Failed       int
}

// Checked is the verdict on one PDU.
type Checked struct {
	compat.Checked
	Input  PDU
	Hop    *Hop         // nil unless the PDU is of a link
	Pair   *compat.Pair // nil if none could be chosen
	Err    error        // why it could not be read or judged
	Open   bool         // it touches a rename that nobody has confirmed
	Failed bool

	Contradiction *Contradiction // nil unless it is an answer that is one; it is the last of the findings too
}

// Check judges and counts one PDU. The result is valid until the next call. With
// brief set, its findings may have no words.
func (c *Checker) Check(p PDU, brief bool) *Checked {
	result := &c.result
	c.judge(result, p, brief && !c.Accepted.NeedsPaths())
	if c.Answers != nil {
		c.contradict(result, c.Answers.see(result), brief)
	}
	c.Summary.add(result)
	return result
}

// contradict adds a contradiction, which may be nil.
func (c *Checker) contradict(result *Checked, found *Contradiction, brief bool) {
	if found == nil {
		return
	}
	if !brief {
		found.word()
	}
	result.Contradiction = found
	result.Findings = append(result.Findings, found.Finding)
	// With --from and --to, the receiver in the capture need not be the one that is asked about.
	if found.objects && result.Hop != nil && c.FailOn != NeverFail && !c.Accepted.Finding(found.Finding) {
		result.Failed = true
	}
}

// again judges the last PDU once more, this time for its words.
func (c *Checker) again(result *Checked, p PDU) {
	c.judge(result, p, false)
	c.contradict(result, c.result.Contradiction, false)
}

func (c *Checker) judge(result *Checked, p PDU, brief bool) {
	*result = Checked{Input: p, Err: p.Err, Failed: true, Checked: compat.Checked{Findings: result.Findings[:0]}}
	if p.Err != nil {
		return
	}
	route := c.route(p)
	result.Hop = route.Hop
	if known := p.prejudged; known != nil && brief {
		room := result.Findings
		result.Checked = known.result
		result.Pair = known.pair
		result.Err = known.err
		result.Findings = slices.Insert(room, 0, known.result.Findings...)
	} else {
		options := c.Options
		options.Brief = brief
		result.Pair, result.Err = route.check(&result.Checked, p.Data, options)
	}
	if result.Err != nil && isInDoubt(result.Err) {
		result.Findings = route.ownMistakes(p.Data)
	}
	result.Findings = append(result.Findings, EnvelopeFindings(&p.Origin)...)
	if result.Err == nil {
		result.Open = slices.ContainsFunc(result.Findings, c.Accepted.IsOpen)
		result.Failed = c.fails(result.Findings) || result.Open && c.Options.Strict
	} else if _, undecodable := errors.AsType[*core.Error](result.Err); undecodable && !brief {
		result.Err = Explain(result.Err, result.Pair.From(), p.Data)
	}
}

// route keeps to a PDU's first route, since a Router may have learnt more since.
func (c *Checker) route(p PDU) Route {
	if p.prejudged != nil {
		return p.prejudged.route
	}
	return c.Router.Route(p)
}

func (c *Checker) fails(findings []compat.Finding) bool {
	for i := range findings {
		if findings[i].Effect.Verdict() >= c.FailOn && !c.Accepted.Finding(findings[i]) {
			return true
		}
	}
	return false
}

func (s *CheckSummary) add(c *Checked) {
	if !c.Input.isWholeInput() {
		s.PDUs++
	}
	if c.Pair != nil && !slices.Contains(s.Pairs, c.Pair) {
		s.Pairs = append(s.Pairs, c.Pair)
	}
	if c.Failed {
		s.Failed++
	}
	if c.Contradiction != nil {
		s.Contradicted++
	}
	if c.Err != nil {
		s.Errors++
		return
	}
	s.Verdicts[c.Verdict]++
	if c.Open {
		s.Open++
	}
	if c.Repairable && c.Verdict >= compat.Misread {
		s.Repairable++
	}
}

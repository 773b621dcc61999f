package render

import (
	"bytes"
	"encoding/hex"
	"io"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/internal/probe"
)

// This file writes a probe for programs.

type caseRecord struct {
	Kind     string          `json:"kind"`
	Name     string          `json:"name"`
	Clause   string          `json:"clause,omitempty"`
	Result   probe.Result    `json:"result,omitempty"`
	Why      string          `json:"why,omitempty"`
	Sent     string          `json:"sent,omitempty"`
	Verdict  *compat.Verdict `json:"verdict,omitempty"`
	Expected string          `json:"expected,omitempty"`
	Reply    string          `json:"expected_reply,omitempty"`
	Got      string          `json:"got,omitempty"`
	Answer   string          `json:"answer,omitempty"`
	Further  []string        `json:"further_answers,omitempty"`
	Closed   bool            `json:"closed,omitempty"`
	Time     *float64        `json:"time_ms,omitempty"`
}

// newCaseRecord is for a case or a question. One that is only planned has no result.
func newCaseRecord(c *probe.Case) caseRecord {
	r := caseRecord{Kind: "question", Name: c.Name, Sent: hex.EncodeToString(c.Sent)}
	if c.Clause != "" {
		r.Kind = "case"
		r.Clause = c.Clause
		r.Result = c.Result
		r.Why = c.Why
	}
	if c.Clause != "" && c.Sent != nil {
		r.Verdict = &c.Expected.Verdict
		r.Expected = c.Expected.String()
	}
	if c.Clause != "" && c.Expected.Reply != nil {
		r.Reply = hex.EncodeToString(c.Expected.Reply.Data)
	}
	if c.Result == "" || !wasTried(c) {
		return r
	}
	r.Got = c.Seen.String()
	r.Closed = c.Seen.Closed
	r.Time = new(milliseconds(c.Took))
	for i, a := range c.Seen.Answers {
		if i == 0 {
			r.Answer = hex.EncodeToString(a.Data)
		} else {
			r.Further = append(r.Further, hex.EncodeToString(a.Data))
		}
	}
	return r
}

func (o *Output) caseRecords(cases []*probe.Case) {
	for _, c := range cases {
		_ = o.Records.Write(newCaseRecord(c)) // the last write has any error
	}
}

type caseCounts struct {
	Kind       string       `json:"kind"`
	Conclusion probe.Result `json:"conclusion"`
	Release    string       `json:"release"`
	Pass       int          `json:"pass"`
	Fail       int          `json:"fail"`
	Open       int          `json:"open"`
}

func countsOf(v *schema.Version, conclusion probe.Result, cases []*probe.Case) caseCounts {
	return caseCounts{"summary", conclusion, v.String(), probe.Count(cases, probe.Pass), probe.Count(cases, probe.Fail), probe.Count(cases, probe.Open)}
}

type probeClue struct {
	Message string   `json:"message"`
	Against []string `json:"against"`
	Hint    bool     `json:"hint,omitempty"`
}

type probeSummary struct {
	caseCounts
	Releases   []string                             `json:"releases"`
	Possible   []string                             `json:"possible"`
	Evidence   []probeClue                          `json:"evidence,omitempty"`
	Questions  []caseRecord                         `json:"questions,omitempty"`
	Apart      []string                             `json:"would_tell_apart,omitempty"`
	Departures map[policy.Situation]policy.Reaction `json:"departures"`
	NotTried   []string                             `json:"not_tried"`
	Unstopped  []uint16                             `json:"not_stopped,omitempty"`
	PDUs       int                                  `json:"pdus"`
	Error      string                               `json:"error,omitempty"`
}

func (o *Output) probeRecords(p *probe.Outcome) error {
	o.caseRecords(p.Cases)
	s := probeSummary{
		caseCounts: countsOf(p.Version, p.Conclusion(), p.Cases),
		Releases:   append([]string{}, phrase.Names(p.Finding.Likely)...),
		Possible:   append([]string{}, phrase.Names(p.Finding.Possible)...),
		Apart:      p.Finding.Apart, Departures: p.Behaviour.Departures, NotTried: p.NotTried, PDUs: p.PDUs,
	}
	for _, c := range p.Finding.Evidence {
		s.Evidence = append(s.Evidence, probeClue{c.Words, phrase.Names(c.Against), c.Hint})
	}
	for _, c := range p.Asked {
		s.Questions = append(s.Questions, newCaseRecord(c))
	}
	for _, serial := range p.Unstopped {
		s.Unstopped = append(s.Unstopped, uint16(serial))
	}
	if p.Cut != nil {
		s.Error = p.Cut.Error()
	}
	return o.Records.Write(s)
}

func (o *Output) cbcRecords(p *probe.CBCOutcome) error {
	type faultRecord struct {
		findingRecord
		Requests int `json:"requests"`
	}
	o.caseRecords(p.Cases)
	faults := []faultRecord{}
	for _, f := range p.Faults {
		faults = append(faults, faultRecord{findingRecords([]compat.Finding{f.Finding}, nil)[0], f.Requests})
	}
	return o.Records.Write(struct {
		caseCounts
		Requests int           `json:"requests"`
		Faults   []faultRecord `json:"request_faults"`
	}{countsOf(p.Version, p.Conclusion(), p.Cases), p.Requests, faults})
}

// Planned lists all that a probe may send. As text, it is input for the other commands.
func (o *Output) Planned(p *probe.Plan) error {
	var err error
	for _, c := range append(p.Cases[:len(p.Cases):len(p.Cases)], p.Questions...) {
		steps := []caseRecord{newCaseRecord(c)}
		if stop := p.Stops(c); stop != nil {
			steps = append(steps, caseRecord{Kind: "stop", Name: "of that", Sent: hex.EncodeToString(stop)})
		}
		for _, step := range steps {
			if o.Format == FormatJSON {
				err = o.Records.Write(step)
			} else {
				_, err = io.WriteString(o.Results, "# "+Escape(strings.TrimSpace(step.Kind+" "+step.Clause)+": "+step.Name)+"\n"+step.Sent+"\n")
			}
		}
	}
	o.Notef("nothing was sent. A run sends these %s, each followed by a sound one of them, and those of the %s that split the versions",
		phrase.Count(len(p.Cases), "case"), phrase.Count(len(p.Questions), "question"))
	return err
}

// probeJUnit has what is open, or was not tried, as skipped cases.
func (o *Output) probeJUnit(v *schema.Version, cases []*probe.Case, notTried []string) error {
	j := newJUnit(new(memoryScratch))
	j.suite = "sabpcompat probe"
	for _, words := range notTried {
		cases = append(cases, &probe.Case{Name: "not tried: " + words, Result: probe.Open, Why: words})
	}
	for _, c := range cases {
		test := junitCase{Name: Escape(c.Name), Class: Escape(strings.TrimSpace(phrase.Version(v) + " " + c.Clause))}
		var details strings.Builder
		for _, fact := range caseFacts(c) {
			details.WriteString(Escape(fact) + "\n")
		}
		j.tests++
		switch c.Result {
		case probe.Fail:
			j.failures++
			test.Failure = &junitProblem{Escape(c.Why), string(probe.Fail), details.String()}
		case probe.Open:
			j.skipped++
			test.Skipped = &junitSkip{Escape(c.Why)}
		default:
			test.Output = details.String()
		}
		if err := j.encoder.Encode(test); err != nil {
			return err
		}
	}
	return j.finish(o.Results, nil)
}

// memoryScratch is read once, from its start.
type memoryScratch struct{ bytes.Buffer }

func (*memoryScratch) Seek(int64, int) (int64, error) { return 0, nil }

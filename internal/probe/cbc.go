package probe

import (
	"slices"
	"sync"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/forge"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// This file is the other end of a probe: a stand-in that gives a CBC odd answers and indications.

// oddity is a fault of the answer to a request or, if it has a message, of a PDU that follows the answer.
type oddity struct {
	fault
	message *forge.Message
}

// RequestFault is a kind of fault in the CBC's own requests.
type RequestFault struct {
	compat.Finding
	Requests int
	First    int // the number of that among the requests
}

// OfCBC is a probe of a CBC. It is safe for concurrent use.
type OfCBC struct {
	Version *schema.Version
	// Done is closed once every case has had a request.
	Done chan struct{}

	mu       sync.Mutex
	waiting  []oddity
	cases    []*Case
	sentAt   map[*Case]time.Time
	requests int
	faults   []*RequestFault
	began    time.Time
	source   string
}

// NewOfCBC derives the cases from a version's schema.
func NewOfCBC(v *schema.Version) *OfCBC {
	p := &OfCBC{Version: v, Done: make(chan struct{}), sentAt: map[*Case]time.Time{}, began: time.Now()}
	filler := forge.Filler{Protocol: v.Protocol()}
	var answer, indication *forge.Message
	for _, procedure := range v.Procedures() {
		byCBC, _ := v.Protocol().Starts(procedure)
		if m := forge.Empty(v, core.Header{Kind: schema.Successful, Code: procedure.Code}); answer == nil && m != nil && filler.Complete(m) {
			answer = m
		}
		// One indication is enough. In SABP it is a Restart, which names only an area of the test PLMN.
		if m := filled(filler, v, procedure); indication == nil && !byCBC && m != nil {
			indication = m
		}
	}
	if answer == nil {
		close(p.Done)
		return p
	}
	for _, f := range faultsOf(answer, func(schema.Meaning) bool { return false }) {
		p.wait(f, answer, false)
	}
	p.wait(fault{"no last IE", onMissingIEs, "", withoutLast}, answer, false)
	for _, f := range procedureFaults(v) {
		body := answer.Clone()
		body.Kind = schema.Initiating
		p.wait(f, body, true)
	}
	if indication != nil {
		for _, f := range faultsOf(indication, func(m schema.Meaning) bool { return m.Role != schema.RoleSerialNumber }) {
			if f.clause == onUnknownIEs || f.clause == onMissingIEs || f.clause == onOrder {
				p.wait(f, indication, true)
			}
		}
	}
	for _, f := range errorFaults {
		p.wait(f, errorIndication(v), true)
	}
	return p
}

// withoutLast leaves out the last mandatory IE, by which no answer is paired with its request.
func withoutLast(m *forge.Message) []byte {
	for at, ie := range slices.Backward(m.Containers[0]) {
		if member, _ := m.Member(0, ie.ID); member.Presence == schema.Mandatory {
			m.Containers[0] = slices.Delete(m.Containers[0], at, at+1)
			return m.Bytes()
		}
	}
	return nil
}

// wait adds a case, if a message like m can have its fault.
func (p *OfCBC) wait(f fault, m *forge.Message, follows bool) {
	switch {
	case m == nil || f.apply(m.Clone()) == nil:
	case follows:
		p.waiting = append(p.waiting, oddity{f, m})
	default:
		p.waiting = append(p.waiting, oddity{fault: f})
	}
}

// Cases returns how many requests it takes to try them all.
func (p *OfCBC) Cases() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.waiting) + len(p.cases)
}

// Meddle is for [node.Server].
func (p *OfCBC) Meddle(from capture.Origin, data []byte, e *node.Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.source = from.Src.Addr().String()
	if e.Part != traffic.Request {
		p.hear(readAnswer(p.Version, data))
		return
	}
	p.requests++
	p.noteFaults(&from, data)
	if !e.Acted || len(e.Replies) == 0 {
		return // its own fault has an answer already
	}
	answer := forge.Parse(p.Version, e.Replies[0])
	for i, o := range p.waiting {
		if c := p.apply(o, answer, e); c != nil {
			p.cases = append(p.cases, c)
			p.sentAt[c] = time.Now()
			if p.waiting = slices.Delete(p.waiting, i, i+1); len(p.waiting) == 0 {
				close(p.Done)
			}
			return
		}
	}
}

// apply changes the replies to a request. It returns nil if this answer cannot have the fault.
func (p *OfCBC) apply(o oddity, answer *forge.Message, e *node.Event) *Case {
	m := o.message
	if m == nil {
		m = answer
	}
	if m == nil {
		return nil
	}
	data := o.apply(m.Clone())
	if data == nil {
		return nil
	}
	if o.message == nil {
		e.Replies[0] = data
	} else {
		e.Replies = append(e.Replies, data)
	}
	name := m.Type.Name() + ": " + o.name
	if o.clause == onProcedureCode {
		name = o.name
	}
	return &Case{Name: name, Clause: o.clause.in(p.Version.Protocol()), Sent: data, Expected: expect(p.Version, nil, data), situation: o.situation, errand: noErrand}
}

// hear gives what a CBC sends back to the latest case that it can be about.
func (p *OfCBC) hear(a *Answer) {
	const recent = 4 // a CBC may send some requests before it reads their answers
	if len(p.cases) == 0 {
		return
	}
	owner := p.cases[len(p.cases)-1]
	for _, c := range slices.Backward(p.cases[max(len(p.cases)-recent, 0):]) {
		named := readAnswer(p.Version, c.Sent)
		isNamed := a.Serial != traffic.Absent && a.Serial == named.Serial && a.Serial != readAnswer(p.Version, owner.Sent).Serial
		if len(c.Seen.Answers) == 0 && (isNamed || (a.Procedure == int32(c.Sent[1]) && a.Procedure != int32(owner.Sent[1]))) {
			owner = c
			break
		}
	}
	if len(owner.Seen.Answers) == 0 {
		owner.Took = time.Since(p.sentAt[owner])
	}
	const most = 8
	owner.Seen.Answers = append(owner.Seen.Answers[:min(len(owner.Seen.Answers), most)], a)
}

func (p *OfCBC) noteFaults(from *capture.Origin, data []byte) {
	const most = 100
	checked, _ := compat.Check(data, p.Version, p.Version, compat.Options{}) // a finding tells of any error
	for _, f := range append(checked.Findings, traffic.EnvelopeFindings(from)...) {
		at := slices.IndexFunc(p.faults, func(known *RequestFault) bool { return traffic.KindOf(&known.Finding) == traffic.KindOf(&f) })
		switch {
		case at >= 0:
			p.faults[at].Requests++
		case len(p.faults) < most:
			p.faults = append(p.faults, &RequestFault{f, 1, p.requests})
		}
	}
}

// CBCOutcome is what a probe of a CBC has found.
type CBCOutcome struct {
	Version  *schema.Version
	CBC      string // its address, or "" if none has connected
	Began    time.Time
	Requests int
	Cases    []*Case
	Faults   []*RequestFault
}

// Finish judges the cases. Those for which no request has come are open.
func (p *OfCBC) Finish() *CBCOutcome {
	p.mu.Lock()
	defer p.mu.Unlock()
	o := &CBCOutcome{Version: p.Version, CBC: p.source, Began: p.began, Requests: p.requests, Cases: p.cases, Faults: p.faults}
	judge := &Plan{kit: kit{Setup: Setup{Version: p.Version}}}
	for _, c := range p.cases {
		got := judge.reactionOf(c)
		isAnswer := c.Sent[0] != 0
		switch flaw := c.Seen.flawOf(p.Version, nil); {
		case flaw != "":
			c.end(Fail, flaw)
		case c.situation == policy.LeftOver && got.Report == policy.ErrorIndication:
			c.end(Pass, "the CBC decodes strictly, as it may")
		case isAnswer && c.Expected.Reply == nil && !c.Expected.Acts:
			c.end(Open, "the CBC must take its request as failed, which only its own log shows")
		case isAnswer && c.Expected.Reply == nil && got.Report == policy.None:
			c.end(Open, "the CBC rightly sends nothing; that it has taken the answer, only its own log shows")
		default:
			judge.compare(c, got)
		}
	}
	for _, untried := range p.waiting {
		c := &Case{Name: untried.name, Clause: untried.clause.in(p.Version.Protocol())}
		c.end(Open, "not tried: the CBC sent too few requests")
		o.Cases = append(o.Cases, c)
	}
	return o
}

// Conclusion is fail if a case fails, or a request would be misread or rejected.
func (o *CBCOutcome) Conclusion() Result {
	breaks := func(f *RequestFault) bool { return f.Effect.Breaking() }
	switch {
	case Count(o.Cases, Fail) > 0, slices.ContainsFunc(o.Faults, breaks):
		return Fail
	case Count(o.Cases, Open) > 0, len(o.Faults) > 0, len(o.Cases) == 0:
		return Open
	}
	return Pass
}

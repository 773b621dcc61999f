package probe

import (
	"fmt"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/forge"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// Result is how a case has ended. Its value is stable.
type Result string

// The results.
const (
	Pass Result = "pass"
	Fail Result = "fail"
	Open Result = "open" // the answer shows neither
)

// Case is one PDU, and what has come of it.
type Case struct {
	Name     string
	Clause   string // "" for a question about the version
	Sent     []byte
	Expected Expectation

	Seen   Observation
	Took   time.Duration // until its first answer, or else how long that was waited for
	Result Result        // "" until it has been tried
	Why    string        // may be empty for a pass

	situation policy.Situation
	errand    errand
	serial    cbs.SerialNumber
	isSound   bool
	isHint    bool // a node may answer this question in ways that say nothing of its version
	isControl bool // it is asked to see whether that is so
}

// Plan is all that a probe may send.
type Plan struct {
	kit
	Cases []*Case
	// Questions are asked only as far as they split the versions that remain.
	Questions []*Case
	// NotTried says what of the specification no case covers, and why.
	NotTried []string
}

func headerOf(p schema.Procedure) core.Header {
	return core.Header{Kind: schema.Initiating, Code: p.Code, Criticality: p.Criticality}
}

// NewPlan derives the cases from the version's schema.
func NewPlan(s Setup) (*Plan, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	p := &Plan{kit: kit{Setup: s}}
	for _, e := range p.errands() {
		p.addRequest(e)
	}
	p.addOthers()
	p.addQuestions()
	p.noteGaps()
	return p, nil
}

// newCase returns nil for a PDU that could not be made, or must not be sent.
func (p *Plan) newCase(name string, data []byte, e errand, serial cbs.SerialNumber) *Case {
	if data == nil {
		return nil
	}
	if err := p.guard(data); err != nil {
		p.NotTried = append(p.NotTried, fmt.Sprintf("%s: %v.", name, err))
		return nil
	}
	return &Case{Name: name, Sent: data, Expected: expect(p.Version, nil, data), errand: e, serial: serial}
}

func (p *Plan) add(name string, f fault, m *forge.Message, e errand, serial cbs.SerialNumber) *Case {
	c := p.newCase(name, f.apply(m), e, serial)
	if c != nil {
		c.Clause = f.clause.in(p.Version.Protocol())
		c.situation = f.situation
		p.Cases = append(p.Cases, c)
	}
	return c
}

var sound = fault{"sound", onSoundMessages, "", (*forge.Message).Bytes}

func (p *Plan) addRequest(e errand) {
	first := p.request(p.Version, e, 0)
	if first == nil {
		return
	}
	// A stop or a start keeps all that confines it.
	mayLack := func(m schema.Meaning) bool {
		return e < stop || (e == stop && m.Role == schema.RoleSerialNumber) || m.Role == schema.RoleRepetitionPeriod
	}
	for i, f := range append([]fault{sound}, faultsOf(first, mayLack)...) {
		serial := p.serial()
		c := p.add(first.Type.Name()+": "+f.name, f, p.request(p.Version, e, serial), e, serial)
		if c == nil && i == 0 {
			return // nothing made from it would be safe, or could be judged
		}
		if i == 0 {
			c.isSound = true
		}
		if i == 0 && p.isForUnknownMessage(c) {
			c.Name = first.Type.Name() + ": sound, for a message that there is not"
			c.Clause = onLogicalErrors.in(p.Version.Protocol())
		}
	}
}

// isForUnknownMessage reports whether a sound request must fail, as an RNC knows what it broadcasts. An MME does not.
func (p *Plan) isForUnknownMessage(c *Case) bool {
	return c.isSound && p.Version.Protocol() == schema.SABP && (c.errand == askStatus || c.errand == stop)
}

// addOthers adds the cases that are no requests. Their body is that of the most harmless one.
func (p *Plan) addOthers() {
	body := func() *forge.Message {
		for _, v := range []*schema.Version{p.Version, formatsOf(p.Version.Protocol())[0][0]} {
			for e := range start {
				if m := p.request(v, e, p.serial()); m != nil {
					return m
				}
			}
		}
		return nil // the newest version has a stop
	}
	for _, f := range append(procedureFaults(p.Version), unknownType) {
		p.add(f.name, f, body(), noErrand, 0)
	}
	for _, f := range errorFaults {
		if m := errorIndication(p.Version); m != nil {
			p.add(m.Type.Name()+": "+f.name, f, m, noErrand, 0)
		}
	}
}

// soundCase returns the case of the sound request for an errand, or nil.
func (p *Plan) soundCase(e errand) *Case {
	for _, c := range p.Cases {
		if c.isSound && c.errand == e {
			return c
		}
	}
	return nil
}

func (p *Plan) noteGaps() {
	note := func(isGap bool, words string) {
		if isGap {
			p.NotTried = append(p.NotTried, words)
		}
	}
	has := map[policy.Situation]bool{}
	hasSound := false
	for _, c := range p.Cases {
		has[c.situation] = true
		hasSound = hasSound || c.isSound
	}
	note(!hasSound, "Any fault of a request: this version has none but Write-Replace. Without a sound request, "+
		"silence cannot be told from a dead node. It needs --with-warnings.")
	note(hasSound && !p.WithWarnings, "Write-Replace, and so the encoding of the content: it needs --with-warnings.")
	note(hasSound && !has[policy.IEUndecodable], "An IE of criticality ignore that does not decode: these requests have none.")
	note(hasSound && !has[policy.IEMissingIgnore] && !has[policy.IEMissingNotify],
		"A missing IE of criticality ignore or notify: these requests require none.")
	note(true, "An unknown IE within another, whose place the diagnostics must give (annex A of TS 25.419).")
	note(true, "A value beyond its logical range, or a conditional IE against its condition: ASN.1 shows neither.")
	note(true, "Faulty responses and indications: they go to a CBC, which simulate --probe tests.")
}

// Expectation is what check says that a receiver does with a PDU.
type Expectation struct {
	Verdict compat.Verdict
	Acts    bool
	// Reply is what it sends instead of, or beside, a normal answer. Notice is the diagnostics in that. Either may be nil.
	Reply, Notice *Answer
	IsAnswered    bool // it is a request that gets a normal answer
}

// expect is for a receiver of one version, and of a behaviour that may be nil.
func expect(v *schema.Version, b *policy.Behaviour, data []byte) Expectation {
	pair, _ := compat.NewPair(v, v) // a version always pairs with itself
	var read core.PDU
	received := pair.With(b).Receive(&read, data)
	e := Expectation{Acts: received.Acts}
	for _, f := range received.Findings {
		e.Verdict = max(e.Verdict, f.Effect.Verdict())
	}
	procedure, _ := v.Procedure(read.Header().Code)
	e.IsAnswered = e.Acts && read.Header().Kind == schema.Initiating && procedure.Answered()
	if received.Reply != nil {
		e.Reply = readAnswer(v, received.Reply.Data)
	}
	if received.Notice != nil {
		e.Notice = readAnswer(v, received.Notice.Data)
	}
	return e
}

func (e Expectation) isSilent() bool { return !e.IsAnswered && e.Reply == nil }

func (e Expectation) String() string {
	switch {
	case e.Reply != nil:
		return e.Reply.String()
	case e.Notice != nil:
		return "a normal answer" + e.Notice.diagnosticsWords()
	case e.IsAnswered:
		return "a normal answer"
	}
	return "no answer"
}

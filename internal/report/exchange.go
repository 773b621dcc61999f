package report

import (
	"net/netip"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

const (
	// window is how many later requests may pass before one is given up as unanswered.
	window = 30_000
	// maxHeld bounds the octets of the requests that wait. Beyond it they wait without them.
	maxHeld = 8 << 20
	// grace is how long before the capture's end a request must lie for its silence to mean something.
	grace          = 5 * time.Second
	maxIndications = 16
)

// Exchange is a request and what came of it, or a PDU that stands alone.
type Exchange struct {
	traffic.Subject
	Hop         *traffic.Hop
	Src, Dst    netip.AddrPort
	Request     Seen
	Answer      *Seen
	Indications []int // the indexes of those that report on it

	Result      traffic.Result // "" for a PDU that is no request
	Causes      []string
	FailedAreas int
	CutOff      bool // it has no answer, but the capture ends too soon to tell
	Guessed     bool // its Error-Indication could be for another request

	Verdict     *compat.Verdict // nil if the versions do not settle it
	Receiver    *schema.Version // of that verdict
	Disagrees   bool            // the answer contradicts the verdict
	ExplainedBy []*schema.Version

	waiting  *traffic.Waiting[*Exchange] // nil once it is settled
	warning  *Warning
	content  uint64 // a digest of all but its serial number
	objects  bool   // the answer says that the request was not understood
	lingers  bool   // it has asked for an indication, which has not come
	requests int    // how many areas it names
}

// Latency returns the time to the answer. It reports false if there is none, or the input has no times.
func (e *Exchange) Latency() (time.Duration, bool) {
	if e.Answer == nil || e.Answer.Time.IsZero() {
		return 0, false
	}
	return e.Answer.Time.Sub(e.Request.Time), true
}

// Trouble reports whether anything is wrong with an exchange.
func (e *Exchange) Trouble() bool {
	breaks := e.Verdict != nil && *e.Verdict >= compat.Misread
	return breaks || e.Disagrees || e.FailedAreas > 0 || e.Result != "" && e.Result != traffic.Complete
}

// link is the requests of one direction.
type link struct {
	pending      traffic.Pending[*Exchange]
	lingering    map[traffic.Subject]*Exchange
	ports        [2]uint16 // of the latest request
	lastAnswered int       // the index of the latest request that has got an answer
}

func (r *Report) ask(p traffic.PDU, hop *traffic.Hop, seen Seen, ref traffic.Reference, c *traffic.Checked, verdict *compat.Verdict) {
	l := r.links[hop]
	if l == nil {
		l = &link{lingering: map[traffic.Subject]*Exchange{}}
		l.pending.Suspect = func(e *Exchange) bool { return e.Verdict != nil && *e.Verdict == compat.Rejected }
		r.links[hop] = l
	}
	l.ports = [2]uint16{p.Src.Port(), p.Dst.Port()}
	e := &Exchange{Subject: ref.Subject, Hop: hop, Src: p.Src, Dst: p.Dst, Request: seen, Verdict: verdict}
	e.Request.Data = nil
	if r.heldBytes+len(seen.Data) <= maxHeld {
		e.Request = seen.kept()
		r.heldBytes += len(seen.Data)
	}
	if c.Pair != nil {
		e.Receiver = c.Pair.To()
	}
	e.content = contentOf(&r.pdu, ref)
	e.requests = r.pdu.Find(schema.RoleScope).Len()
	if e.lingers = traffic.AsksForIndication(&r.pdu); e.lingers {
		l.lingering[aboutWarning(e.Subject)] = e
	}
	e.waiting = l.pending.Add(ref, p.Time, e)
	r.follow(e, &r.pdu, false)
	r.Requests++
	r.queue = append(r.queue, e)
}

// aboutWarning leaves out the procedure, since an indication has one of its own.
func aboutWarning(s traffic.Subject) traffic.Subject {
	s.Procedure = traffic.Absent
	return s
}

// linkAnswered returns the link whose requests a PDU may answer, or nil. A multi-homed
// node may answer from an address to which nothing was sent, but on the same ports.
func (r *Report) linkAnswered(p traffic.PDU, hop *traffic.Hop) *link {
	if l := r.links[hop.Back]; l != nil || !hop.From.Protocol.Profile().SCTP {
		return l
	}
	var found *link
	for asked, l := range r.links {
		if l.ports != [2]uint16{p.Dst.Port(), p.Src.Port()} || asked.From.Side != hop.To.Side || l.pending.Len() == 0 {
			continue
		}
		if found != nil {
			return nil
		}
		found = l
	}
	return found
}

// hear takes a PDU that is no request.
func (r *Report) hear(p traffic.PDU, hop *traffic.Hop, seen Seen, ref traffic.Reference, verdict *compat.Verdict) {
	if ref.Part == traffic.ErrorIndication {
		r.Errors++
	}
	l := r.linkAnswered(p, hop)
	if l != nil {
		if w, guessed := l.pending.Answer(ref, p.Time); w != nil {
			l.lastAnswered = max(l.lastAnswered, w.Value.Request.Index)
			w.Value.Guessed = guessed
			r.answer(w.Value, seen, ref.Result)
			return
		}
		if e := l.lingering[aboutWarning(ref.Subject)]; e != nil && ref.Part == traffic.Indication {
			e.lingers = false
			e.Indications = append(e.Indications[:min(len(e.Indications), maxIndications-1)], seen.Index)
		}
	}
	alone := &Exchange{Subject: ref.Subject, Hop: hop, Src: p.Src, Dst: p.Dst, Request: seen, Verdict: verdict}
	alone.Causes, alone.FailedAreas = causesOf(&r.pdu, 0)
	if ref.Part == traffic.Response {
		r.Strays++
		if ref.Result == traffic.Failed {
			r.Failed++
		}
	}
	r.indicate(hop.Back, &r.pdu, seen)
	r.group(alone)
}

func (r *Report) answer(e *Exchange, seen Seen, result traffic.Result) {
	e.Answer = &seen
	e.Result = result
	e.Causes, e.FailedAreas = causesOf(&r.pdu, e.requests)
	e.objects = objects(e, seen.Version.Protocol().Profile().Refusal)
	switch {
	case result == traffic.Complete && e.FailedAreas == 0:
		r.Complete++
	case result != traffic.Errored:
		r.Failed++
	}
	if e.Verdict != nil {
		// A failure for any other cause says nothing of how the request was read.
		rejected := *e.Verdict == compat.Rejected
		e.Disagrees = rejected && result == traffic.Complete || !rejected && e.objects
	}
	if e.Disagrees {
		r.Disagreeing++
		e.ExplainedBy = explain(e)
	}
	r.settle(e, &r.pdu)
	e.Answer.Data = nil
	e.lingers = e.lingers && result == traffic.Complete
}

// objects reports whether an answer says that its request was not understood.
func objects(e *Exchange, causes schema.Refusal) bool {
	ofSyntax := []string{causes.Undecodable, causes.Reject, causes.Misbuilt, causes.Missing, causes.UnknownIE, causes.UnknownMessage}
	isOfSyntax := func(cause string) bool { return slices.Contains(ofSyntax, cause) }
	return slices.ContainsFunc(e.Causes, isOfSyntax) || e.Result == traffic.Errored && len(e.Causes) == 0
}

// causesOf returns the causes in an answer, and how many areas have failed. asked is how many its request named.
func causesOf(answer *core.PDU, asked int) (causes []string, failed int) {
	add := func(cause core.Value) {
		if name := traffic.CauseName(cause, answer.Version().Protocol()); !slices.Contains(causes, name) {
			causes = append(causes, name)
		}
	}
	failures := answer.Find(schema.RoleFailureList)
	for _, entry := range failures.All() {
		add(entry.At(1))
	}
	cause := answer.Find(schema.RoleCause)
	if cause.Exists() {
		add(cause)
	}
	if !cause.Exists() || answer.Header().Kind == schema.Initiating {
		return causes, failures.Len()
	}
	if causes[0] != answer.Version().Protocol().Profile().Refusal.Accepted {
		return causes, asked
	}
	if failed = answer.Get("Unknown-Tracking-Area-List").Len() + answer.Get("Unknown-5GS-Tracking-Area-List").Len(); failed > 0 {
		return []string{unknownArea}, failed
	}
	return nil, 0
}

const unknownArea = "tracking-area-not-valid"

// settle counts an exchange whose fate is known. answer is nil if there is none.
func (r *Report) settle(e *Exchange, answer *core.PDU) {
	e.waiting = nil
	r.conclude(e, answer)
	r.group(e)
	r.heldBytes -= len(e.Request.Data)
	e.Request.Data = nil
}

// flush emits the exchanges that are over, and gives up on the oldest until no more than keep are left.
func (r *Report) flush(keep int) error {
	for len(r.queue) > 0 {
		e := r.queue[0]
		if len(r.queue) <= keep && (e.waiting != nil || e.lingers) {
			break
		}
		r.queue[0] = nil
		r.queue = r.queue[1:]
		l := r.links[e.Hop]
		if e.waiting != nil {
			l.pending.Remove(e.waiting)
			r.giveUp(e, keep == 0 && l.lastAnswered < e.Request.Index)
		}
		if len(l.lingering) > 0 && l.lingering[aboutWarning(e.Subject)] == e {
			delete(l.lingering, aboutWarning(e.Subject))
		}
		if r.Emit == nil {
			continue
		}
		if err := r.Emit(e); err != nil {
			return err
		}
	}
	return nil
}

// giveUp settles a request as unanswered. mayFollow says that nothing shows the node to have gone past it.
func (r *Report) giveUp(e *Exchange, mayFollow bool) {
	e.Result = traffic.Unanswered
	e.CutOff = mayFollow && r.Last.Sub(e.Request.Time) < grace
	r.Unanswered++
	if e.CutOff {
		r.CutOff++
	}
	r.settle(e, nil)
}

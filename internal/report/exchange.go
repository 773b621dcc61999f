package report

import (
	"bytes"
	"net/netip"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/mast"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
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
	Part        traffic.Part
	Hop         *traffic.Hop
	Src, Dst    netip.AddrPort
	Request     Seen
	Answer      *Seen
	Indications []int // the indexes of those that report on it

	Result      traffic.Result // "" for a PDU that is no request
	Causes      []string
	FailedAreas int
	CutOff      bool // it has no answer, but the capture ends too soon to tell
	ByProxy     bool // the proxy has refused it, so that no node has seen it
	Guessed     bool // its Error-Indication could be for another request

	PPID           capture.PPID // unknown, unless it is not that of the protocol
	DroppedForPPID bool         // that is the likely cause of the node's silence

	Verdict     *compat.Verdict // nil if the versions do not settle it
	Receiver    *schema.Version // of that verdict
	Disagrees   bool            // the answer contradicts the verdict
	ExplainedBy []*schema.Version

	link     *link
	call     *mast.Call                  // if it is to a base station
	passed   *mast.Order                 // if it is to an MME whose base stations may be in the input
	waiting  *traffic.Waiting[*Exchange] // nil once it is settled
	order    *warning.Order              // nil if it is about no warning
	text     *Text                       // of a start, while it waits
	blame    *blame                      // an Error-Indication that is held back
	content  uint64                      // a digest of all but its serial number
	objects  bool                        // the answer says that the request was not understood
	lingers  bool                        // it has asked for an indication, which has not come
	requests int                         // how many areas it names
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

func (e *Exchange) isMisread() bool { return e.Verdict != nil && *e.Verdict == compat.Misread }

// ask takes the request in hand. isWhole says that all of it has been decoded.
func (r *Report) ask(p traffic.PDU, e *Exchange, ref traffic.Reference, c *traffic.Checked, isWhole bool) {
	l := r.links.asked(p, e.Hop)
	e.link = l
	e.Request = r.hold(e.Request)
	if c.Pair != nil {
		e.Receiver = c.Pair.To()
	}
	if p.HasOtherPPID() {
		e.PPID = p.PPID
	}
	e.content = contentOf(&r.pdu, ref)
	e.requests = r.pdu.Find(schema.RoleScope).Len()
	e.waiting = l.pending.Add(ref, p.Time, e)
	if isWhole {
		r.follow(p, e)
	}
	if given := r.heldBack.see(e); given != nil {
		r.compare(given, e)
	}
	if e.lingers = e.order != nil && e.order.WantsIndication; e.lingers {
		if l.lingering == nil {
			l.lingering = map[traffic.Subject]*Exchange{}
		}
		l.lingering[aboutWarning(e.Subject)] = e
	}
	r.Requests++
	r.queue = append(r.queue, e)
}

// aboutWarning leaves out the procedure, since an indication has one of its own.
func aboutWarning(s traffic.Subject) traffic.Subject {
	s.Procedure = traffic.Absent
	return s
}

// hear takes a PDU that is no request.
func (r *Report) hear(p traffic.PDU, alone *Exchange, ref traffic.Reference) {
	seen := alone.Request
	if ref.Part == traffic.ErrorIndication {
		r.Errors++
	}
	sender := alone.Hop.From
	if l := r.links.answered(p, alone.Hop); l != nil {
		if r.pair(l, alone, ref) {
			return
		}
		if e := l.lingering[aboutWarning(ref.Subject)]; e != nil && ref.Part == traffic.Indication {
			sender = e.Hop.To // whichever of its addresses this is from
			e.lingers = false
			e.Indications = append(e.Indications[:min(len(e.Indications), maxIndications-1)], seen.Index)
		}
	}
	event := warning.AnswerOf(&r.pdu)
	alone.Causes, alone.FailedAreas = traffic.CausesOf(&r.pdu, event, 0)
	if ref.Part == traffic.Response {
		r.Strays++
		if ref.Result == traffic.Failed || alone.FailedAreas > 0 || event.ListsNoCell() {
			r.Failed++
		}
	}
	r.indicate(p, sender, seen)
	r.group(alone)
}

// reply is what a PDU says of the request that it answers.
type reply struct {
	Seen
	result  traffic.Result
	event   *warning.Answer
	causes  []string
	failed  int  // areas
	guessed bool // it could be for another request
}

// pair gives the PDU in hand to the request that it answers, and reports whether there is one.
func (r *Report) pair(l *link, alone *Exchange, ref traffic.Reference) bool {
	seen := alone.Request
	var e *Exchange
	var guessed bool
	if b := l.acquitted(ref); b != nil {
		r.acquit(b)
		e = b.of
	} else if w, isGuess := l.pending.Answer(ref, seen.Time); w != nil {
		e = w.Value
		guessed = isGuess
	} else {
		return false
	}
	l.lastAnswered = max(l.lastAnswered, e.Request.order)
	l.takesOtherPPID = l.takesOtherPPID || e.PPID.IsKnown
	r.links.settled(l)
	got := reply{Seen: seen, result: ref.Result, event: r.readAnswer(seen), guessed: guessed}
	got.causes, got.failed = traffic.CausesOf(&r.pdu, got.event, e.requests)
	if got.event.ListsNoCell() {
		got.result = traffic.Failed
	}
	// All base stations may have the same ports, so that an answer from elsewhere may be another's.
	got.guessed = got.guessed || (e.call != nil && alone.Hop.From != e.Hop.To)
	if ref.Part == traffic.ErrorIndication {
		got.Seen = r.hold(seen)
		alone.Request = got.Seen
		alone.Causes = got.causes
		r.blame(l, &blame{reply: got, of: e, alone: alone})
		return true
	}
	r.answer(e, got)
	return true
}

// hold keeps the octets of a PDU, if there is room.
func (r *Report) hold(seen Seen) Seen {
	if r.heldBytes+len(seen.Data) > maxHeld {
		seen.Data = nil
		return seen
	}
	r.heldBytes += len(seen.Data)
	return seen.kept()
}

func (r *Report) answer(e *Exchange, got reply) {
	seen, result := got.Seen, got.result
	e.Answer = &seen
	e.Result = result
	e.Guessed = got.guessed
	e.Causes = got.causes
	e.FailedAreas = got.failed
	if e.Hop.To.IsProxy && r.heldBack.release(e) && result != traffic.Complete {
		e.ByProxy = true
		r.Refused++
	}
	e.objects = traffic.Objects(result, e.Causes, seen.Version.Protocol())
	switch {
	case result == traffic.Complete && e.FailedAreas == 0:
		r.Complete++
	case e.call != nil && got.event.ListsNoCell(): // it counts once it is known to have been meant for some cell
	case result != traffic.Errored:
		r.Failed++
	}
	// The proxy answers for itself, or for a node that is judged on the other leg.
	if e.Verdict != nil && !e.Hop.To.IsProxy {
		e.Disagrees = traffic.Contradicts(*e.Verdict, result, e.objects)
	}
	if e.Disagrees {
		r.Disagreeing++
		e.ExplainedBy = explain(e)
		if !e.objects {
			r.Overruled++
		}
	}
	r.settle(e, got.event)
	e.Answer.Data = nil
	e.lingers = e.lingers && result == traffic.Complete
}

// readAnswer reads the answer in hand, unless it is just like the one before.
func (r *Report) readAnswer(seen Seen) *warning.Answer {
	if r.lastAnswer.Version != seen.Version || !bytes.Equal(r.lastAnswer.Data, seen.Data) {
		r.lastAnswer = Seen{Version: seen.Version, Data: append(r.lastAnswer.Data[:0], seen.Data...)}
		r.lastAnswered = warning.AnswerOf(&r.pdu)
	}
	return r.lastAnswered
}

// settle counts an exchange whose fate is known. answer is nil if there is none.
func (r *Report) settle(e *Exchange, answer *warning.Answer) {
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
		l := e.link
		if e.blame != nil {
			r.uphold(e.blame)
		}
		if e.waiting != nil {
			l.pending.Remove(e.waiting)
			r.links.settled(l)
			r.heldBack.release(e)
			r.giveUp(e, keep == 0 && l.lastAnswered < e.Request.order)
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
	r.blamePPID(e)
	r.settle(e, nil)
}

package traffic

import (
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file holds the verdicts of a check against the answers in its capture.

// maxAwaited is how many requests of one link may wait. Beyond that the oldest is forgotten.
const maxAwaited = 1024

// reading is what a PDU has to do with others.
type reading struct {
	Reference
	causes []string
}

// readingOf decodes a PDU into room.
func readingOf(room *core.PDU, pair *compat.Pair, data []byte) reading {
	Read(room, pair.From(), data)
	r := reading{Reference: ReferenceOf(room, pair.To())}
	if r.MessageID == Absent && pair.From().Protocol().Profile().Partial {
		r.MessageID, r.Serial = phoneOf(room)
	}
	if r.Result == Failed || r.Result == Errored {
		r.causes, _ = CausesOf(room, nil, 0)
	}
	return r
}

// phoneOf returns the two ids of the phone that a PDU is about. An Error Indication starts with them.
func phoneOf(p *core.PDU) (core, station int32) {
	v := p.Version()
	ids := [2]int32{Absent, Absent}
	if indication, ok := v.Protocol().ErrorIndicationIn(v); ok {
		names := v.Message(indication.Code, schema.Initiating).Child(0)
		for _, ie := range p.Body().First().All() {
			if at := names.IndexOfIE(uint16(ie.Key())); (at == 0 || at == 1) && isPhoneID(ie) {
				ids[at] = int32(ie.Int() & math.MaxInt32)
			}
		}
	}
	return ids[0], ids[1]
}

// awaited is a request, and what was made of it.
type awaited struct {
	index, frame int
	verdict      *compat.Verdict // nil if it has none
	pair         *compat.Pair
}

// direction is from which end of a link to which.
type direction struct{ src, dst netip.AddrPort }

// unanswered is the requests of one direction.
type unanswered struct {
	Pending[awaited]
	// Mostly one waits alone, and succeeds. So it is kept as it came, and read only if that is not so.
	alone   awaited
	aloneAt time.Time
	unread  []byte // empty if there is none
}

// Answers pairs the answers in a capture with their requests. The zero value is ready for use.
type Answers struct {
	waiting map[direction]*unanswered
	lastWay direction // which spares most PDUs the map
	last    *unanswered
	pdu     core.PDU
	found   Contradiction // the latest
}

// Contradiction is an answer that speaks against the verdict on its request.
type Contradiction struct {
	compat.Finding
	objects bool // the node has turned down what it should understand
	request awaited
	answer  reading
}

// word fills in what a brief check leaves out.
func (c *Contradiction) word() {
	c.Finding = warningOf(compat.RuleContradicted, contradictionWords(c.request, c.answer))
}

var verdicts = [...]compat.Verdict{compat.OK, compat.Ignored, compat.Misread, compat.Rejected}

// see takes each PDU once it is judged, and returns nil unless that is a contradiction.
func (a *Answers) see(c *Checked) *Contradiction {
	p := c.Input
	if p.Err != nil || !p.Src.IsValid() || c.Pair == nil {
		return nil
	}
	h, _ := core.ParseHeader(p.Data) // a damaged one is taken for that of a request
	if h.Kind == schema.Initiating && isAnswered(h.Code, c.Pair.From(), c.Pair.To()) {
		a.await(c)
		return nil
	}
	requests := a.requestsOf(direction{p.Dst, p.Src})
	if a.settlesAlone(requests, h, c) {
		requests.unread = requests.unread[:0]
		return nil
	}
	a.readAlone(requests)
	if requests.Len() == 0 {
		return nil
	}
	r := readingOf(&a.pdu, c.Pair, p.Data)
	w, isGuess := requests.Answer(r.Reference, p.Time)
	if w == nil || isGuess || w.Value.verdict == nil || c.Err != nil {
		return nil
	}
	objects := Objects(r.Result, r.causes, c.Pair.From().Protocol())
	if !Contradicts(*w.Value.verdict, r.Result, objects) {
		return nil
	}
	a.found = Contradiction{compat.Finding{Rule: compat.RuleContradicted, Effect: compat.EffectWarning}, objects, w.Value, r}
	return &a.found
}

func (a *Answers) requestsOf(way direction) *unanswered {
	if a.last != nil && a.lastWay == way {
		return a.last
	}
	if a.waiting[way] == nil {
		if a.waiting == nil || len(a.waiting) >= 2*MaxLinks {
			a.waiting = map[direction]*unanswered{}
		}
		a.waiting[way] = new(unanswered)
		a.waiting[way].Suspect = awaited.isRejected
	}
	a.lastWay = way
	a.last = a.waiting[way]
	return a.last
}

func (w awaited) isRejected() bool { return w.verdict != nil && *w.verdict == compat.Rejected }

func (a *Answers) await(c *Checked) {
	const mostUnread = 256 // octets, since there may be very many links
	p := c.Input
	requests := a.requestsOf(direction{p.Src, p.Dst})
	a.readAlone(requests)
	request := awaited{index: p.Index, frame: p.Frame, pair: c.Pair}
	if c.Err == nil || c.Verdict == compat.Rejected {
		request.verdict = &verdicts[c.Verdict]
	}
	if requests.Len() > 0 || len(p.Data) > mostUnread {
		a.add(requests, request, p.Data, p.Time)
		return
	}
	requests.alone = request
	requests.aloneAt = p.Time
	requests.unread = append(requests.unread, p.Data...)
}

func (a *Answers) add(requests *unanswered, request awaited, data []byte, at time.Time) {
	if requests.Len() == maxAwaited {
		requests.Remove(requests.Oldest())
	}
	requests.Add(readingOf(&a.pdu, request.pair, data).Reference, at, request)
}

func (a *Answers) readAlone(requests *unanswered) {
	if len(requests.unread) > 0 {
		a.add(requests, requests.alone, requests.unread, requests.aloneAt)
		requests.unread = requests.unread[:0]
	}
}

// settlesAlone reports whether a PDU is a success of the procedure of the one request that waits, and so contradicts nothing.
func (a *Answers) settlesAlone(requests *unanswered, h core.Header, c *Checked) bool {
	if len(requests.unread) < core.HeaderSize || requests.unread[1] != h.Code || h.Kind != schema.Successful || requests.alone.isRejected() {
		return false
	}
	v := c.Pair.From()
	if v.Protocol().Profile().Refusal.Accepted == "" {
		return true // a failure is another message
	}
	return a.pdu.DecodeLenient(v, c.Input.Data) == nil && resultOf(&a.pdu) == Complete
}

func contradictionWords(request awaited, answer reading) string {
	did := "success"
	switch {
	case answer.Result == Errored && answer.Subject == Subject{Absent, Absent, Absent}:
		did = "an Error Indication that names no request"
	case answer.Result == Errored:
		did = "an Error Indication"
	case answer.Result == Failed:
		did = "a failure"
	}
	if causes := slices.Compact(answer.causes); len(causes) > 0 {
		did += " (" + strings.Join(causes, ", ") + ")"
	}
	return fmt.Sprintf("this answer contradicts the verdict on PDU %d (frame %d): for %s that is %s, but the node answers with %s",
		request.index, request.frame, request.pair.To(), request.verdict, did)
}

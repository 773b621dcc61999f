package traffic

import (
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strings"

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

// readingOf decodes a PDU into room, in a version that may be nil.
func readingOf(room *core.PDU, pair *compat.Pair, data []byte) reading {
	if pair == nil {
		return reading{}
	}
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
	receiver     *schema.Version
}

// direction is from which end of a link to which.
type direction struct{ src, dst netip.AddrPort }

// Answers pairs the answers in a capture with their requests. The zero value is ready for use.
type Answers struct {
	waiting map[direction]*Pending[awaited]
	pdu     core.PDU
}

// Contradiction is an answer that speaks against the verdict on its request.
type Contradiction struct {
	compat.Finding
	objects bool // the node has turned down what it should understand
}

var verdicts = [...]compat.Verdict{compat.OK, compat.Ignored, compat.Misread, compat.Rejected}

// see takes each PDU once it is judged, and returns nil unless that is a contradiction.
func (a *Answers) see(c *Checked) *Contradiction {
	p := c.Input
	if p.Err != nil || !p.Src.IsValid() || c.Pair == nil {
		return nil
	}
	var r reading
	if p.prejudged != nil {
		r = p.prejudged.reading
	} else {
		r = readingOf(&a.pdu, c.Pair, p.Data)
	}
	if r.Part == Request {
		a.await(c, r.Reference)
		return nil
	}
	requests := a.waiting[direction{p.Dst, p.Src}]
	if requests == nil {
		return nil
	}
	w, isGuess := requests.Answer(r.Reference, p.Time)
	if w == nil || isGuess || w.Value.verdict == nil || c.Err != nil {
		return nil
	}
	objects := Objects(r.Result, r.causes, c.Pair.From().Protocol())
	if !Contradicts(*w.Value.verdict, r.Result, objects) {
		return nil
	}
	return &Contradiction{warningOf(compat.RuleContradicted, contradictionWords(w.Value, r)), objects}
}

func (a *Answers) await(c *Checked, ref Reference) {
	way := direction{c.Input.Src, c.Input.Dst}
	requests := a.waiting[way]
	if requests == nil {
		if a.waiting == nil || len(a.waiting) >= MaxLinks {
			a.waiting = map[direction]*Pending[awaited]{}
		}
		requests = &Pending[awaited]{Suspect: func(w awaited) bool { return w.verdict == &verdicts[compat.Rejected] }}
		a.waiting[way] = requests
	}
	if requests.Len() == maxAwaited {
		requests.Remove(requests.Oldest())
	}
	request := awaited{index: c.Input.Index, frame: c.Input.Frame, receiver: c.Pair.To()}
	if c.Err == nil || c.Verdict == compat.Rejected {
		request.verdict = &verdicts[c.Verdict]
	}
	requests.Add(ref, c.Input.Time, request)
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
		request.index, request.frame, request.receiver, request.verdict, did)
}

package report

import (
	"cmp"
	"hash/maphash"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/mast"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file gives the PDUs of both hops to package mast, and takes what that finds.

// lastHop is what a report keeps for the base stations.
type lastHop struct {
	log      mast.Log
	wishes   map[uint64]*mast.Wish // by a digest of their octets
	readings map[*mast.Wish]reading
}

func isToStations(p schema.Protocol) bool { return p.Profile().Partial }

func pathOf(p traffic.PDU, from *traffic.Party) mast.Path {
	if from.Side == compat.RAN {
		return mast.Path{Protocol: from.Protocol, Core: p.Dst, Station: p.Src, Source: p.Source}
	}
	return mast.Path{Protocol: from.Protocol, Core: p.Src, Station: p.Dst, Source: p.Source}
}

// AddOther takes a PDU of S1AP or NGAP that is not about warnings.
func (r *Report) AddOther(item *input.Item) {
	r.Other++
	r.span(item.Time)
	if v := r.Parties.Stations[item.Protocol]; v != nil && v.Evidence() == schema.Supplied {
		var room core.PDU
		findings, _ := traffic.MistakesIn(&room, v, item.Data) // what it cannot read is not about warnings either
		r.Checks.AddMistakes(traffic.PDU{Item: item}, append(findings, traffic.EnvelopeFindings(&item.Origin)...))
	}
	if !item.Src.IsValid() {
		return
	}
	path := mast.Path{Protocol: item.Protocol, Core: item.Src, Station: item.Dst, Source: item.Source}
	r.lastHop.log.Other(path, item.Time)
	if h, _ := core.ParseHeader(item.Data); h.Kind == schema.Unsuccessful {
		if procedure, _ := traffic.Newest(item.Protocol).Procedure(h.Code); item.Protocol.Purpose(procedure) == schema.ForSetup {
			r.lastHop.log.Refuse(path, item.Time)
		}
	}
}

// CaptureEndsAt says until when one of the inputs goes on.
func (r *Report) CaptureEndsAt(source string, at time.Time) {
	r.EndsAt(at)
	r.lastHop.log.EndsAt(source, at)
}

// setAside reports whether a PDU is a base station's setup, or an error about its other traffic. Those are no exchanges of a report.
func (r *Report) setAside(p traffic.PDU) bool {
	if p.Err != nil || !isToStations(p.Protocol) {
		return false
	}
	v := r.Parties.Reader(p)
	if !traffic.Read(&r.pdu, v, p.Data) {
		return false
	}
	setup := warning.SetupOf(&r.pdu)
	if setup == nil && !traffic.IsAboutOthers(&r.pdu, traffic.ReferenceOf(&r.pdu)) {
		return false
	}
	r.AddOther(p.Item)
	if setup != nil {
		r.taken++
		at := warning.Mark{Index: r.taken, PDU: p.Index, Time: p.Time}
		r.lastHop.log.Setup(mast.Path{Protocol: p.Protocol, Core: p.Dst, Station: p.Src, Source: p.Source}, at, setup)
	}
	return true
}

// wishOf returns what the request in hand says as it was sent, or nil beyond a limit.
func (r *Report) wishOf(asked *reading) *mast.Wish {
	digest := maphash.Bytes(seed, asked.data)
	if known := r.lastHop.wishes[digest]; known != nil {
		return known
	}
	w := &mast.Wish{Request: asked.request, Terms: warning.TermsOf(&r.pdu)}
	if asked.from != asked.to {
		w.Request = cmp.Or(warning.RequestOf(&r.pdu), asked.request)
	}
	if asked.text != nil {
		w.Text = asked.text.Text
	}
	if !r.lastHop.log.Keep(w) {
		return nil
	}
	r.lastHop.wishes[digest] = w
	r.lastHop.readings[w] = reading{request: w.Request, text: asked.text}
	return w
}

// call takes a request to a base station.
func (r *Report) call(p traffic.PDU, e *Exchange, asked *reading) {
	if w := r.wishOf(asked); w != nil {
		read := w.Request
		if asked.from != asked.to {
			read = asked.request
		}
		e.call = r.lastHop.log.Call(pathOf(p, e.Hop.From), e.Request.mark(), w, read)
	}
	if e.call == nil {
		r.passBy(asked)
	}
}

// order takes a request to an MME.
func (r *Report) order(e *Exchange, asked *reading) {
	if !r.hasStations || !warning.Relays(e.Hop.To.Protocol) || e.Hop.To.IsProxy {
		return
	}
	if w := r.wishOf(asked); w != nil {
		e.passed = r.lastHop.log.Order(mast.Order{Wish: w, At: e.Request.mark(), Peer: peerOf(e.Hop.To), MME: e.Dst.Addr()})
	}
}

// joinHops lets the base stations speak for each warning.
func (r *Report) joinHops() {
	if !r.hasStations {
		return
	}
	joined := r.lastHop.log.Finish(r.Last)
	r.Failed += joined.Failed
	r.Gaps = joined.Gaps
	for _, t := range joined.Traces {
		if len(t.Stations) > 0 {
			r.takeTrace(t)
		}
	}
	var loose []warning.Problem
	for _, g := range r.Gaps {
		at := g.To
		if at.PDU == 0 {
			at = g.From
		}
		sure := warning.Unknown
		if g.Sure {
			sure = warning.Yes
		}
		if w := r.byName[g.Name]; w != nil {
			w.Problems = warning.WithProblem(w.Problems, g.Kind, sure, at)
		} else {
			loose = warning.WithProblem(loose, g.Kind, sure, at)
		}
	}
	r.tally(loose)
	slices.SortStableFunc(r.Warnings, func(a, b *Warning) int { return a.First().Index - b.First().Index })
}

func (r *Report) takeTrace(t *mast.Trace) {
	w := r.byName[t.Name]
	if w == nil && t.First == nil {
		return // its request to the MME is beyond a limit
	}
	if w == nil {
		w = &Warning{Warning: &warning.Warning{Name: t.Name}}
		r.byName[t.Name] = w
		r.Warnings = append(r.Warnings, w)
	}
	w.Trace = t
	w.Stations = t.Shown
	w.Problems = warning.JoinProblems(w.Problems, t.Problems)
	for _, d := range w.Deliveries {
		t.Settle(d.Leg, d.To.IsProxy)
	}
	for _, c := range t.Own {
		asked := r.lastHop.readings[c.Wish]
		w.Problems = judgeText(w.Problems, &asked, c.Asked)
		w.say(asked.text, Seen{Index: c.Asked.PDU, Time: c.Asked.Time, order: c.Asked.Index})
		if w.Fence == "" {
			w.Fence = c.Terms.Fence
		}
	}
}

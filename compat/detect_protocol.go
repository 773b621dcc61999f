package compat

import (
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// landmarks has, for each protocol, the versions by which it is recognised.
var landmarks = func() (all []func() []*schema.Version) {
	for _, p := range schema.Protocols() {
		all = append(all, sync.OnceValue(func() []*schema.Version {
			versions := releases.All(p)
			newest := versions[len(versions)-1]
			if p.Profile().Partial {
				return []*schema.Version{newest, versions[0]} // NGAP has changed its numbers
			}
			return []*schema.Version{newest}
		}))
	}
	return all
}()

// Identify tells the built-in protocols apart by the IEs of a PDU, which need not
// decode to its end. Where they do not tell, it says SABP.
func Identify(data []byte) schema.Protocol {
	w := borrow()
	defer w.release(len(data))
	best := landmarks[0]()[0]
	bestFit := 0
	for _, versions := range landmarks {
		for _, v := range versions() {
			err := w.sent.DecodeLenient(v, data) // what was read before an error counts too
			fit := fitOfIEs(&w.sent)
			if fit <= bestFit {
				continue
			}
			if err == nil && fit == 2*w.sent.Body().First().Len() {
				return v.Protocol() // none can fit better
			}
			best = v
			bestFit = fit
		}
	}
	return best.Protocol()
}

// fitOfIEs scores the IEs of a PDU: those that its version knows count for it, and the others against.
func fitOfIEs(p *core.PDU) int {
	// Such a version lacks some IEs of the setup, and its codes are those of another protocol's other traffic.
	isPartial := p.Version().Protocol().Profile().Partial
	if isPartial && p.Body().First().First().Type() == nil {
		return 0
	}
	fit := 0
	for _, ie := range p.Body().First().All() {
		switch {
		case ie.Type() == nil && isPartial:
		case ie.Type() == nil:
			fit -= 2
		case ie.Partial():
			fit++
		default:
			fit += 2
		}
	}
	return fit
}

// Side is an end of a link.
type Side uint8

// The sides.
const (
	EitherSide Side = iota // an Error-Indication, or an unknown procedure
	CBC                    // or, in S1AP and NGAP, the MME or AMF
	RAN                    // the RNC in SABP, the MME in SBc-AP, the base station in S1AP and NGAP
)

// Sender returns the side that sends a message: the CBC its requests, and the other
// end the responses and indications. The first version that has the procedure decides.
func Sender(h core.Header, versions ...*schema.Version) Side {
	for _, v := range versions {
		if v == nil {
			continue
		}
		procedure, known := v.Procedure(h.Code)
		first, second := v.Protocol().Starts(procedure)
		if !known || first == second {
			continue
		}
		// A response comes from the node that did not start the procedure.
		isResponse := h.Kind != schema.Initiating && procedure.Answered()
		if first != isResponse {
			return CBC
		}
		return RAN
	}
	return EitherSide
}

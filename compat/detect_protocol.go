package compat

import (
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// newestVersions has the newest built-in version of each protocol that has one.
var newestVersions = sync.OnceValue(func() []*schema.Version {
	var newest []*schema.Version
	for _, p := range schema.Protocols() {
		if all := releases.All(p); len(all) > 0 {
			newest = append(newest, all[len(all)-1])
		}
	}
	return newest
})

// Identify tells the built-in protocols apart by the IEs of a PDU, which need not
// decode to its end. Where they do not tell, it says SABP.
func Identify(data []byte) schema.Protocol {
	w := borrow()
	defer w.release(len(data))
	best := newestVersions()[0]
	bestFit := 0
	for _, v := range newestVersions() {
		_ = w.sent.DecodeLenient(v, data) // what was read before an error counts too
		if fit := fitOfIEs(&w.sent); fit > bestFit {
			best = v
			bestFit = fit
		}
	}
	return best.Protocol()
}

// fitOfIEs scores the IEs of a PDU: those that its version knows count for it, and the others against.
func fitOfIEs(p *core.PDU) int {
	fit := 0
	for _, ie := range p.Body().First().All() {
		switch {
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

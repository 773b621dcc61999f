package compat

import "github.com/sabpcompat/sabpcompat/core/schema"

// Most PDUs say nothing new of their sender. This file finds that out with one decoding, where it can.

// routine is what a Detector has concluded so far. It holds until the next clue.
type routine struct {
	best   *schema.Version
	rivals []rival // the others that are not ruled out
}

type rival struct {
	*candidate
	fromBest *Pair
}

// newRoutine returns nil if every candidate is ruled out.
func (d *Detector) newRoutine() *routine {
	likely := d.likely()
	if len(likely) == 0 {
		return nil
	}
	r := &routine{best: bestOf(likely)}
	for _, c := range d.all() {
		if c.best != r.best && !c.ruledOut() {
			pair, _ := NewPair(r.best, c.best) // they are of one protocol
			r.rivals = append(r.rivals, rival{c, pair})
		}
	}
	return r
}

// isRoutine reports whether a PDU raises no objection to any candidate that has not had that one before.
func (d *Detector) isRoutine(data []byte) bool {
	if d.routine == nil {
		return false
	}
	// The best must have no objection at all, since those that are alike would share it.
	if d.objectsAnew(&candidate{best: d.routine.best}, data) {
		return false
	}
	suspects := make([]*candidate, 0, 8)
	for _, r := range d.routine.rivals {
		isNews := r.fromBest.message(d.pdu.Header()).criticalityDiffers() && !r.doubted[unusual]
		if isNews || !r.fromBest.Alike(d.pdu) {
			suspects = append(suspects, r.candidate)
		}
	}
	for _, c := range suspects {
		if d.objectsAnew(c, data) {
			return false
		}
	}
	return true
}

// objectsAnew decodes a PDU into d.pdu, and reports whether it casts a new doubt on c.
func (d *Detector) objectsAnew(c *candidate, data []byte) (anew bool) {
	d.examine(c.best, data, func(o objection, _ wording) { anew = anew || !c.doubted[o] })
	return anew
}

package compat

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Example is a PDU that shows a change breaking something.
//
// It is made to be tried on a real node. A request has an identifier outside the public
// warning range, a serial number of its own, a test text, one broadcast, and an area in the test PLMN.
type Example struct {
	From, To *schema.Version
	Data     []byte
	Sent     string  // the value that the change is about
	Verdict  Verdict // as [Check] gives it
	Finding  Finding // what the receiver makes of it
	// Hazards says where it falls short of that, since the change would not show otherwise.
	Hazards []string

	recipe *recipe // nil once it is finished
}

// What an example says, and where.
const testText = "Test alert. No action is needed."

var (
	testPLMN  = cbs.PLMN{0x00, 0xf1, 0x10}
	testFence = cbs.Fence{Shapes: []cbs.Shape{{Centre: &cbs.Point{}, Radius: 1}}} // in the open sea
)

// recipe is how an example was made.
type recipe struct {
	trial
	probe probe
	sizes sizing
}

// finishExamples makes the examples fit to be sent. The search for them leaves out all that is optional.
func (l *lister) finishExamples() {
	for _, c := range l.changes {
		for i := range c.Examples {
			switch e := &c.Examples[i]; {
			case e.recipe == nil:
			case len(iesWith(e.recipe.message.from, e.recipe.pair.protocol, schema.RoleSerialNumber, 0)) == 0:
				e.recipe = nil // it is about no warning
				e.Hazards = e.hazards()
			default:
				l.examples++
				*e = e.finished(serialOf(l.examples))
			}
		}
	}
}

// serialOf gives each example a message code of its own, since an RNC goes by the first twelve
// bits. It starts among the PLMN-wide ones.
func serialOf(example int) int64 {
	const first, codes = 0x400, 0xfff
	return int64(1+(first+example-1)%codes) << 4
}

// finished adds the optional IEs that confine a request, as far as the change still shows with them.
func (e Example) finished(serial int64) Example {
	w := borrow()
	defer w.release(0)
	r := *e.recipe
	r.probe.serial = serial
	effect := e.Finding.Effect
	best, merits := r.try(w, r.probe, r.sizes, effect)
	if merits < 0 {
		best = &e
	}
	for _, ies := range r.confining() {
		more := r.probe
		more.wanted = maps.Clone(more.wanted)
		for _, ie := range ies {
			more.wanted[ie] = true
		}
		if got, m := r.try(w, more, r.sizes, effect); m >= merits && got.isLike(best) {
			best = got
			r.probe = more
		}
	}
	e = *best
	e.recipe = nil
	e.Hazards = e.hazards()
	return e
}

// isLike reports whether two examples show the same thing. e may be nil.
func (e *Example) isLike(other *Example) bool {
	return e != nil && e.Verdict == other.Verdict && e.Finding.Rule == other.Finding.Rule && e.Finding.Path == other.Finding.Path
}

// confining returns the optional IEs of a request that make it harmless, in groups that go together.
func (t trial) confining() [][]memberOf {
	if t.message.kind != schema.Initiating {
		return nil
	}
	with := func(message *schema.Type, role schema.Role, picks schema.Picks) []memberOf {
		return iesWith(message, t.pair.protocol, role, picks)
	}
	areas := with(t.message.from, schema.RoleScope, schema.PicksAreas)
	if t.place.isIE() && t.pair.protocol.Meaning(t.place.parent.from, t.place.source).Picks == schema.PicksRadio {
		areas = append(areas, with(t.message.from, schema.RoleScope, schema.Picks5GSAreas)...)
	}
	groups := slices.Collect(slices.Chunk(areas, 1))
	if len(with(t.message.to, schema.RoleConcurrent, 0)) > 0 {
		groups = append(groups, with(t.message.from, schema.RoleConcurrent, 0))
	}
	text := slices.Concat(with(t.message.from, schema.RoleContent, 0), with(t.message.from, schema.RoleCodingScheme, 0))
	return append(groups, text)
}

// iesWith returns the IEs of a message that have a role, and pick the given thing. The message may be nil.
func iesWith(message *schema.Type, protocol schema.Protocol, role schema.Role, picks schema.Picks) []memberOf {
	var ies []memberOf
	for i := range message.Len() {
		container := message.Child(i)
		for j := range container.Len() {
			if meaning := protocol.Meaning(container, j); meaning.Role == role && meaning.Picks == picks {
				ies = append(ies, memberOf{container, j})
			}
		}
	}
	return ies
}

// hazards looks at the example as it is sent, and as a receiver that acts on it reads it.
func (e Example) hazards() []string {
	var p core.PDU
	_ = p.Decode(e.From, e.Data) // it was just encoded
	hazards := exampleHazards(&p)
	if e.Verdict == Rejected || p.DecodeLenient(e.To, e.Data) != nil || !p.Body().Known() {
		return hazards
	}
	for _, hazard := range Hazards(&p) {
		if !slices.Contains(hazards, hazard) {
			hazards = append(hazards, "as the receiver reads it, "+hazard)
		}
	}
	return hazards
}

// exampleHazards adds to [Hazards] whatever else an example should not have.
func exampleHazards(p *core.PDU) []string {
	hazards := Hazards(p)
	if p.Header().Kind != schema.Initiating || !mayNameAreas(p.Body().Type(), p.Version().Protocol()) {
		return hazards
	}
	networks := p.Search(func(role schema.Role, _ []byte) bool { return role == schema.RolePLMN })
	isReal := func(v core.Value) bool { return !slices.Equal(v.Bytes(), testPLMN[:]) }
	if namesArea(p) && (len(networks) == 0 || slices.ContainsFunc(networks, isReal)) {
		hazards = append(hazards, "its area is not tied to the test PLMN "+testPLMN.String())
	}
	if count := p.Find(schema.RoleCountAsked); count.Exists() && count.Int() != 1 {
		hazards = append(hazards, fmt.Sprint("its number of broadcasts is ", count))
	}
	if alert, _ := p.Alert(); p.Find(schema.RoleContent).Exists() && alert.Text != testText {
		hazards = append(hazards, "its content is not the test text")
	}
	if p.Find(schema.RoleWarningType).Exists() {
		hazards = append(hazards, "it has an ETWS warning type, so phones may be paged")
	}
	return hazards
}

package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// mapping is how the values of a source type relate to those of a target type.
type mapping uint8

const (
	mapNone     mapping = iota // no safe conversion, or one side lacks the place
	mapNumber                  // the same number, as an INTEGER or a string of fixed size
	mapEnum                    // the same name
	mapString                  // the same bits
	mapRecord                  // sequences and choices, member by member
	mapList                    // entry by entry
	mapIEs                     // containers, IE by IE
	mapAddPLMN                 // a bare area code to a whole TAI
	mapDropPLMN                // and back
	mapContents                // a plain OCTET STRING and one with CONTAINING, by their octets
	mapBits                    // types that are written differently and have the same encodings, by those
)

// place is one spot in a message, as the two versions have it. The package comment has the overview.
type place struct {
	name string
	path string // from the message down, with "[]" for each list index

	from, to       *schema.Type     // nil where a version lacks the place
	source, target int              // the position in the parent's two types, or -1
	members        [2]schema.Member // in the source and the target

	parent  *place
	sources []*place // what lies within, in the source's order; a list has one
	targets []*place // the same, in the target's order

	role    schema.Role
	stake   schema.Stake // what a request would change by losing it
	clause  string       // of the specification that says so
	mapping mapping

	// clash says so if the IE's id or the procedure's code stands for another thing in the target.
	clash string
	// moved lists the numbers of an INTEGER, or the bits of a BIT STRING, that stand for another thing in the target.
	moved []int64
	// doubts lists the new names here, which may or may not mean what the old ones did.
	doubts []doubt

	// movedTo is where the target has the source's name, if that is elsewhere in the message.
	movedTo *place
	// carried is how the value of an IE gets there. It is nil if it cannot.
	carried *place

	starts offsets // of the value, in either version

	// typeNote words how the two types differ, if a diff is to say so.
	typeNote string

	// The change requests that explain each kind of difference.
	typeCR, nameCR, presenceCR, criticalityCR citation

	sameBytes    bool // the same bytes mean the same, here and within
	copyable     bool // a decoded value fits the target's type as it is
	identical    bool // it is copyable, and no name differs within it
	reshaped     bool // the same value takes other bits at this level
	reordered    bool // the members that both sides have are in another order
	unsure       bool // there is a doubt here, or within
	isArrival    bool // a name has moved here
	hasMoves     bool // an IE is carried into, out of or within this container
	foundInPlace bool // the receiver looks for the value where the sender put it
}

// guarded reports whether the place is part of what is broadcast or where, and so is never left out.
func (p *place) guarded() bool { return p.stake >= schema.StakeWhat }

// missed reports whether a receiver that goes on without the place does something other than was asked.
func (p *place) missed() bool { return p.stake >= schema.StakePaging }

var stakeWords = [...]string{
	schema.StakeWhen:    "changes when the warning is broadcast",
	schema.StakePaging:  "means that no phone is paged for the first ETWS alarm",
	schema.StakeWhat:    "changes what is broadcast",
	schema.StakeWhere:   "changes where it is broadcast",
	schema.StakeWhether: "changes whether a warning is broadcast",
}

// loss says what doing without the place does to a warning. It must have something at stake.
func (p *place) loss() string { return stakeWords[p.stake] + " (clause " + p.clause + ")" }

func (p *place) isIE() bool { return p.parent != nil && p.parent.mapping == mapIEs }

// isBranch reports whether the values at p are compared part by part.
func (p *place) isBranch() bool {
	return p.mapping == mapRecord || p.mapping == mapList || p.mapping == mapIEs
}

// inBoth reports whether both versions have the member.
func (p *place) inBoth() bool { return p.source >= 0 && p.target >= 0 }

func (p *place) optionalInTarget() bool {
	return p.target >= 0 && p.members[target].Presence != schema.Mandatory
}

func (p *place) presenceDiffers() bool {
	return p.members[source].Presence != p.members[target].Presence
}

// criticalityDiffers reports whether the versions assign an IE different criticalities.
func (p *place) criticalityDiffers() bool {
	return p.inBoth() && p.members[source].Criticality != p.members[target].Criticality
}

// isTypeOfError reports whether p is the IE that tells a missing IE from one that was not understood.
func (p *place) isTypeOfError() bool {
	enumerated := p.from.Kind() == schema.Enumerated || p.to.Kind() == schema.Enumerated
	return p.role == schema.RoleTypeOfError && enumerated
}

// entry returns the place of a list's entries.
func (p *place) entry() *place { return p.sources[0] }

// ie returns the place of an IE in a container, or nil if neither version has it.
func (p *place) ie(id int) *place {
	if i := p.from.IndexOfIE(uint16(id)); i >= 0 {
		return p.sources[i]
	}
	if j := p.to.IndexOfIE(uint16(id)); j >= 0 {
		return p.targets[j]
	}
	return nil
}

// children returns the places within p, each once: the source's, then those that only the target has.
func (p *place) children() []*place {
	all := slices.Clone(p.sources)
	for _, child := range p.targets {
		if child.source < 0 {
			all = append(all, child)
		}
	}
	return all
}

// within reports whether p is outer or lies inside it.
func (p *place) within(outer *place) bool {
	for p != nil && p != outer {
		p = p.parent
	}
	return p != nil
}

// extensionKey returns the position in the target of an extension that the source
// does not know. It reports false if the target has no room for extensions.
func (p *place) extensionKey(key int) (int, bool) {
	return key - p.from.Root() + p.to.Root(), p.to.Extensible() && p.from.Kind() == p.to.Kind()
}

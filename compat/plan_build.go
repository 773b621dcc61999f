package compat

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// planner builds the tree of places for one message.
type planner struct {
	pair      *Pair
	message   *message
	isRequest bool // only a request has anything at stake
	strays    *strays
	// elsewhere has the canonical names that an earlier pass has seen move within the message.
	elsewhere map[string]bool
}

// plan fills in a place whose two types are set, and all that lies within it.
func (pl planner) plan(p *place) {
	if p.from.Contained() && p.to.Contained() {
		p.starts = onOctet
	}
	if p.clash == "" {
		p.mapping = mappingOf(p.from, p.to)
		relateByBits(p)
	}
	compareNumbers(p, pl.pair.protocol)
	pl.addChildren(p)
	p.unsure = len(p.doubts) > 0
	if p.role == schema.RoleContent && p.from != nil {
		pl.message.hasContent = true
	}
	if p.mapping == mapContents && p.to.Contained() {
		pl.message.holds[p.from] = p.to
	}
	if p.from != nil && p.to != nil {
		pl.compareTypes(p)
	}
	if p.mapping == mapEnum {
		// Its members are names, which have no types to compare.
		p.unsure = p.unsure || slices.ContainsFunc(p.sources, func(value *place) bool { return value.unsure })
		return
	}
	setStarts(p)
	// Each IE has a length of its own. Any other value is found by reading those in front of it.
	delimited := p.mapping == mapIEs || p.mapping == mapRecord && onlyContainers(p.from)
	for _, child := range p.children() {
		child.foundInPlace = p.foundInPlace && !p.reshaped && delimited
		pl.plan(child)
		p.inherit(child)
	}
}

// inherit keeps of p's properties those that its child has too.
func (p *place) inherit(child *place) {
	p.unsure = p.unsure || child.unsure
	alike := !child.criticalityDiffers() && !child.presenceDiffers()
	p.copyable = p.copyable && child.copyable && alike
	p.sameBytes = p.sameBytes && child.sameBytes && alike
	sameName := child.members[source].Name == child.members[target].Name
	p.identical = p.identical && p.copyable && child.identical && sameName
}

// relateByBits finds out whether two unlike types have the same encodings.
func relateByBits(p *place) {
	if !mayFit(p) {
		return
	}
	fit := fitOf(p.from, p.to, p.starts)
	if fit != noFit {
		p.mapping = mapBits
	}
	if fit == bitsFit || fit == wholeFit && wrapsSibling(p) {
		const words = "%s goes from %s to %s, which has the same bits under other names"
		p.doubts = append(p.doubts, doubt{words: fmt.Sprintf(words, p.name, p.from, p.to)})
	}
}

// setStarts says where the children of p can start.
func setStarts(p *place) {
	children := p.children()
	if len(children) == 0 {
		return
	}
	// Within types of one layout nothing depends on it.
	var within [2][]offsets
	if p.mapping != mapIEs && !p.from.SameLayout(p.to) {
		within = [2][]offsets{startsWithin(p.from, p.starts), startsWithin(p.to, p.starts)}
	}
	for _, child := range children {
		for side, i := range [2]int{child.source, child.target} {
			switch {
			case i < 0:
			case p.mapping == mapIEs || p.mapping == mapRecord && i >= p.typeIn(side).Root():
				child.starts |= onOctet // it has a length of its own
			case i < len(within[side]):
				child.starts |= within[side][i]
			default:
				child.starts = anywhere
			}
		}
	}
}

func (pl planner) addChildren(p *place) {
	switch p.mapping {
	case mapList:
		entry := &place{
			name:   "an entry of " + p.name,
			path:   p.path + "[]",
			from:   p.from.Child(0),
			to:     p.to.Child(0),
			parent: p,
			stake:  p.stake,
			clause: p.clause,
		}
		p.sources = []*place{entry}
		p.targets = p.sources
	case mapIEs:
		pl.message.containers[source][p.from] = p
		pl.message.containers[target][p.to] = p
		pl.matchMembers(p)
	case mapEnum, mapRecord:
		pl.matchMembers(p)
	default:
	}
}

// compareTypes works out what this level says of p. A difference further in may take it back.
func (pl planner) compareTypes(p *place) {
	p.reshaped = isReshaped(p)
	unchanged := !p.reshaped && p.moved == nil
	p.copyable = unchanged && p.from.SameLayout(p.to)
	p.sameBytes = unchanged && !p.reordered && p.from.Len() == p.to.Len() && sameValues(p.from, p.to)
	if p.mapping == mapBits {
		p.sameBytes = true
	}
	p.identical = p.copyable
	if p.from.Kind() != p.to.Kind() || p.from.Range() != p.to.Range() {
		p.typeNote = fmt.Sprintf("%s in %s, %s in %s", p.from, pl.pair.from, p.to, pl.pair.to)
	}
	if !p.copyable {
		p.typeCR = pl.pair.cite(schema.AspectType, p.from.Name(), p.to.Name())
	}
}

func onlyContainers(t *schema.Type) bool {
	for i := range t.Len() {
		if t.Child(i).Kind() != schema.Container {
			return false
		}
	}
	return true
}

// matchMembers gives p a place for each member of either type. Members that correspond share one.
func (pl planner) matchMembers(p *place) {
	p.sources = make([]*place, p.from.Len())
	p.targets = make([]*place, p.to.Len())
	m := &matcher{place: p, names: [2]nameIndex{{typ: p.from}, {typ: p.to}}, elsewhere: pl.elsewhere}
	last := -1
	for i := range p.sources {
		j := m.counterpart(i)
		p.sources[i] = pl.newMember(m, i, j)
		if j < 0 {
			continue
		}
		p.targets[j] = p.sources[i]
		if j < last {
			p.reordered = true
		}
		last = j
	}
	for j, matched := range p.targets {
		if matched == nil {
			p.targets[j] = pl.newMember(m, -1, j)
		}
	}
}

// newMember returns the place of the source's member i and the target's member j. Either may be -1.
func (pl planner) newMember(m *matcher, i, j int) *place {
	parent := m.place
	a, b := parent.from.Member(i), parent.to.Member(j)
	p := &place{
		name:    cmp.Or(a.Name, b.Name),
		path:    parent.path,
		from:    a.Type,
		to:      b.Type,
		source:  i,
		target:  j,
		members: [2]schema.Member{a, b},
		parent:  parent,
		stake:   parent.stake,
		clause:  parent.clause,
	}
	// A path leaves out the field that holds a container: the names of its IEs say enough.
	if cmp.Or(p.from, p.to).Kind() != schema.Container || p.isIE() {
		p.path += "." + p.name
	}

	meanings := [2]schema.Meaning{pl.pair.protocol.Meaning(parent.from, i), pl.pair.protocol.Meaning(parent.to, j)}
	p.role = meanings[source].Role
	if i < 0 {
		p.role = meanings[target].Role
	}
	for _, meaning := range meanings {
		if pl.isRequest && meaning.Stake > p.stake {
			p.stake = meaning.Stake
			p.clause = meaning.Clause
		}
	}
	if p.isIE() {
		p.clash = m.ieClash(p)
	}
	if p.inBoth() && p.clash == "" && !sameName(a.Name, b.Name) {
		p.doubts = []doubt{{words: a.Name + " is renamed " + b.Name, ofMember: true}}
		p.unsure = true
	}
	pl.strays.add(p)
	pl.citeMember(p)
	return p
}

// citeMember finds the change requests that explain how a member differs, its type aside.
func (pl planner) citeMember(p *place) {
	a, b := p.members[source].Name, p.members[target].Name
	if !p.inBoth() || p.presenceDiffers() {
		p.presenceCR = pl.citeInMessage(schema.AspectPresence, a, b)
	}
	if a != b {
		p.nameCR = pl.pair.cite(schema.AspectName, a, b)
	}
	if p.criticalityDiffers() {
		p.criticalityCR = pl.citeInMessage(schema.AspectCriticality, a, b)
	}
}

// citeInMessage prefers the change requests that name the message in hand, since
// one IE may have come to two messages by two of them.
func (pl planner) citeInMessage(a schema.Aspect, oldName, newName string) citation {
	prefix := pl.message.name + "."
	return cmp.Or(pl.pair.cite(a, prefix+oldName, prefix+newName), pl.pair.cite(a, oldName, newName))
}

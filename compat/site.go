package compat

import (
	"cmp"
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
)

// site is one place in a message, as the two versions have it.
type site struct {
	from, to       *schema.Type     // nil where a version lacks the place
	source, target int              // position in the parent's types, or -1
	members        [2]schema.Member // in the source and the target
	parent         *site
	sources        []*site // what lies within, in the source's order; a list has one
	targets        []*site // and in the target's

	name, path string // path has "[]" for each list index
	role       schema.Role
	how        mapping
	clash      string  // set if the id or code stands for another thing in the target, and says so
	moved      []int64 // the numbers that do

	typeCR, nameCR, presenceCR, criticalityCR citation

	vital     bool // part of what is broadcast or where, which is never left out
	twin      bool // the same bytes mean the same, here and within
	same      bool // and the types are of the same kinds too, so a value can be copied
	reshaped  bool // this level is laid out differently
	reordered bool // the members that both sides have are in another order
	framed    bool // the receiver finds this value in the same octets as the sender put it
}

func (s *site) isIE() bool { return s.parent != nil && s.parent.how == mapIEs }

func (s *site) optionalInTarget() bool {
	return s.target >= 0 && s.members[target].Presence != schema.Mandatory
}

// recriticized reports whether the versions assign an IE different criticalities.
func (s *site) recriticized() bool {
	return s.source >= 0 && s.target >= 0 && s.members[source].Criticality != s.members[target].Criticality
}

// ie returns the site of an IE in a container, or nil if neither version has it.
func (s *site) ie(id int) *site {
	if i := s.from.IndexOfIE(uint16(id)); i >= 0 {
		return s.sources[i]
	}
	if j := s.to.IndexOfIE(uint16(id)); j >= 0 {
		return s.targets[j]
	}
	return nil
}

// all returns the sites within s, each once.
func (s *site) all() []*site {
	all := slices.Clone(s.sources)
	for _, m := range s.targets {
		if m.source < 0 {
			all = append(all, m)
		}
	}
	return all
}

// within reports whether s is outer or lies inside it.
func (s *site) within(outer *site) bool {
	for s != nil && s != outer {
		s = s.parent
	}
	return s != nil
}

type planner struct {
	pair      *Pair
	message   *message
	isRequest bool
}

func (p planner) plan(s *site) {
	if s.clash == "" {
		s.how = mappingOf(s.from, s.to)
	}
	s.moved = movedNumbers(s, p.pair.protocol)
	switch s.how {
	case mapList:
		entry := &site{
			from: s.from.Child(0), to: s.to.Child(0), parent: s,
			name: "an entry of " + s.name, path: s.path + "[]", vital: s.vital,
		}
		s.sources, s.targets = []*site{entry}, []*site{entry}
	case mapIEs:
		p.message.containers[source][s.from], p.message.containers[target][s.to] = s, s
		p.planMembers(s)
	case mapEnum, mapRecord:
		p.planMembers(s)
	default:
	}
	p.message.bitContent = p.message.bitContent || s.role == schema.RoleContent && s.from.Kind() == schema.BitString
	if s.from != nil && s.to != nil {
		p.compareTypes(s)
	}
	if s.how == mapEnum {
		return
	}
	for _, m := range s.all() {
		m.framed = s.framed && !s.reshaped && (s.how == mapIEs || s.how == mapRecord && onlyContainers(s.from))
		p.plan(m)
		alike := !m.recriticized() && m.members[source].Presence == m.members[target].Presence
		s.same, s.twin = s.same && m.same && alike, s.twin && m.twin && alike
	}
}

// compareTypes works out what this level says of s; what lies within may take it back.
func (p planner) compareTypes(s *site) {
	s.reshaped = reshaped(s)
	unchanged := !s.reshaped && s.moved == nil
	s.same = unchanged && s.from.SameLayout(s.to)
	s.twin = unchanged && !s.reordered && s.from.Len() == s.to.Len() && sameValues(s.from, s.to)
	if !s.same {
		s.typeCR = p.pair.cite(schema.AspectType, s.from.Name(), s.to.Name())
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

func (p planner) planMembers(s *site) {
	s.sources, s.targets = make([]*site, s.from.Len()), make([]*site, s.to.Len())
	last := -1
	for i := range s.sources {
		j := counterpart(s, i)
		s.sources[i] = p.member(s, i, j)
		if j >= 0 {
			s.targets[j], s.reordered, last = s.sources[i], s.reordered || j < last, j
		}
	}
	for j, m := range s.targets {
		if m == nil {
			s.targets[j] = p.member(s, -1, j)
		}
	}
}

func (p planner) member(parent *site, i, j int) *site {
	s := &site{source: i, target: j, parent: parent}
	if j >= 0 {
		s.members[target], s.role = parent.to.Member(j), p.pair.protocol.Role(parent.to, j)
	}
	if i >= 0 {
		s.members[source], s.role = parent.from.Member(i), p.pair.protocol.Role(parent.from, i)
	}
	s.from, s.to, s.name = s.members[source].Type, s.members[target].Type, cmp.Or(s.members[source].Name, s.members[target].Name)
	if s.path = parent.path; cmp.Or(s.from, s.to).Kind() != schema.Container || s.isIE() {
		s.path += "." + s.name
	}
	s.vital = parent.vital || p.isRequest && slices.Contains(vitalRoles, s.role)
	if i < 0 || j < 0 || s.members[source].Presence != s.members[target].Presence {
		s.presenceCR = p.pair.cite(schema.AspectPresence, s.members[source].Name, s.members[target].Name)
	}
	if s.members[source].Name != s.members[target].Name {
		s.nameCR = p.pair.cite(schema.AspectName, s.members[source].Name, s.members[target].Name)
	}
	if s.isIE() {
		s.clash = ieClash(s)
	}
	if s.recriticized() {
		s.criticalityCR = p.pair.cite(schema.AspectCriticality, s.members[source].Name, s.members[target].Name)
	}
	return s
}

// vitalRoles are those that decide what is broadcast, or where.
var vitalRoles = []schema.Role{schema.RoleContent, schema.RoleCodingScheme, schema.RoleContentValidity, schema.RoleScope}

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

	typeCR, nameCR, presenceCR, criticalityCR citation

	vital     bool // part of what is broadcast or where, which is never left out
	same      bool // no difference on the wire or in meaning, here or within
	expects   bool // holds an IE whose absence is a loss but no error
	reshaped  bool // this level is laid out differently
	reordered bool // the members that both sides have are in another order
	framed    bool // the receiver finds this value in the same octets as the sender put it
}

func (s *site) isIE() bool { return s.parent != nil && s.parent.how == mapIEs }

func (s *site) optionalInTarget() bool {
	return s.target >= 0 && s.members[1].Presence != schema.Mandatory
}

// recriticized reports whether the versions assign an IE different criticalities.
func (s *site) recriticized() bool {
	return s.source >= 0 && s.target >= 0 && s.members[0].Criticality != s.members[1].Criticality
}

// ie returns the site of an IE in a container, or nil if neither version has it.
func (s *site) ie(id int) *site {
	for _, side := range [2][]*site{s.sources, s.targets} {
		for _, m := range side {
			if m.id() == id {
				return m
			}
		}
	}
	return nil
}

func (s *site) id() int { return int(s.members[0].ID | s.members[1].ID) }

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
	s.how = mappingOf(s.from, s.to)
	switch s.how {
	case mapList:
		entry := &site{
			from: s.from.Child(0), to: s.to.Child(0), parent: s,
			name: "an entry of " + s.name, path: s.path + "[]", vital: s.vital,
		}
		s.sources, s.targets = []*site{entry}, []*site{entry}
	case mapIEs:
		p.message.containers[s.to] = s
		p.planMembers(s)
	case mapEnum, mapRecord:
		p.planMembers(s)
	default:
	}
	if s.from != nil && s.to != nil {
		s.reshaped = reshaped(s)
		s.same = s.how != mapNone && s.from.SameLayout(s.to) && !s.reshaped
		if !s.same {
			s.typeCR = p.pair.cite(schema.AspectType, s.from.Name(), s.to.Name())
		}
	}
	if s.how == mapEnum {
		return
	}
	for _, m := range s.all() {
		m.framed = s.framed && !s.reshaped && (s.how == mapIEs || s.how == mapRecord && onlyContainers(s.from))
		p.plan(m)
		s.same = s.same && m.same && !m.recriticized() && m.members[0].Presence == m.members[1].Presence
		s.expects = s.expects || m.expects || m.isIE() && m.target >= 0 && !m.optionalInTarget() && m.members[1].Criticality != schema.Reject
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
		j := counterpart(s.from, s.to, i)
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
		s.members[1], s.role = parent.to.Member(j), p.pair.protocol.Role(parent.to, j)
	}
	if i >= 0 {
		s.members[0], s.role = parent.from.Member(i), p.pair.protocol.Role(parent.from, i)
	}
	s.from, s.to, s.name = s.members[0].Type, s.members[1].Type, cmp.Or(s.members[0].Name, s.members[1].Name)
	if s.path = parent.path; cmp.Or(s.from, s.to).Kind() != schema.Container || s.isIE() {
		s.path += "." + s.name
	}
	s.vital = parent.vital || p.isRequest && slices.Contains(vitalRoles, s.role)
	if i < 0 || j < 0 || s.members[0].Presence != s.members[1].Presence {
		s.presenceCR = p.pair.cite(schema.AspectPresence, s.members[0].Name, s.members[1].Name)
	}
	if s.members[0].Name != s.members[1].Name {
		s.nameCR = p.pair.cite(schema.AspectName, s.members[0].Name, s.members[1].Name)
	}
	if s.recriticized() {
		s.criticalityCR = p.pair.cite(schema.AspectCriticality, s.members[0].Name, s.members[1].Name)
	}
	return s
}

// vitalRoles are those that decide what is broadcast, or where.
var vitalRoles = []schema.Role{schema.RoleContent, schema.RoleCodingScheme, schema.RoleContentValidity, schema.RoleScope}

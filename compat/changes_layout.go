package compat

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// layoutDifferences returns what differs between the two types at p, at this level only.
func layoutDifferences(p *place) []difference {
	one := func(rule Rule, from, to string) []difference {
		return []difference{differenceAt(p, rule, "%s goes from %s to %s", p.name, from, to)}
	}
	switch {
	case p.from == nil || p.to == nil:
		return nil
	case p.mapping == mapBits && slices.ContainsFunc(p.doubts, func(d doubt) bool { return !d.ofMember }):
		return nil // it is listed as open
	case p.mapping == mapBits && sameKind(p.from, p.to):
		return one(RuleTypeChanged, p.from.String(), p.to.String())
	case !sameKind(p.from, p.to):
		d := one(RuleTypeChanged, outlineOf(p.from), outlineOf(p.to))
		if p.parent != nil && p.parent.mapping != mapList && isOtherType(p.from, p.to) {
			d[0].site = siteOfMember(p) // neither type has changed: the member has got another
		}
		return d
	case !sameConstraint(p.from, p.to) && p.from.Kind() == schema.Integer:
		return one(RuleRangeChanged, p.from.String(), p.to.String())
	case !sameConstraint(p.from, p.to):
		return one(RuleSizeChanged, p.from.String(), p.to.String())
	case p.mapping == mapRecord || p.mapping == mapEnum:
		return memberDifferences(p)
	}
	return nil
}

func sameConstraint(a, b *schema.Type) bool {
	unionA, unseenA := a.Ranges()
	unionB, unseenB := b.Ranges()
	return a.Range() == b.Range() && slices.Equal(unionA, unionB) && slices.Equal(unseenA, unseenB)
}

// outlineOf names a type without the long list of a record's members.
func outlineOf(t *schema.Type) string {
	if t.Contained() {
		return "OCTET STRING (CONTAINING " + cmp.Or(t.Name(), t.Kind().String()) + ")"
	}
	if isRecord(t) {
		return "a " + t.Kind().String()
	}
	return t.String()
}

// sharedNames lists the members that both versions have.
func sharedNames(members []*place) string {
	var names []string
	for _, m := range members {
		if m.inBoth() {
			names = append(names, m.name)
		}
	}
	return "{" + strings.Join(names, ", ") + "}"
}

var memberNouns = map[schema.Kind]string{
	schema.Sequence:   "field",
	schema.Choice:     "alternative",
	schema.Enumerated: "value",
}

// memberDifferences returns what differs between two sequences, choices or enumerations.
func memberDifferences(p *place) []difference {
	var all []difference
	add := func(at *place, rule Rule, format string, args ...any) {
		if at == p {
			all = append(all, differenceAt(p, rule, format, args...))
		} else {
			all = append(all, memberDifference(at, rule, format, args...))
		}
	}
	switch {
	case !p.from.Extensible() && p.to.Extensible():
		add(p, RuleMarkerAdded, "%s gains an extension marker", p.name)
	case p.from.Extensible() && !p.to.Extensible():
		add(p, RuleMarkerRemoved, "%s loses its extension marker", p.name)
	}
	if p.reordered {
		add(p, RuleOrderChanged, "the order in %s goes from %s to %s",
			p.name, sharedNames(p.sources), sharedNames(p.targets))
	}
	noun := memberNouns[p.from.Kind()]
	for _, m := range p.children() {
		wasInRoot := m.source < p.from.Root()
		isInRoot := m.target < p.to.Root()
		switch {
		case m.source < 0:
			add(m, RuleMemberAdded, "%s gains the %s %s %s", p.name, noun, m.name, positionIn(p.to, m.target))
		case m.target < 0:
			add(m, RuleMemberRemoved, "%s loses the %s %s %s", p.name, noun, m.name, positionIn(p.from, m.source))
		case wasInRoot != isInRoot:
			add(m, RuleMarkerMoved, "%s was %s and is %s",
				m.name, positionIn(p.from, m.source), positionIn(p.to, m.target))
		case m.presenceDiffers():
			all = append(all, presenceDifference(m))
		}
	}
	return all
}

func positionIn(t *schema.Type, i int) string {
	if i >= t.Root() {
		return "after the extension marker"
	}
	return fmt.Sprint("at position ", i+1)
}

func presenceDifference(p *place) difference {
	return memberDifference(p, RulePresenceChanged, "%s goes from %s to %s",
		p.name, p.members[source].Presence, p.members[target].Presence)
}

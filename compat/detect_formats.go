package compat

import (
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// formatsByProtocol keeps the result of builtInFormats, which every Detector needs.
var formatsByProtocol sync.Map

func builtInFormats(p schema.Protocol) [][]*schema.Version {
	formats, ok := formatsByProtocol.Load(p)
	if !ok {
		formats, _ = formatsByProtocol.LoadOrStore(p, Formats(releases.All(p)))
	}
	return formats.([][]*schema.Version)
}

// Formats groups versions that have one wire format: between which nothing differs
// but the spelling of names. The groups, and the versions in each, keep the order given.
func Formats(versions []*schema.Version) [][]*schema.Version {
	var groups [][]*schema.Version
	for _, v := range versions {
		if v == nil {
			continue
		}
		i := slices.IndexFunc(groups, func(group []*schema.Version) bool { return sameFormat(group[len(group)-1], v) })
		if i < 0 {
			groups = append(groups, []*schema.Version{v})
		} else {
			groups[i] = append(groups[i], v)
		}
	}
	return groups
}

func sameFormat(a, b *schema.Version) bool {
	if a.SameDefinition(b) {
		return true
	}
	if !sameLayouts(a, b) {
		return false // as most are, and they need no plan
	}
	pair, err := newPair(a, b)
	if err != nil {
		return false
	}
	for m := range pair.eachMessage {
		if !m.copyable || m.unsure {
			return false
		}
	}
	return true
}

// sameLayouts reports whether two versions have the same messages, laid out alike.
func sameLayouts(a, b *schema.Version) bool {
	procedures := a.Procedures()
	if len(procedures) != len(b.Procedures()) {
		return false
	}
	for _, p := range procedures {
		q, _ := b.Procedure(p.Code)
		for kind, t := range p.Messages {
			if p.Criticality != q.Criticality || !t.SameLayout(q.Messages[kind]) {
				return false
			}
		}
	}
	return true
}

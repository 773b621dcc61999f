package compat

import (
	"bytes"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// compare reports where the receiver's reading differs from what was sent. What
// the receiver knows that it does not understand is left to its faults.
func (c *checker) compare(s *site, sent, read core.Value) {
	switch {
	case s.twin && s.framed:
	case s.how == mapRecord:
		eachField(s, sent, read, func(p part) { c.compareField(s, p, read) })
	case s.how == mapIEs:
		eachIE(s, sent, read, func(p part) { c.compareIE(s, p) })
	case s.how == mapList && sent.Len() == read.Len():
		c.enterList()
		other := read.First()
		for i, entry := range sent.All() {
			c.atEntry(i)
			c.compare(s.sources[0], entry, other)
			other = other.Next()
		}
		c.leaveList()
	case s.clash != "":
		if f := c.add(ruleValueMisread, EffectMisread, s, citation{}); f != nil {
			f.Sent, f.Read = sent.Name(), read.Name()
			f.Message = fmt.Sprintf("%s in %s, which reports no error", s.clash, c.to)
		}
	case read.Known() && !sameMeaning(s, sent, read):
		c.misread(s, sent, read)
	}
}

func (c *checker) misread(s *site, sent, read core.Value) {
	rule := ruleValueMisread
	if s.role == schema.RoleContent {
		rule = ruleContentMisread
	}
	c.sentAndRead(rule, s, s.nearestCR(), sent, read.String)
}

func (c *checker) sentAndRead(rule Rule, s *site, cr citation, sent core.Value, read func() string) {
	if f := c.add(rule, EffectMisread, s, cr); f != nil {
		f.Sent, f.Read = sent.String(), read()
		f.Message = fmt.Sprintf("%s sends %s; %s reads %s, and reports no error", c.from, f.Sent, c.to, f.Read)
	}
}

// foreign reports something that the sender's version does not define, and the receiver acts on.
func (c *checker) foreign(s *site, sent, read core.Value) {
	c.sentAndRead(ruleOnlyTarget, s, s.presenceCR, sent, func() string { return s.name + " " + read.String() })
}

func (c *checker) compareField(s *site, p part, record core.Value) {
	both := p.a.Exists() && p.b.Exists()
	switch {
	case p.site != nil && (both || p.site.how == mapIEs):
		c.compare(p.site, p.a, p.b)
	case !p.b.Exists() && skipsExtension(record) && (!s.vital || record.Kind() == schema.Choice):
	case p.site != nil:
		c.misread(p.site, p.a, p.b)
	case both && !bytes.Equal(p.a.Bytes(), p.b.Bytes()), !p.b.Exists() && (s.vital || s.from.Kind() == schema.Choice):
		// Any other unknown extension is one of the receiver's faults, or is skipped without harm.
		c.misread(s, p.a, p.b)
	}
}

// skipsExtension reports whether the receiver has found an extension in a record that it does not know.
func skipsExtension(record core.Value) bool {
	for _, field := range record.All() {
		if field.Type() == nil {
			return true
		}
	}
	return false
}

func (c *checker) compareIE(container *site, p part) {
	switch s := p.site; {
	case !p.a.Exists() || !p.b.Exists():
		if s == nil {
			s = container
		}
		c.misread(s, p.a, p.b)
	case s == nil:
	case s.source < 0:
		c.foreign(s, p.a, p.b)
	case s.target >= 0:
		c.compare(s, p.a, p.b)
	case isTypeOfError(s) && p.a.Int() != notUnderstood:
		c.sentAndRead(ruleErrorMisread, s, s.presenceCR, p.a, func() string { return "not-understood" })
	}
}

package compat

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// compare reports where the receiver's reading differs from what was sent. What
// the receiver knows that it does not understand is left to its faults.
func (c *checker) compare(p *place, sent, read core.Value) {
	switch {
	case p.sameBytes && p.foundInPlace:
	case p.mapping == mapRecord:
		skips := skipsExtension(read)
		eachField(p, sent, read, func(field part) { c.compareField(p, field, read, skips) })
	case p.mapping == mapIEs:
		eachIE(p, sent, read, func(ie part) { c.compareIE(p, ie) })
	case p.mapping == mapList && sent.Len() == read.Len():
		c.compareEntries(p, sent, read)
	case p.clash != "":
		if f := c.add(RuleValueMisread, EffectMisread, p, noCR); f != nil {
			f.Sent = sent.Name()
			f.Read = read.Name()
			f.Message = fmt.Sprintf("%s in %s, which reports no error", p.clash, c.to)
		}
	case read.Known() && !sameMeaning(p, sent, read):
		c.misread(p, sent, read)
	}
}

func (c *checker) compareEntries(p *place, sent, read core.Value) {
	c.enterList()
	other := read.First()
	for i, entry := range sent.All() {
		c.atEntry(i)
		c.compare(p.entry(), entry, other)
		other = other.Next()
	}
	c.leaveList()
}

func (c *checker) misread(p *place, sent, read core.Value) {
	rule := RuleValueMisread
	if p.role == schema.RoleContent {
		rule = RuleContentMisread
	}
	if f := c.add(rule, EffectMisread, p, p.nearestCR()); f != nil {
		c.wordMisread(f, sent.String(), read.String())
		if rule == RuleContentMisread && sent.BitLen() == 8*read.BitLen() {
			f.Consequence = fmt.Sprintf(anEighth, cmp.Or(c.protocol.Profile().Nodes[1], "node"))
		}
	}
}

func (c *checker) wordMisread(f *Finding, sent, read string) {
	f.Sent = sent
	f.Read = read
	f.Message = fmt.Sprintf("%s sends %s; %s reads %s, and reports no error", c.from, sent, c.to, read)
}

// foreign reports something that the sender's version does not define, and the receiver acts on.
func (c *checker) foreign(p *place, sent, read core.Value) {
	if f := c.add(RuleOnlyTarget, EffectMisread, p, p.presenceCR); f != nil {
		c.wordMisread(f, sent.String(), p.name+" "+read.String())
	}
}

// compareField compares one field of the record at p. read is all of that record, as the receiver has it,
// and skips says whether that has an extension that the receiver does not know.
func (c *checker) compareField(p *place, field part, read core.Value, skips bool) {
	known := field.place != nil
	lost := !field.b.Exists()
	// A container behind the marker is skipped like any addition, unless a warning needs what it holds.
	isSkipped := known && lost && skips && field.place.target < 0 && !slices.ContainsFunc(field.place.sources, (*place).missed)
	switch {
	case known && field.inBoth(), known && field.place.mapping == mapIEs && !isSkipped:
		c.compare(field.place, field.a, field.b)
	case lost && (!p.guarded() || read.Kind() == schema.Choice) && skips:
		// The receiver knows that it has skipped something, so this is among its faults.
	case known:
		c.misread(field.place, field.a, field.b)
	case field.inBoth() && !bytes.Equal(field.a.Bytes(), field.b.Bytes()):
		// Neither version knows this extension, and the receiver has found other octets in it.
		c.misread(p, field.a, field.b)
	case lost && (p.guarded() || p.from.Kind() == schema.Choice):
		// An unknown extension has vanished unnoticed, from a place where that matters.
		c.misread(p, field.a, field.b)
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

func (c *checker) compareIE(container *place, ie part) {
	p := ie.place
	switch {
	case !ie.inBoth() && p == nil:
		c.misread(container, ie.a, ie.b)
	case !ie.inBoth():
		c.misread(p, ie.a, ie.b)
	case p == nil:
		// Neither version knows it, so it is among the receiver's faults.
	case p.source < 0:
		c.foreign(p, ie.a, ie.b)
	case p.target >= 0:
		c.compare(p, ie.a, ie.b)
	case p.isTypeOfError() && ie.a.Int() != notUnderstood:
		if f := c.add(RuleTypeOfErrorMisread, EffectMisread, p, p.presenceCR); f != nil {
			c.wordMisread(f, ie.a.String(), "not-understood")
		}
	}
}

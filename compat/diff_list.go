package compat

import (
	"strconv"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// cursor steps through the entries of a list.
type cursor struct {
	entry core.Value
	index int
}

// take returns the next entry, and makes its index the one that paths show.
func (d *differ) take(c *cursor) core.Value {
	entry := c.entry
	d.atEntry(c.index)
	c.entry = entry.Next()
	c.index++
	return entry
}

// list aligns the entries of two lists. Where some give way to others, they are
// compared in turn, so that one changed field is one difference.
func (d *differ) list(p *place, a, b core.Value) {
	if p.identical && a.Equal(b) {
		for entry := a.First(); entry.Exists(); entry = entry.Next() {
			d.same(entry)
		}
		return
	}
	first, second := cursor{entry: a.First()}, cursor{entry: b.First()}
	compare := func(inFirst, inSecond bool) {
		entries := part{place: p.entry()}
		// The first list goes last, so that its index is the one shown if both have the entry.
		if inSecond {
			entries.b = d.take(&second)
		}
		if inFirst {
			entries.a = d.take(&first)
		}
		d.entry(entries.a, entries.b, func() bool {
			before := len(d.differences)
			d.part(p, entries)
			return len(d.differences) == before
		})
	}
	gone, come := 0, 0 // unmatched entries since the last match
	compareUnmatched := func() {
		for i := range max(gone, come) {
			compare(i < gone, i < come)
		}
		gone, come = 0, 0
	}

	d.enterList()
	for _, op := range align(entryKeys(a), entryKeys(b)) {
		switch op {
		case First:
			gone++
		case Second:
			come++
		case Both:
			compareUnmatched()
			compare(true, true)
		}
	}
	compareUnmatched()
	d.leaveList()
}

// entryKeys gives each entry of a list a key that is the same in any version.
func entryKeys(list core.Value) []string {
	keys := make([]string, 0, list.Len())
	var key []byte
	for _, entry := range list.All() {
		key = appendKey(key[:0], entry)
		keys = append(keys, string(key))
	}
	return keys
}

// appendKey leaves out IEs, which versions add. Entries that match are still compared in full.
func appendKey(key []byte, v core.Value) []byte {
	switch {
	case v.Kind() == schema.Container:
	case v.Kind().IsComposite():
		for inner := v.First(); inner.Exists(); inner = inner.Next() {
			key = appendKey(key, inner)
		}
	case v.BitLen() > 63:
		key = append(key, v.Bytes()...)
	default:
		// A short string counts as a number, since another version may have an INTEGER for it.
		key = append(strconv.AppendInt(key, v.Int(), 36), ' ')
	}
	return key
}

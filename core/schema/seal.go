package schema

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
)

// Limits on a type. They keep every walk over a schema short.
const (
	maxDepth   = 64      // types within types
	maxWeight  = 200_000 // members, counted once for each place where they can occur
	maxMembers = 16_000  // in one type
	maxSize    = 1 << 40 // so that a size in bits cannot overflow
)

var layoutSeed = maphash.MakeSeed()

// seal works out what follows from a type's definition, and makes it immutable.
func (t Type) seal() *Type {
	t.members = slices.Clone(t.members)
	t.meanings = make([][protocolCount]*Meaning, len(t.members))
	t.optionals = 0
	t.byID = nil
	t.identity = false
	t.depth = 1
	t.weight = 1
	t.err = nil
	t.open = t.kind == Container || t.extensible || t.form == PrivateValue
	t.plain = nil

	type shape struct {
		kind       Kind
		extensible bool
		bounds     Range
		root       int
		form       Form
		contained  bool
		paired     bool
	}
	var h maphash.Hash
	h.SetSeed(layoutSeed)
	maphash.WriteComparable(&h, shape{t.kind, t.extensible, t.bounds, t.root, t.form, t.contained, t.paired})
	for _, r := range t.union {
		maphash.WriteComparable(&h, r)
	}
	if t.kind == List {
		t.adopt(&h, t.elem)
	}
	for i := range t.members {
		m := &t.members[i]
		maphash.WriteComparable(&h, m.ID)
		if t.kind == Sequence {
			maphash.WriteComparable(&h, m.Presence == Mandatory)
		}
		if m.Presence != Mandatory && i < t.root {
			t.optionals++
		}
		if t.kind == Container && m.ID < indexedIDs {
			t.byID = append(t.byID, make([]uint16, max(int(m.ID)+1-len(t.byID), 0))...)
			t.byID[m.ID] = uint16(i + 1)
		}
		t.meanings[i] = meaningsOf(t.kind, m)
		if t.meanings[i][OtherProtocol].Role.IsIdentity() {
			t.identity = true
		}
		if t.kind != Enumerated {
			t.adopt(&h, m.Type)
		}
	}
	t.layout, t.flat = h.Sum64(), t.flatSize()
	t.err = cmp.Or(t.err, t.validate())
	if t.contained || t.form != Octets || t.hasGaps() {
		t.flat = 0
		t.plain = new(t)
	}
	return &t
}

func (t *Type) adopt(h *maphash.Hash, child *Type) {
	if child == nil {
		t.err = errors.New("a member has no type")
		return
	}
	maphash.WriteComparable(h, child.layout)
	t.identity = t.identity || child.identity
	t.open = t.open || child.open
	t.depth = max(t.depth, child.depth+1)
	t.weight = min(t.weight+child.weight, maxWeight+1)
	t.err = cmp.Or(t.err, child.err)
}

func (t *Type) flatSize() int {
	if t.kind != Sequence || t.extensible || t.optionals > 0 {
		return 0
	}
	size := 0
	for i, m := range t.members {
		// Only a string of more than two octets aligns itself, so the first must be one.
		isOctets := m.Type.Kind() == OctetString && m.Type.plain == nil
		if !isOctets || !m.Type.bounds.Fixed() || m.Type.bounds.Max > 255 || i == 0 && m.Type.bounds.Max <= 2 {
			return 0
		}
		size += int(m.Type.bounds.Max)
	}
	return size
}

// Err says why t cannot be part of a version, or returns nil.
//
// Plumbing: the ASN.1 reader asks it; [New] reports the same.
func (t *Type) Err() error { return t.orOpaque().err }

func (t *Type) validate() error {
	sized := t.kind.IsString() || t.kind == List || t.kind == Container
	switch r := t.bounds; {
	case r.Unsigned && (t.kind != Integer || r.Min < 0 || r.Extensible):
		return fmt.Errorf("the range %s is too wide", r)
	case r.Min > r.Max && !r.Unsigned:
		return fmt.Errorf("the range %s is empty", r)
	case sized && (r.Min < 0 || r.Min > maxSize || r.Max > maxSize && r.Max != NoMax):
		return fmt.Errorf("the size %s is not within 0..%d", r, int64(maxSize))
	case (t.kind == Choice || t.kind == Enumerated) && t.root == 0:
		return fmt.Errorf("%s has nothing before its extension marker", t.kind)
	case len(t.members) > maxMembers:
		return fmt.Errorf("%s has more than %d members", t.kind, maxMembers)
	case t.depth > maxDepth:
		return fmt.Errorf("types are nested more than %d deep", maxDepth)
	case t.weight > maxWeight:
		return fmt.Errorf("the type expands to more than %d fields", maxWeight)
	}
	seen := map[Member]bool{}
	for _, m := range t.members {
		key, what := Member{Name: m.Name}, m.Name
		if t.kind == Container {
			key, what = Member{ID: m.ID}, fmt.Sprint("IE ", m.ID)
		}
		if seen[key] {
			return fmt.Errorf("%s is defined twice", what)
		}
		seen[key] = true
	}
	return nil
}

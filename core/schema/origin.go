package schema

// Origin is where a type or member is written in a user's ASN.1. That of a
// built-in version is the zero value.
type Origin struct {
	File   string
	Line   int // from 1
	Module string
	// Definition is the name on the left of the "::=" that it stands in.
	Definition string
}

// Origin returns where t is written.
func (t *Type) Origin() Origin {
	if t == nil || t.origin == nil {
		return Origin{}
	}
	return *t.origin
}

// MemberOrigin returns where member i of t is written.
func (t *Type) MemberOrigin(i int) Origin {
	if origin := t.Member(i).origin; origin != nil {
		return *origin
	}
	return Origin{}
}

// At returns t as written at a place.
//
// Plumbing: the ASN.1 reader needs it.
func (t *Type) At(origin Origin) *Type {
	placed := *t
	placed.origin = &origin
	return &placed
}

// At returns m as written at a place.
//
// Plumbing: the ASN.1 reader needs it.
func (m Member) At(origin Origin) Member {
	m.origin = &origin
	return m
}

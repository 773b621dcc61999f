package schema

// Criticality tells a receiver what to do with an IE or procedure that it does
// not understand.
type Criticality uint8

// The criticalities, in wire order.
const (
	Reject Criticality = iota
	Ignore
	Notify
)

func (c Criticality) String() string { return nameOf(c, "reject", "ignore", "notify") }

// Presence says whether a field or IE must be sent.
type Presence uint8

// The presences. The condition of a conditional IE is prose, so it counts as optional.
const (
	Mandatory Presence = iota
	Optional
	Conditional
)

func (p Presence) String() string { return nameOf(p, "mandatory", "optional", "conditional") }

// Member is a field of a SEQUENCE, an alternative of a CHOICE, a value of an
// ENUMERATED or an IE of a container.
type Member struct {
	Name        string
	Type        *Type // nil for an enumerated value
	ID          uint16
	Criticality Criticality
	Presence    Presence

	origin *Origin
}

// Field returns a mandatory field, or an alternative.
func Field(name string, t *Type) Member { return Member{Name: name, Type: t} }

// OptionalField returns an optional field.
func OptionalField(name string, t *Type) Member {
	return Member{Name: name, Type: t, Presence: Optional}
}

// IE returns an IE, to be placed in a message with [Member.As].
func IE(id uint16, name string, t *Type) Member { return Member{ID: id, Name: name, Type: t} }

// As returns the IE m with the given presence and criticality.
func (m Member) As(p Presence, c Criticality) Member {
	m.Presence, m.Criticality = p, c
	return m
}

// ExtensionsField returns the optional iE-Extensions field that ends most 3GPP sequences.
func ExtensionsField(ies ...Member) Member {
	return OptionalField("iE-Extensions", extensionContainer(ies))
}

// MessageType returns a message in the usual 3GPP form: protocolIEs, optional
// protocolExtensions and an extension marker.
func MessageType(name string, ies []Member, extensions ...Member) *Type {
	return SequenceType(
		Field("protocolIEs", ContainerType(Between(0, 65535), "value", ies...)),
		OptionalField("protocolExtensions", extensionContainer(extensions)),
	).Extended().Named(name)
}

func extensionContainer(ies []Member) *Type {
	return ContainerType(Between(1, 65535), "extensionValue", ies...)
}

package schema

// Profile holds what ASN.1 cannot say of a protocol. Each protocol has one, in a
// file of its own, and no other code asks which protocol it is working on.
//
// The methods of [Protocol] read the rest of it: who starts which procedure, what
// each IE means, and the names of the causes.
type Profile struct {
	Name   string // such as "SBc-AP"
	Prefix string // that names the protocol in front of a version number, such as "sbcap"
	// Nodes names the two ends of a link: first the one that a warning comes from,
	// then the one that is nearer to the phones.
	Nodes [2]string

	Port uint16
	SCTP bool   // the port is one of SCTP, not of TCP
	PPID uint32 // the payload protocol identifier, wherever it runs on SCTP

	Refusal Refusal

	// Partial is set if warnings are only a small part of the protocol. Its built-in versions then
	// have no procedure of [ForOthers], and for those it needs a user's ASN.1.
	Partial bool

	purposes        map[Purpose][]string // the names of the procedures, as in commonFields
	starts          starters
	errorIndication uint8    // its procedure code
	causes          []string // by number
	ies             []named  // by id
	iesByName       []named  // in their place, if the ids have changed between versions
	fields          []named
	reserved        []reservedValue
}

// Refusal says how a node answers a request that it does not carry out.
type Refusal struct {
	// Answer is the message that reports the failure, where a procedure has both outcomes.
	Answer MessageKind

	// The name of the cause for each reason.
	Undecodable    string // a transfer syntax error
	Reject, Notify string // an unknown or missing IE of that criticality
	Misbuilt       string // IEs are repeated or out of order
	Missing        string // something that is needed is not there
	UnknownIE      string
	UnknownMessage string
	InvalidValue   string
	Unavailable    string // the node that would broadcast cannot be reached

	// Accepted is the cause that means success, where the ordinary response has one.
	Accepted string

	// ForbidsIgnore reports whether a version must not name a procedure criticality
	// of ignore in its diagnostics. It is nil if every version may.
	ForbidsIgnore func(*Version) bool
}

// nodes is a set of the two nodes of a link.
type nodes uint8

const (
	upstream   nodes = 1 << iota // the first of Profile.Nodes
	downstream                   // the second
	eitherNode = upstream | downstream
)

// starters says who starts each procedure. The general rules cover a vendor's procedures too.
type starters struct {
	requests    nodes           // procedures that have a response
	indications nodes           // those that have none
	byCode      map[uint8]nodes // the exceptions
	// The exceptions by name, as in commonFields, if the codes have changed between versions.
	upstream, downstream []string
}

// named is a meaning, and the name of the IE or field that has it.
type named struct {
	name string
	Meaning
}

// reservedValue is a value that an identity must not have.
type reservedValue struct {
	role   Role
	octets string
}

// broadcastRefusal returns the causes that SABP and SBc-AP share.
func broadcastRefusal(answer MessageKind) Refusal {
	return Refusal{
		Answer:         answer,
		Undecodable:    "transfer-syntax-error",
		Reject:         "abstract-syntax-error-reject",
		Notify:         "abstract-syntax-error-ignore-and-notify",
		Misbuilt:       "abstract-syntax-error-falsely-constructed-message",
		Missing:        "missing-mandatory-element",
		UnknownIE:      "parameter-not-recognised",
		UnknownMessage: "unrecognised-message",
		InvalidValue:   "parameter-value-invalid",
	}
}

// Purpose is what a procedure has to do with warnings.
//
// Plumbing: it tells them from a base station's other traffic.
type Purpose uint8

// The purposes.
const (
	ForOthers   Purpose = iota // such as phones and their bearers
	ForSetup                   // it names a base station and its tracking areas
	ForStarting                // a warning
	ForStopping
	ForWarnings // in any other way, or it reports an error
)

package compat

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Pair is the plan for PDUs that go from one version to another. Get one from [NewPair].
type Pair struct {
	from, to  *schema.Version
	protocol  schema.Protocol
	behaviour *policy.Behaviour // of the receiver; nil in a pair that is shared
	crs       []citedCR         // those that one version has and the other lacks

	// messages gives the plan of each message that either version has, by procedure
	// code and kind. Each is worked out when it is first needed.
	messages [][3]func() *message
}

// The two sides of a pair, as indexes.
const (
	source = iota
	target
)

// message is the plan for one message. Its place is the root of the tree.
type message struct {
	place
	code       uint8
	kind       schema.MessageKind
	procedures [2]schema.Procedure           // in the source and the target
	containers [2]map[*schema.Type]*place    // by their type in the source, and in the target
	holds      map[*schema.Type]*schema.Type // for a plain OCTET STRING of the source, what the target has in it
	hasContent bool                          // the source has a place for something that phones get
}

var errNoVersion = errors.New("no version given")

// builtInPairs keeps the pairs of built-in versions, of which there is a fixed number.
var builtInPairs sync.Map

// NewPair returns the plan from one version to another. A pair of built-in versions
// is made once and shared. Keep any other for as long as it is needed.
func NewPair(from, to *schema.Version) (*Pair, error) {
	if p := sharedPair(from, to); p != nil {
		return p, nil
	}
	return newPair(from, to)
}

// sharedPair returns nil unless the versions are built in, and of one protocol.
func sharedPair(from, to *schema.Version) *Pair {
	key := [2]*schema.Version{from, to}
	if p, ok := builtInPairs.Load(key); ok {
		return p.(*Pair)
	}
	if !isBuiltIn(from) || !isBuiltIn(to) {
		return nil
	}
	p, err := newPair(from, to)
	if err != nil {
		return nil
	}
	shared, _ := builtInPairs.LoadOrStore(key, p)
	return shared.(*Pair)
}

func isBuiltIn(v *schema.Version) bool {
	return v != nil && v.Evidence() != schema.Supplied && slices.Contains(releases.All(v.Protocol()), v)
}

// newPair makes a pair that nothing else holds on to.
func newPair(from, to *schema.Version) (*Pair, error) {
	if from == nil || to == nil {
		return nil, errNoVersion
	}
	if err := sameProtocol(from, to); err != nil {
		return nil, err
	}
	p := &Pair{from: from, to: to, protocol: cmp.Or(from.Protocol(), to.Protocol()), crs: citations(from, to)}
	for _, procedure := range append(from.Procedures(), to.Procedures()...) {
		for kind, t := range procedure.Messages {
			if t != nil {
				p.addMessage(procedure.Code, schema.MessageKind(kind), t.Name())
			}
		}
	}
	return p, nil
}

// addMessage makes room for a message. The first name that it is given stays.
func (p *Pair) addMessage(code uint8, kind schema.MessageKind, name string) {
	for len(p.messages) <= int(code) {
		p.messages = append(p.messages, [3]func() *message{})
	}
	if p.messages[code][kind] == nil {
		p.messages[code][kind] = sync.OnceValue(func() *message { return p.planMessage(code, kind, name) })
	}
}

func (p *Pair) planMessage(code uint8, kind schema.MessageKind, name string) *message {
	m, pl := p.planTree(code, kind, name, nil)
	// What looked like a rename is none if the name turns up elsewhere, so the tree is planned again.
	if mistaken := pl.strays.link(); len(mistaken) > 0 {
		m, pl = p.planTree(code, kind, name, mistaken)
		pl.strays.link()
	}
	pl.strays.doubtReplacements()
	pl.planCarrying(pl.strays[source])
	return m
}

func (p *Pair) planTree(code uint8, kind schema.MessageKind, name string, elsewhere map[string]bool) (*message, planner) {
	a, _ := p.from.Procedure(code)
	b, _ := p.to.Procedure(code)
	m := &message{
		place:      place{from: a.Messages[kind], to: b.Messages[kind], name: name, path: name, foundInPlace: true, starts: onOctet},
		code:       code,
		kind:       kind,
		procedures: [2]schema.Procedure{a, b},
		containers: [2]map[*schema.Type]*place{{}, {}},
		holds:      map[*schema.Type]*schema.Type{},
	}
	m.clash = p.messageClash(m)
	m.doubts = p.messageDoubts(m)
	isRequest := kind == schema.Initiating && (a.Answered() || b.Answered())
	pl := planner{p, m, isRequest, new(strays), elsewhere}
	pl.plan(&m.place)
	if m.from == nil || m.to == nil {
		m.presenceCR = p.cite(schema.AspectPresence, a.Name, b.Name)
	}
	m.criticalityCR = p.cite(schema.AspectCriticality, a.Name, b.Name)
	return m, pl
}

// From returns the sender's version.
func (p *Pair) From() *schema.Version { return p.from }

// To returns the receiver's version.
func (p *Pair) To() *schema.Version { return p.to }

// message returns the plan of a message, or nil if neither version has it.
func (p *Pair) message(h core.Header) *message {
	if int(h.Code) >= len(p.messages) || p.messages[h.Code][h.Kind] == nil {
		return nil
	}
	return p.messages[h.Code][h.Kind]()
}

// eachMessage yields the plan of every message, by procedure code and then by kind.
func (p *Pair) eachMessage(yield func(*message) bool) {
	for _, kinds := range p.messages {
		for _, plan := range kinds {
			if plan != nil && !yield(plan()) {
				return
			}
		}
	}
}

// header returns the header that the source gives to the message.
func (m *message) header() core.Header {
	return core.Header{Kind: m.kind, Code: m.code, Criticality: m.procedures[source].Criticality}
}

// criticalityDiffers reports whether the versions assign the procedure different criticalities.
func (m *message) criticalityDiffers() bool {
	return m.from != nil && m.to != nil && m.procedures[source].Criticality != m.procedures[target].Criticality
}

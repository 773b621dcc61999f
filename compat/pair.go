// Package compat says what happens between two versions of SABP or SBc-AP.
//
// [Transcode] rewrites a PDU for another version. [Check] says what a receiver
// does with the bytes as they are. [Diff] compares two PDUs by meaning. [Changes]
// lists the differences between two versions, and [Detect] finds the versions that
// could have sent some traffic.
//
// What differs between two versions is computed from their schemas, once for each
// [Pair]. Everything is safe for concurrent use, except a [Detector].
package compat

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Pair is the plan for PDUs that go from one version to another. Get one from [NewPair].
type Pair struct {
	from, to *schema.Version
	protocol schema.Protocol
	messages [256][3]*message // by procedure code and kind; nil where neither version has one
	crs      []citedCR        // those that one version has and the other lacks
}

// The two sides of a pair, as indexes.
const (
	source = iota
	target
)

// message is the plan for one message.
type message struct {
	site
	code       uint8
	kind       schema.MessageKind
	procedures [2]schema.Procedure       // in the source and the target
	containers [2]map[*schema.Type]*site // by their type in the source, and in the target
	bitContent bool                      // the source counts its content in bits
}

// ErrProtocols reports that one version is of SABP and the other of SBc-AP.
var ErrProtocols = errors.New("the versions are of different protocols")

var errNoVersion = errors.New("no version given")

// builtIn caches the pairs of built-in versions, of which there are few.
var builtIn sync.Map

// NewPair works out the plan from one version to another.
func NewPair(from, to *schema.Version) (*Pair, error) {
	if from == nil || to == nil {
		return nil, errNoVersion
	}
	if a, b := from.Protocol(), to.Protocol(); a != b && a != schema.OtherProtocol && b != schema.OtherProtocol {
		return nil, fmt.Errorf("%w: %s is %s and %s is %s", ErrProtocols, from, a, to, b)
	}
	if from.Evidence() == schema.Supplied || to.Evidence() == schema.Supplied {
		return newPair(from, to), nil
	}
	key := [2]*schema.Version{from, to}
	p, ok := builtIn.Load(key)
	if !ok {
		p, _ = builtIn.LoadOrStore(key, newPair(from, to))
	}
	return p.(*Pair), nil
}

func newPair(from, to *schema.Version) *Pair {
	p := &Pair{from: from, to: to, protocol: cmp.Or(from.Protocol(), to.Protocol()), crs: citations(from, to)}
	for _, procedure := range append(from.Procedures(), to.Procedures()...) {
		for kind, t := range procedure.Messages {
			if t != nil && p.messages[procedure.Code][kind] == nil {
				p.messages[procedure.Code][kind] = p.planMessage(procedure.Code, schema.MessageKind(kind), t.Name())
			}
		}
	}
	return p
}

func (p *Pair) planMessage(code uint8, kind schema.MessageKind, name string) *message {
	m := &message{code: code, kind: kind, containers: [2]map[*schema.Type]*site{{}, {}}}
	m.procedures[source], _ = p.from.Procedure(code)
	m.procedures[target], _ = p.to.Procedure(code)
	m.site = site{from: p.from.Message(code, kind), to: p.to.Message(code, kind), name: name, path: name, framed: true}
	m.clash = p.messageClash(m)
	isRequest := kind == schema.Initiating && (m.procedures[source].Answered() || m.procedures[target].Answered())
	planner{p, m, isRequest}.plan(&m.site)
	if m.from == nil || m.to == nil {
		m.presenceCR = p.cite(schema.AspectPresence, m.procedures[source].Name, m.procedures[target].Name)
	}
	m.criticalityCR = p.cite(schema.AspectCriticality, m.procedures[source].Name, m.procedures[target].Name)
	return m
}

// From returns the sender's version.
func (p *Pair) From() *schema.Version { return p.from }

// To returns the receiver's version.
func (p *Pair) To() *schema.Version { return p.to }

func (p *Pair) message(h core.Header) *message { return p.messages[h.Code][h.Kind] }

// recriticized reports whether the versions assign the procedure different criticalities.
func (m *message) recriticized() bool {
	return m.from != nil && m.to != nil && m.procedures[source].Criticality != m.procedures[target].Criticality
}

// workspace holds the memory that one call needs, so that the next can reuse it.
type workspace struct {
	sent, read, built core.PDU
	builder           core.Builder
	report, repair    report
	faults            []core.Fault
	encoded           []byte
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrow() *workspace { return workspaces.Get().(*workspace) }

// release returns w to the pool, unless a PDU of this size has made it large.
func (w *workspace) release(size int) {
	if size < 1<<16 {
		workspaces.Put(w)
	}
}

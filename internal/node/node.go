// Package node is the test lab: a stand-in RNC or MME of any version, and a sender of PDUs.
package node

import (
	"cmp"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/forge"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// Setup says what a stand-in is.
type Setup struct {
	Version *schema.Version
	Serves  []compose.Area // if there are none, it serves any
	Fails   []compose.Area
	Cause   uint8 // with which they fail
	// Behaviour is how it departs from the specification, if at all.
	Behaviour *policy.Behaviour
}

// procedures carries out the requests of one protocol.
type procedures interface {
	// carryOut returns false for a PDU that is no request of its own. notice, which may
	// be nil, has the diagnostics that the answer must carry.
	carryOut(request, notice *core.PDU, e *Event) (bool, error)
	// restart returns the indications that say that all broadcasts are lost.
	restart() ([][]byte, error)
}

// kinds has the node that stands in for each protocol.
var kinds = map[schema.Protocol]func(*site) procedures{
	schema.SABP:  newRNC,
	schema.SBcAP: newMME,
}

// StandIn is an RNC or MME, without its connections. It is safe for concurrent use.
type StandIn struct {
	pair *compat.Pair

	mu sync.Mutex
	site
	procedures procedures
}

// Event is what a stand-in has done with one PDU.
type Event struct {
	traffic.Reference
	Message  string
	Acted    bool
	Findings []compat.Finding
	Areas    int // in which it has done what was asked
	Failed   int
	Shown    traffic.Shown       // if any area broadcasts it
	Defect   warning.ProblemKind // why the text of a request that was taken is not broadcast
	Paging   string              // the ETWS warning, if phones are paged
	Replies  [][]byte            // to be sent, in order
	Closes   bool                // the connection, after the replies
	Err      error               // why a reply could not be written
}

// NewStandIn returns a node with nothing on the air.
func NewStandIn(setup Setup) (*StandIn, error) {
	if err := compose.Supported(setup.Version); err != nil {
		return nil, err
	}
	pair, err := compat.NewPair(setup.Version, setup.Version)
	if err != nil {
		return nil, err
	}
	n := &StandIn{pair: pair.With(setup.Behaviour)}
	n.Setup = setup
	n.peer.Protocol = setup.Version.Protocol()
	n.procedures = kinds[n.peer.Protocol](&n.site)
	return n, nil
}

// Receive reads a PDU as a node of its version does, and carries out what it has read.
func (n *StandIn) Receive(data []byte, now time.Time) Event {
	var read core.PDU
	received := n.pair.Receive(&read, data)
	e := Event{Reference: traffic.ReferenceOf(&read), Message: read.Name(), Findings: received.Findings}
	e.Closes = received.Departure != nil && received.Departure.Closes
	if received.Reply != nil {
		e.Replies = append(e.Replies, received.Reply.Data)
	}
	if !received.Acts || e.Part != traffic.Request {
		return e
	}
	var notice *core.PDU
	if received.Notice != nil {
		notice, _ = core.Decode(n.Version, received.Notice.Data) // it was just encoded
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.now = warning.Mark{Index: n.now.Index + 1, Time: now}
	e.Acted, e.Err = n.procedures.carryOut(&read, notice, &e)
	if !e.Acted {
		// It is a vendor's procedure, of which only the ASN.1 is known.
		if reply := n.pair.Unavailable(data); reply != nil {
			e.Replies = append(e.Replies, reply.Data)
		}
	}
	if received.Departure != nil && received.Departure.Report == policy.Garbled && len(e.Replies) > 0 {
		e.Replies[0] = n.garble(e.Replies[0])
	}
	return e
}

// garble gives an answer diagnostics that do not decode.
func (n *StandIn) garble(answer []byte) []byte {
	m := forge.Parse(n.Version, answer)
	if m == nil {
		return answer
	}
	m.PutRole(schema.RoleDiagnostics, forge.Spoilt)
	return m.Bytes()
}

// Restart ends every broadcast, and returns the indications that say so.
func (n *StandIn) Restart() ([][]byte, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if len(n.Serves) == 0 {
		return nil, errors.New("a restart names its areas, so it needs --area")
	}
	n.air = warning.Air{}
	return n.procedures.restart()
}

// OnAir returns the cells or service areas in which each warning is still to be broadcast.
func (n *StandIn) OnAir(now time.Time) map[warning.Name][]warning.Area {
	n.mu.Lock()
	defer n.mu.Unlock()
	all := map[warning.Name][]warning.Area{}
	for area, b := range n.air.All(n.peer, now) {
		if b.OnAir {
			all[b.Name] = append(all[b.Name], area)
		}
	}
	return all
}

// Attrs returns an event as the keys of a log.
func (n *StandIn) Attrs(e *Event) []slog.Attr {
	attrs := append([]slog.Attr{slog.String("message", e.Message)}, e.Attrs()...)
	if e.Shown.HasContent {
		attrs = append(attrs, slog.String("text", e.Shown.Text))
	}
	add := func(key, value string) {
		if value != "" {
			attrs = append(attrs, slog.String(key, value))
		}
	}
	add("problem", cmp.Or(e.Shown.Problem(), e.Defect.Words()))
	add("rule", e.Shown.Rules())
	add("paging", e.Paging)
	if e.Acted {
		attrs = append(attrs, slog.Int("areas", e.Areas), slog.Int("failed_areas", e.Failed))
	}
	for i, key := range []string{"answer", "indication"} {
		if i < len(e.Replies) {
			add(key, traffic.MessageName(n.Version, e.Replies[i]))
		}
	}
	if len(e.Findings) > 0 {
		add("noticed", e.Findings[0].Path+": "+e.Findings[0].Message)
	}
	if e.Err != nil {
		add("error", e.Err.Error())
	}
	return attrs
}

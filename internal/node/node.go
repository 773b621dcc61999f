// Package node is the test lab: a stand-in RNC or MME of any version, and a sender of PDUs.
package node

import (
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// Setup says what a stand-in is.
type Setup struct {
	Version *schema.Version
	Serves  []compose.Area // if there are none, it serves any
	Fails   []compose.Area
	Cause   uint8 // with which they fail
}

// site is what an RNC and an MME have in common.
type site struct {
	Setup
	air    air
	serves map[compose.Area]bool
	fails  map[compose.Area]bool
}

func (s *site) knows(a compose.Area) bool { return len(s.serves) == 0 || s.serves[a] }

// procedures carries out the requests of one protocol.
type procedures interface {
	// carryOut returns false for a PDU that is no request of its own. notice, which may
	// be nil, has the diagnostics that the answer must carry.
	carryOut(request, notice *core.PDU, e *Event) (bool, error)
	// restart returns the indications that say that all broadcasts are lost.
	restart() ([][]byte, error)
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
	Shown    traffic.Shown // if any area broadcasts it
	Paging   string        // the ETWS warning, if phones are paged
	Replies  [][]byte      // to be sent, in order
	Err      error         // why a reply could not be written
}

// NewStandIn returns a node with nothing on the air.
func NewStandIn(setup Setup) (*StandIn, error) {
	if err := compose.Supported(setup.Version); err != nil {
		return nil, err
	}
	pair, err := compat.NewPair(setup.Version, setup.Version)
	n := &StandIn{pair: pair, site: site{Setup: setup, serves: setOf(setup.Serves), fails: setOf(setup.Fails)}}
	n.procedures = rnc{&n.site}
	if setup.Version.Protocol() == schema.SBcAP {
		n.procedures = mme{&n.site}
	}
	return n, err
}

func setOf(areas []compose.Area) map[compose.Area]bool {
	set := map[compose.Area]bool{}
	for _, a := range areas {
		set[a] = true
	}
	return set
}

// Receive reads a PDU as a node of its version does, and carries out what it has read.
func (n *StandIn) Receive(data []byte, now time.Time) Event {
	var read core.PDU
	received := n.pair.Receive(&read, data)
	e := Event{Reference: traffic.ReferenceOf(&read), Message: read.Name(), Findings: received.Findings}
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
	n.air.now = now
	e.Acted, e.Err = n.procedures.carryOut(&read, notice, &e)
	if !e.Acted {
		// It is a vendor's procedure, of which only the ASN.1 is known.
		if reply := n.pair.Unavailable(data); reply != nil {
			e.Replies = append(e.Replies, reply.Data)
		}
	}
	return e
}

// Restart ends every broadcast, and returns the indications that say so.
func (n *StandIn) Restart() ([][]byte, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if len(n.Serves) == 0 {
		return nil, errors.New("a restart names its areas, so it needs --area")
	}
	n.air = air{}
	return n.procedures.restart()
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
	add("problem", e.Shown.Problem())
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

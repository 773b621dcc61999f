package report

import (
	"hash/maphash"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// With many groups, new ones are told apart by less: first not by text or areas, then not by link or cause.
const (
	stationGroups = 12 // there may be thousands of base stations, and each warning names its own
	exactGroups   = 100
	linkedGroups  = 200
	maxKept       = 128 << 10 // octets of a PDU that a group shows
)

// Group is exchanges that are equal but for their serial numbers and times.
type Group struct {
	First            Exchange
	Count            int
	Last             time.Time
	Fastest, Slowest time.Duration
	Mixed            bool // they differ in their text, their areas or their link too
}

type groupKey struct {
	message, causes  string
	result           traffic.Result
	verdict          *compat.Verdict
	cutOff, disagree bool
	failsAnArea      bool
	byProxy, forPPID bool
	hop              *traffic.Hop
	content          uint64
}

var seed = maphash.MakeSeed()

// contentOf digests what a request is about.
func contentOf(p *core.PDU, ref traffic.Reference) uint64 {
	return maphash.Bytes(seed, p.Find(schema.RoleContent).Bytes()) + ref.Areas + uint64(ref.MessageID) + 1
}

func (r *Report) group(e *Exchange) {
	key := groupKey{
		message: e.Request.Message, causes: strings.Join(e.Causes, " "), result: e.Result, verdict: e.Verdict,
		cutOff: e.CutOff, disagree: e.Disagrees, failsAnArea: e.FailedAreas > 0, byProxy: e.ByProxy, forPPID: e.DroppedForPPID,
		hop: e.Hop, content: e.content,
	}
	g := r.byKey[key]
	isLoose := g == nil && len(r.Groups) >= exactGroups
	if g == nil && len(r.Groups) >= stationGroups && isToStations(e.Hop.From.Protocol) {
		isLoose = true
		key.hop = nil
	}
	if isLoose {
		key.content = 0
		g = r.byKey[key]
	}
	if g == nil && len(r.Groups) >= linkedGroups {
		key.hop = nil
		key.causes = ""
		if strings.HasPrefix(key.message, "Procedure-") {
			key.message = "" // there are 256 of them
		}
		g = r.byKey[key]
	}
	latency, _ := e.Latency()
	if g == nil {
		g = &Group{First: *e, Fastest: latency}
		g.First.Request = sample(e.Request)
		if e.Answer != nil {
			g.First.Answer = new(sample(*e.Answer))
		}
		r.byKey[key] = g
		r.Groups = append(r.Groups, g)
	}
	g.Count++
	g.Mixed = g.Mixed || isLoose && g.Count > 1
	g.Last = e.Request.Time
	g.Fastest = min(g.Fastest, latency)
	g.Slowest = max(g.Slowest, latency)
}

func sample(s Seen) Seen {
	if len(s.Data) > maxKept {
		s.Data = nil
	}
	return s.kept()
}

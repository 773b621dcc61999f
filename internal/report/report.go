// Package report tells the story of some traffic: who asked what, and what came of it.
// It takes the PDUs as a stream, and keeps a bounded amount however many there are.
package report

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/mast"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Report is what is known of the traffic so far.
type Report struct {
	// Emit, if set, is given each exchange, in the order of the requests.
	Emit func(*Exchange) error

	Parties     *traffic.Tracker
	Checks      *traffic.Groups
	First, Last time.Time
	Counts
	Groups   []*Group
	Warnings []*Warning
	Tallies  []Tally
	Gaps     []*mast.Gap // between what MMEs have got and have sent on
	Shifts   []Shift

	byKey     map[groupKey]*Group
	links     links
	heldBack  heldBack
	queue     []*Exchange // that have not been emitted, oldest first
	blames    []*blame    // oldest first
	heldBytes int

	faultyRestarts map[*traffic.Hop]faultyRestart // by the way that a reload would take
	clocks         map[warning.Peer]time.Time     // of the latest PDU of each node or pool

	taken int // PDUs so far, in the order of time

	hasStations bool // the input has S1AP or NGAP
	lastHop     lastHop

	air          warning.Air
	byName       map[warning.Name]*Warning
	byLeg        map[*warning.Leg]*Delivery
	texts        map[uint64]*Text // by their digests
	textOctets   int
	waitingAreas int

	pdu, received core.PDU // the one in hand, and what its receiver makes of it
	last          reading
	lastAnswer    Seen
	lastAnswered  *warning.Answer
}

// Shift is what has been added to the times of an input, whose clock differs from the others'.
type Shift struct {
	Source string
	By     time.Duration
}

// Counts sums some traffic up.
type Counts struct {
	PDUs        int `json:"pdus"`
	Requests    int `json:"requests"`
	Complete    int `json:"complete"`
	Failed      int `json:"failed"` // in any area
	Errors      int `json:"errors"` // Error-Indications, whether or not their request is known
	Unanswered  int `json:"unanswered"`
	CutOff      int `json:"cut_off"` // of those
	Strays      int `json:"answers_without_request"`
	Outages     int `json:"failure_indications"`
	Misread     int `json:"misread"`
	Rejected    int `json:"rejected"`
	NotJudged   int `json:"not_judged"`
	Unreadable  int `json:"unreadable"`
	Disagreeing int `json:"contradictions"`
	Unfollowed  int `json:"warnings_not_followed"`

	Refused      int  `json:"refused_by_proxy"`            // of the failures and errors
	OnlyAccepted int  `json:"only_accepted"`               // warnings of which no cell has told
	Orphans      int  `json:"indications_without_request"` // that tell of base stations which scheduled nothing
	Incomplete   int  `json:"incomplete_answers"`          // to a stop, reset or query, which leave areas out
	Backwards    int  `json:"out_of_order"`                // places at which the time runs backwards
	Other        int  `json:"other_traffic"`               // PDUs of S1AP and NGAP that are not about warnings
	WrongPPID    int  `json:"unanswered_with_wrong_ppid"`
	ActedOn      int  `json:"faulty_restarts_acted_on"` // restart indications that a reload has followed
	Overruled    int  `json:"rejected_but_acted_on"`    // of the rejected PDUs
	Misfits      int  `json:"misfitting_nodes"`
	Renamed      int  `json:"open_renames"` // PDUs that touch one
	Limited      bool `json:"limit_reached"`
}

// New starts a report on traffic that parties has been given before.
func New(parties *traffic.Tracker, options compat.Options) *Report {
	isOfStation := func(p *traffic.Party) bool { return isToStations(p.Protocol) }
	return &Report{
		hasStations:    parties.HasOtherTraffic || slices.ContainsFunc(parties.All(), isOfStation),
		lastHop:        lastHop{wishes: map[uint64]*mast.Wish{}, readings: map[*mast.Wish]reading{}},
		Parties:        parties,
		Checks:         traffic.NewGroups(&traffic.Checker{Router: parties, Options: options, FailOn: compat.Misread}),
		byKey:          map[groupKey]*Group{},
		links:          links{map[linkKey]*link{}, map[ports]map[*link]bool{}},
		heldBack:       heldBack{},
		faultyRestarts: map[*traffic.Hop]faultyRestart{},
		clocks:         map[warning.Peer]time.Time{},
		byName:         map[warning.Name]*Warning{},
		byLeg:          map[*warning.Leg]*Delivery{},
		texts:          map[uint64]*Text{},
	}
}

// Seen is one PDU of the input.
type Seen struct {
	Index, Frame int
	Time         time.Time
	Message      string
	Version      *schema.Version // in which it was read
	Data         []byte          // nil if it was not kept

	order int // its place in time, which differs from Index where files are read side by side
}

// Add takes the next PDU. The error is that of Emit.
func (r *Report) Add(p traffic.PDU) error {
	if r.setAside(p) {
		return nil
	}
	checked := r.Checks.Add(p)
	verdict := r.countVerdict(checked)
	if p.Err == nil {
		r.take(p, checked, verdict)
	}
	return r.flush(window + 2*len(r.links.byKey))
}

func (r *Report) take(p traffic.PDU, checked *traffic.Checked, verdict *compat.Verdict) {
	r.PDUs++
	r.taken++
	r.span(p.Time)
	hop := checked.Hop
	r.watchClock(hop, p.Time)
	r.upholdOld(p.Time)
	seen := Seen{Index: p.Index, Frame: p.Frame, Time: p.Time, Version: versionOf(hop.From, checked, p.Data), Data: p.Data, order: r.taken}
	isWhole := traffic.Read(&r.pdu, seen.Version, p.Data) // the check has counted any error
	seen.Message = cmp.Or(r.pdu.Name(), "unreadable PDU")
	ref := traffic.ReferenceOf(&r.pdu, hop.To.Versions()...)
	e := &Exchange{Subject: ref.Subject, Part: ref.Part, Hop: hop, Src: p.Src, Dst: p.Dst, Request: seen, Verdict: verdict}
	if ref.Part == traffic.Request {
		r.ask(p, e, ref, checked, isWhole)
	} else {
		r.noteRestart(e, checked)
		r.hear(p, e, ref)
	}
}

func (r *Report) span(t time.Time) {
	r.EndsAt(t)
	if r.First.IsZero() || (t.Before(r.First) && !t.IsZero()) {
		r.First = t
	}
}

// watchClock notices where the PDUs of a node go back in time, as when captures have been
// put end to end. Events are taken as they come, so a warning's fate may then be wrong.
func (r *Report) watchClock(hop *traffic.Hop, now time.Time) {
	if now.IsZero() {
		return
	}
	node := peerOf(hop.To)
	if hop.From.Side == compat.RAN {
		node = peerOf(hop.From)
	}
	if warning.Relays(node.Protocol) {
		node.Number = 0 // any two may be of one pool
	}
	if r.clocks[node].Sub(now) > grace {
		r.Backwards++
	}
	r.clocks[node] = now
}

// EndsAt says that the capture goes on until at least some time.
func (r *Report) EndsAt(t time.Time) {
	if t.After(r.Last) {
		r.Last = t
	}
}

// countVerdict returns nil for a PDU that has none.
func (r *Report) countVerdict(c *traffic.Checked) *compat.Verdict {
	_, inDoubt := errors.AsType[*compat.AmbiguousError](c.Err)
	switch {
	case inDoubt && c.Pair != nil:
		r.NotJudged++
		return nil
	case c.Err != nil:
		r.Unreadable++
		if c.Verdict != compat.Rejected {
			return nil
		}
	case c.Verdict == compat.Misread:
		r.Misread++
	case c.Verdict == compat.Rejected:
		r.Rejected++
	}
	return &verdicts[c.Verdict]
}

var verdicts = [...]compat.Verdict{compat.OK, compat.Ignored, compat.Misread, compat.Rejected}

// versionOf returns the version in which a PDU is read.
func versionOf(from *traffic.Party, checked *traffic.Checked, data []byte) *schema.Version {
	switch {
	case checked.Pair != nil:
		return checked.Pair.From()
	case len(from.Versions()) > 0:
		return from.Versions()[0]
	}
	v, _ := compat.NewDetector(from.Protocol).Add(data) // its sender contradicts itself, so it speaks for itself
	return v
}

// Finish ends the report.
func (r *Report) Finish() error {
	err := r.flush(0)
	slices.SortStableFunc(r.Groups, func(a, b *Group) int { return a.First.Request.order - b.First.Request.order })
	r.joinHops()
	r.sumUp()
	return err
}

// explain names the wire formats of a receiver that would have answered a request as the node did.
func explain(e *Exchange) []*schema.Version {
	var versions []*schema.Version
	for _, format := range compat.Formats(releases.All(e.Hop.To.Protocol)) {
		checked, err := compat.Check(e.Request.Data, e.Request.Version, format[0], compat.Options{Brief: true})
		if err == nil && (checked.Verdict == compat.Rejected) == e.objects {
			versions = append(versions, format...)
		}
	}
	return slices.DeleteFunc(releases.All(e.Hop.To.Protocol), func(v *schema.Version) bool { return !slices.Contains(versions, v) })
}

func (s Seen) kept() Seen {
	s.Data = bytes.Clone(s.Data)
	return s
}

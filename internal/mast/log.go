// Package mast follows warnings over their last hop, from an MME or AMF to its base stations.
//
// A [Log] keeps the few facts of each PDU that matter, and joins the hops once the input has
// ended. Only then is it known which links lead to one base station, and which requests were
// never passed on.
package mast

import (
	"cmp"
	"net/netip"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// The limits on what a [Log] keeps.
const (
	MaxEvents = 500_000    // requests, indications and setups, on both hops
	MaxOctets = 128 << 20  // for their areas and contents
	maxLinks  = 100_000    // of other traffic
	maxSteps  = 20_000_000 // pairs of a request to an MME and a base station that it may be for
)

const areaOctets = 32

// Log is the traffic of both hops. The zero value is ready for use.
type Log struct {
	// Limited is set once a limit has kept something out.
	Limited bool

	orders []*Order
	calls  []*Call
	news   []news
	links  map[[2]netip.AddrPort]*link
	ends   map[string]time.Time // of the sources

	events, octets int
}

// Wish is what a request says. Equal requests share one.
type Wish struct {
	*warning.Request
	Terms warning.Terms
	Text  string // what phones would show
}

// Path is where a PDU of S1AP or NGAP was seen.
type Path struct {
	Protocol      schema.Protocol
	Core, Station netip.AddrPort // the MME or AMF, and the base station
	Source        string         // the input
}

// link is an association, by whichever of its PDUs.
type link struct {
	Path
	hasSides            bool // other traffic does not say which end is which
	isShared            bool // another base station has the same address
	firstCall, lastCall time.Time
	isRefused           bool        // its latest setup has been
	refusals            []time.Time // of setups and updates
	first, last         time.Time
	station             *Station // its latest
}

// Order is a request from a CBC to an MME.
type Order struct {
	*Wish
	At   warning.Mark
	Peer warning.Peer
	MME  netip.Addr

	isAccepted bool
	unknown    []warning.Area // tracking areas that the MME does not have
	passed     []*batch
}

// Call is a request to a base station.
type Call struct {
	*Wish
	warning.Visit
	link    *link
	station *Station
	batch   *batch
	guessed bool
}

// news is what a base station tells without being asked.
type news struct {
	at         warning.Mark
	link       *link
	setup      *warning.Setup
	indication *warning.Indication
	station    *Station
}

// Keep reports whether there is room for a further wish.
func (l *Log) Keep(w *Wish) bool {
	return l.admit(0, w.Size()*areaOctets+len(w.Terms.Content)+len(w.Terms.Fence)+len(w.Text)+512)
}

func (l *Log) admit(events, octets int) bool {
	if l.events+events > MaxEvents || l.octets+octets > MaxOctets {
		l.Limited = true
		return false
	}
	l.events += events
	l.octets += octets
	return true
}

// Order takes a request to an MME. It returns nil beyond a limit.
func (l *Log) Order(o Order) *Order {
	if !l.admit(1, 0) {
		return nil
	}
	l.orders = append(l.orders, &o)
	return &o
}

// Answer takes the MME's answer.
func (o *Order) Answer(answer *warning.Answer) {
	o.isAccepted = answer.Refused == ""
	for _, f := range answer.Failed {
		o.unknown = append(o.unknown, f.Area)
	}
}

// Call takes a request to a base station. It returns nil beyond a limit.
func (l *Log) Call(path Path, at warning.Mark, sent *Wish, read *warning.Request) *Call {
	if !l.admit(1, 0) {
		return nil
	}
	c := &Call{Wish: sent, Visit: warning.Visit{Request: read, Asked: at}, link: l.linkOf(path, at.Time)}
	c.link.firstCall = cmp.Or(c.link.firstCall, at.Time)
	c.link.lastCall = at.Time
	l.calls = append(l.calls, c)
	return c
}

// Answer takes a base station's answer. guessed says that it may be another's.
func (l *Log) Answer(c *Call, at warning.Mark, answer *warning.Answer, guessed bool) {
	if !l.admit(0, 2*areaOctets*len(answer.Done)) {
		answer = &warning.Answer{Done: answer.Done[:min(len(answer.Done), 1)], Refused: answer.Refused}
	}
	c.Answered = at
	c.Answer = answer
	c.guessed = guessed
	c.link.extend(at.Time)
}

// Setup takes what a base station says of itself.
func (l *Log) Setup(path Path, at warning.Mark, s *warning.Setup) {
	// With no address, nothing shows which further PDUs are of that base station.
	if !path.Station.IsValid() || !l.admit(1, areaOctets*len(s.Areas)) {
		return
	}
	l.news = append(l.news, news{at: at, link: l.linkOf(path, at.Time), setup: s})
}

// Refuse takes an MME's refusal of a setup or update. It may be given before that is.
func (l *Log) Refuse(path Path, at time.Time) {
	if l.admit(1, 0) {
		own := l.find(path)
		own.refusals = append(own.refusals, at)
	}
}

// Indicate takes a restart or failure.
func (l *Log) Indicate(path Path, at warning.Mark, i *warning.Indication) {
	if l.admit(1, areaOctets*(2*len(i.Cells)+len(i.Within))) {
		l.news = append(l.news, news{at: at, link: l.linkOf(path, at.Time), indication: i})
	}
}

// Other takes a PDU of other traffic, which shows that its link is up. The two ends may be in either order.
func (l *Log) Other(path Path, at time.Time) {
	if len(l.links) < maxLinks || l.links[keyOf(path)] != nil {
		l.find(path).extend(at)
	}
}

// EndsAt says until when an input goes on.
func (l *Log) EndsAt(source string, at time.Time) {
	if l.ends == nil {
		l.ends = map[string]time.Time{}
	}
	l.ends[source] = latest(l.ends[source], at)
}

func keyOf(p Path) [2]netip.AddrPort {
	if p.Core.Compare(p.Station) > 0 {
		return [2]netip.AddrPort{p.Station, p.Core}
	}
	return [2]netip.AddrPort{p.Core, p.Station}
}

func (l *Log) find(path Path) *link {
	known := l.links[keyOf(path)]
	if known == nil {
		if l.links == nil {
			l.links = map[[2]netip.AddrPort]*link{}
		}
		known = &link{Path: path}
		l.links[keyOf(path)] = known
	}
	known.Source = path.Source
	return known
}

func (l *Log) linkOf(path Path, at time.Time) *link {
	known := l.find(path)
	if !known.hasSides {
		known.Path = path
		known.hasSides = true
	}
	known.extend(at)
	return known
}

func (l *link) extend(at time.Time) {
	if l.first.IsZero() || at.Before(l.first) {
		l.first = at
	}
	l.last = latest(l.last, at)
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

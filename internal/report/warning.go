package report

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// The first warnings are followed, and as many again that run into trouble.
const (
	followedWarnings = 100
	maxAreasKept     = 300_000
)

// Fate is what became of a warning in an area.
type Fate string

// The fates.
const (
	Failed       Fate = "failed"
	NoAnswer     Fate = "unanswered"
	Running      Fate = "left running"
	RanOut       Fate = "ran its course"
	Stopped      Fate = "stopped"
	Replaced     Fate = "replaced"
	Reset        Fate = "ended by a reset"
	Lost         Fate = "lost in a restart"
	OutOfService Fate = "out of service"
)

// Warning is one serial number of one message identifier, as it was sent to one node.
type Warning struct {
	warningKey
	Request Seen // the first, without its octets
	Sent    int  // how many requests
	Text    traffic.Shown
	Read    *traffic.Shown // by the node, if that differs
	Misread bool
	Paging  string

	StopsUnanswered, StopsFailed int

	// What indications have said.
	Indicated         bool
	Cells, EmptyNodes int

	areas   map[Area]*Outcome // outcomes are shared by the areas of an exchange
	running int               // how many of them
	lasts   time.Duration
}

type warningKey struct {
	Hop    *traffic.Hop
	ID     cbs.MessageID
	Serial cbs.SerialNumber
}

// Outcome is a fate, and the PDU that brought it about.
type Outcome struct {
	Fate  Fate
	Cause string
	Index int
	Time  time.Time
}

// Share is the areas that have one outcome.
type Share struct {
	Outcome
	Areas []Area
}

func keyOf(e *Exchange) warningKey {
	return warningKey{e.Hop, cbs.MessageID(e.MessageID), cbs.SerialNumber(e.Serial)}
}

func startsWarning(e *Exchange) bool {
	p := e.Hop.From.Protocol
	return e.Procedure == 0 && e.MessageID != traffic.Absent && (p == schema.SABP || p == schema.SBcAP)
}

// follow finds the warning that a request is about, or starts to follow it if there is room.
func (r *Report) follow(e *Exchange, request *core.PDU, inTrouble bool) {
	if e.warning = r.byWarning[keyOf(e)]; e.warning != nil || !startsWarning(e) {
		return
	}
	limit := followedWarnings
	if inTrouble {
		limit *= 2
	}
	if len(r.Warnings) >= limit || r.areasKept+e.requests > maxAreasKept || e.Request.Data == nil {
		return
	}
	w := &Warning{warningKey: keyOf(e), Request: e.Request, Text: traffic.ShownBy(request), areas: map[Area]*Outcome{}}
	w.Request.Data = nil
	if kind := request.Find(schema.RoleWarningType); kind.Exists() {
		w.Paging = kind.String()
	}
	e.warning = w
	r.byWarning[w.warningKey] = w
	r.Warnings = append(r.Warnings, w)
}

// conclude applies a settled exchange to the warnings. answer is nil if there is none.
func (r *Report) conclude(e *Exchange, answer *core.PDU) {
	if e.Request.Data != nil && r.reread(e.Request) {
		if e.warning == nil {
			r.follow(e, &r.last.pdu, e.Trouble())
		}
		r.apply(e, r.last.order, answer)
	} else if e.warning != nil && startsWarning(e) {
		r.apply(e, order{areas: []Area{{kind: narrowed}}, starts: true}, answer)
	}
	if e.warning == nil && startsWarning(e) {
		r.Unfollowed++
	}
}

// reading is a request that has been decoded again, now that its fate is known.
type reading struct {
	data  []byte
	pdu   core.PDU
	order order
}

// reread puts a request into r.last, and reports whether it decodes. A CBC often
// repeats a request, or sends it to several nodes, and then it is there already.
func (r *Report) reread(request Seen) bool {
	last := &r.last
	if last.pdu.Version() == request.Version && bytes.Equal(last.data, request.Data) {
		return true
	}
	last.data = nil
	if last.pdu.DecodeLenient(request.Version, request.Data) != nil {
		return false
	}
	last.data, last.order = request.Data, orderOf(&last.pdu)
	return true
}

func (r *Report) apply(e *Exchange, o order, answer *core.PDU) {
	var failures map[Area]string
	if answer != nil {
		failures = failuresIn(e, answer, o.areas)
		if o.ends != "" {
			spared := e.warning
			if !o.starts {
				spared = nil
			}
			r.end(e.Hop, o, cbs.MessageID(e.MessageID), failures, spared, e.Request)
		}
	}
	switch w := e.warning; {
	case w == nil:
	case o.starts:
		r.start(w, e, o, failures)
	case o.ends == Stopped && answer == nil:
		w.StopsUnanswered++
	case o.ends == Stopped && len(failures) > 0:
		w.StopsFailed++
	}
}

func (r *Report) start(w *Warning, e *Exchange, o order, failures map[Area]string) {
	w.Sent++
	w.lasts = o.lasts
	if e.Verdict != nil && *e.Verdict == compat.Misread && !w.Misread {
		w.Misread = true
		var read core.PDU
		if read.DecodeLenient(e.Receiver, e.Request.Data) == nil && traffic.ShownBy(&read).Text != w.Text.Text {
			w.Read = new(traffic.ShownBy(&read))
		}
	}
	usual := &Outcome{Fate: Running, Index: e.Request.Index, Time: e.Request.Time}
	if e.Answer == nil {
		usual.Fate = NoAnswer
	}
	for _, a := range o.areas {
		outcome := usual
		if cause, failed := failures[a]; failed {
			outcome = &Outcome{Failed, cause, e.Answer.Index, e.Answer.Time}
		}
		before := w.areas[a]
		switch {
		case before == nil && r.areasKept >= maxAreasKept:
			continue
		case before == nil:
			r.areasKept++
		case before.Fate == Running && (outcome.Fate != Running || w.lasts == 0):
			continue // a repetition that fails leaves it on the air
		case before.Fate == Running:
			w.running--
		case outcome.Fate == NoAnswer && before.Index > outcome.Index:
			continue // silence is settled late, and is older news
		}
		w.areas[a] = outcome
		if outcome.Fate == Running {
			w.running++
		}
	}
}

// end takes off the air what an order ends, but for one warning and the areas in which it has failed.
func (r *Report) end(hop *traffic.Hop, o order, id cbs.MessageID, failures map[Area]string, spared *Warning, by Seen) {
	for _, w := range r.Warnings {
		if w.running == 0 || w.Hop != hop || w == spared || o.endsOnly != nil && (w.ID != id || !w.isNamedBy(*o.endsOnly)) {
			continue
		}
		areas := o.areas
		if len(areas) == 1 && areas[0].kind == everywhere {
			areas = w.allAreas()
		}
		outcome := &Outcome{Fate: o.ends, Index: by.Index, Time: by.Time}
		for _, a := range areas {
			before := w.areas[a]
			if _, failed := failures[a]; failed || before == nil || before.Fate != Running || w.hasRunOut(before, by.Time) {
				continue
			}
			w.areas[a] = outcome
			w.running--
		}
	}
}

// isNamedBy leaves out the update number in SABP (TS 25.419 8.3.2).
func (w *Warning) isNamedBy(serial cbs.SerialNumber) bool {
	return w.Serial == serial || w.Hop.From.Protocol == schema.SABP && w.Serial>>4 == serial>>4
}

func (w *Warning) hasRunOut(started *Outcome, now time.Time) bool {
	return w.lasts > 0 && now.Sub(started.Time) >= w.lasts
}

func (w *Warning) allAreas() []Area {
	areas := make([]Area, 0, len(w.areas))
	for a := range w.areas {
		areas = append(areas, a)
	}
	slices.SortFunc(areas, func(a, b Area) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), slices.Compare(a.plmn[:], b.plmn[:]), cmp.Compare(a.code, b.code))
	})
	return areas
}

// Shares returns the areas by what had become of the warning there at some time, the capture's end.
func (w *Warning) Shares(end time.Time) []Share {
	var shares []Share
	for _, a := range w.allAreas() {
		outcome := *w.areas[a]
		if outcome.Fate == Running && w.hasRunOut(&outcome, end) {
			outcome.Fate = RanOut
			outcome.Time = outcome.Time.Add(w.lasts)
		}
		at := slices.IndexFunc(shares, func(s Share) bool { return s.Fate == outcome.Fate && s.Cause == outcome.Cause })
		if at < 0 {
			at = len(shares)
			shares = append(shares, Share{Outcome: outcome})
		}
		shares[at].Areas = append(shares[at].Areas, a)
	}
	return shares
}

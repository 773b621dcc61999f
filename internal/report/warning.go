package report

import (
	"bytes"
	"hash/maphash"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/mast"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file gives the PDUs to package warning as events, and keeps what each warning says.

const (
	maxWaitingAreas = 1_000_000 // in the requests that have no answer yet
	maxTextOctets   = 16 << 20
	maxTexts        = 4 // of one warning
	// phoneMemory is how long a phone may drop a warning that it has shown (TS 23.041 8.2).
	phoneMemory = 24 * time.Hour
	// fenceTrigger is the one public identifier whose content is data (TS 23.041 9.4.1.2.2).
	fenceTrigger = 4400
)

// The problems that lie in what a warning says, and not in its life.
const (
	Misread      warning.ProblemKind = "misread"
	BadContent   warning.ProblemKind = "content"
	PagingLost   warning.ProblemKind = "paging-lost"
	Changed      warning.ProblemKind = "changed"
	NotText      warning.ProblemKind = "not-text"
	SerialReused warning.ProblemKind = "serial-reused"
)

// Warning is one identifier and serial number, to whichever nodes it was sent.
type Warning struct {
	*warning.Warning
	Deliveries []*Delivery
	Texts      []Said      // more than one if the serial number was used again
	Trace      *mast.Trace // nil if no base station's link shows anything of it
	Fence      string      // the octets of its first geofence, if it has one

	// Finish sets these.
	OnAir    warning.Truth
	WentOut  warning.Extent
	Problems []warning.Problem

	latest   *Text
	latestAt time.Time
}

// First returns its first request to an RNC or MME or, if the input has none, to a base station.
func (w *Warning) First() warning.Mark {
	if len(w.Deliveries) > 0 {
		return w.Deliveries[0].Request.mark()
	}
	return w.Trace.First.Asked
}

// Delivery is a warning as it was sent to one node.
type Delivery struct {
	*warning.Leg
	From, To *traffic.Party
	Request  Seen // the first, without its octets
	Text     *Text
	Read     *Text // by the node, if that differs
	Paging   string
	// ByProxy is set if the proxy has refused it.
	ByProxy bool
}

// Text is what phones would show of a request.
type Text struct {
	traffic.Shown
	Omitted bool // beyond the limit, only its digest is kept
	digest  uint64
}

// Said is a text, and the request that first had it.
type Said struct {
	*Text
	Request Seen
}

// reading is what a request asks. A CBC often repeats one, or sends it to several nodes, and then it is read once.
type reading struct {
	data     []byte
	from, to *schema.Version
	request  *warning.Request
	text     *Text
	read     *Text
	paging   string
	fence    string
}

func peerOf(p *traffic.Party) warning.Peer {
	return warning.Peer{Number: p.Number, Protocol: p.Protocol}
}

func (s Seen) mark() warning.Mark { return warning.Mark{Index: s.order, PDU: s.Index, Time: s.Time} }

// follow takes the request in hand.
func (r *Report) follow(p traffic.PDU, e *Exchange) {
	asked := r.readRequest(e, p.Data)
	if asked.request == nil || e.MessageID == traffic.Absent && asked.request.Action != warning.Reset {
		return
	}
	if isToStations(e.Hop.To.Protocol) {
		r.call(p, e, asked)
		return
	}
	if asked.request.Action == warning.Start {
		r.noteReload(e, asked.request.Name)
	}
	r.order(e, asked)
	size := asked.request.Size()
	if r.waitingAreas+size > maxWaitingAreas {
		r.air.Limited = true
		r.passBy(asked)
		return
	}
	r.waitingAreas += size
	e.order = r.air.Ask(peerOf(e.Hop.To), e.Request.mark(), asked.request)
	if e.order.Leg == nil {
		r.passBy(asked)
		return
	}
	e.text = asked.text
	w := r.deliver(e, asked)
	w.Problems = judgeText(w.Problems, asked, e.Request.mark())
	if e.isMisread() {
		w.Problems = warning.WithProblem(w.Problems, Misread, warning.Yes, e.Request.mark())
	}
	w.say(asked.text, e.Request)
	if w.Fence == "" {
		w.Fence = asked.fence
	}
}

// readRequest goes by what the receiver makes of the request in hand, since that is what it carries out.
func (r *Report) readRequest(e *Exchange, data []byte) *reading {
	receiver := e.Request.Version
	if e.Verdict != nil && (*e.Verdict == compat.Misread || *e.Verdict == compat.Ignored) {
		receiver = e.Receiver
	}
	last := &r.last
	if last.from == e.Request.Version && last.to == receiver && bytes.Equal(last.data, data) {
		return last
	}
	*last = reading{data: append(last.data[:0], data...), from: e.Request.Version, to: receiver}
	read := &r.pdu
	if receiver != e.Request.Version && r.received.DecodeLenient(receiver, data) == nil && r.received.Body().Known() {
		read = &r.received
	}
	last.request = warning.RequestOf(read)
	if last.request == nil || last.request.Action != warning.Start {
		return last
	}
	last.text = r.textOf(&r.pdu)
	last.fence = string(r.pdu.Coordinates().Bytes())
	if read != &r.pdu {
		if other := r.textOf(read); other.digest != last.text.digest {
			last.read = other
		}
	}
	if kind := read.Find(schema.RoleWarningType); kind.Exists() {
		last.paging = kind.String()
	}
	return last
}

// textOf keeps each text once.
func (r *Report) textOf(p *core.PDU) *Text {
	t := &Text{Shown: traffic.ShownBy(p)}
	t.digest = maphash.String(seed, t.Text)
	if t.IsData {
		t.digest = maphash.Bytes(seed, p.Find(schema.RoleContent).Bytes())
	}
	if known := r.texts[t.digest]; known != nil && len(t.Findings) == 0 && t.HasContent {
		return known
	}
	size := len(t.Text) + len(t.Problem()) + 128
	if r.textOctets+size > maxTextOctets {
		t.omit()
		return t
	}
	r.textOctets += size
	if len(t.Findings) == 0 && t.HasContent {
		r.texts[t.digest] = t
	}
	return t
}

func (t *Text) omit() {
	t.Omitted = true
	t.Text = ""
	for i, f := range t.Findings {
		t.Findings[i] = compat.Finding{Rule: f.Rule, Guess: f.Guess, Message: string(f.Rule)}
	}
}

// judgeText adds what keeps phones from showing a request.
func judgeText(problems []warning.Problem, asked *reading, at warning.Mark) []warning.Problem {
	for _, f := range asked.text.Findings {
		sure := warning.Yes
		if f.Guess {
			sure = warning.Unknown
		}
		problems = warning.WithProblem(problems, BadContent, sure, at)
	}
	if asked.text.IsData && asked.request.ID.IsPublicWarning() && asked.request.ID != fenceTrigger {
		problems = warning.WithProblem(problems, NotText, warning.Unknown, at)
	}
	return problems
}

// passBy counts a start that is beyond a limit. What its request alone shows still counts.
func (r *Report) passBy(asked *reading) {
	if asked.request.Action != warning.Start {
		return
	}
	r.Unfollowed++
	problems := judgeText(nil, asked, warning.Mark{})
	if defect := asked.request.Defect(); defect != "" {
		problems = warning.WithProblem(problems, defect, warning.Yes, warning.Mark{})
	}
	r.tally(problems)
}

// deliver returns the warning of a start, with a delivery for its node.
func (r *Report) deliver(e *Exchange, asked *reading) *Warning {
	leg := e.order.Leg
	w := r.byName[leg.Warning.Name]
	if w == nil {
		w = &Warning{Warning: leg.Warning}
		r.byName[w.Name] = w
		r.Warnings = append(r.Warnings, w)
	}
	d := r.byLeg[leg]
	if d == nil {
		d = &Delivery{Leg: leg, From: e.Hop.From, To: e.Hop.To, Request: e.Request, Text: asked.text, Paging: asked.paging}
		d.Request.Data = nil
		r.byLeg[leg] = d
		w.Deliveries = append(w.Deliveries, d)
	}
	if d.Read == nil {
		d.Read = asked.read
	}
	return w
}

// say notes the text of a further start.
func (w *Warning) say(t *Text, request Seen) {
	if !t.HasContent {
		return
	}
	if w.latest != nil && w.latest.digest != t.digest && request.Time.Sub(w.latestAt) < phoneMemory {
		w.Problems = warning.WithProblem(w.Problems, SerialReused, warning.Unknown, request.mark())
	}
	w.latest = t
	w.latestAt = request.Time
	isKnown := slices.ContainsFunc(w.Texts, func(s Said) bool { return s.digest == t.digest && s.Rules() == t.Rules() })
	if !isKnown && len(w.Texts) < maxTexts {
		request.Data = nil
		w.Texts = append(w.Texts, Said{t, request})
	}
}

// conclude gives the model what has come of a request. answer is nil if nothing readable has.
func (r *Report) conclude(e *Exchange, answer *warning.Answer) {
	hasFailures := answer != nil && (answer.Refused != "" || len(answer.Failed) > 0)
	if !hasFailures && (e.Result == traffic.Failed || e.Result == traffic.Errored) {
		answer = &warning.Answer{Refused: "no cause given"}
		if len(e.Causes) > 0 {
			answer.Refused = e.Causes[0]
		}
	}
	if answer != nil && e.call != nil {
		r.lastHop.log.Answer(e.call, e.Answer.mark(), answer, e.Guessed)
	}
	if answer != nil && e.passed != nil {
		e.passed.Answer(answer)
	}
	o := e.order
	if o == nil {
		return
	}
	e.order = nil
	e.text = nil
	r.waitingAreas -= o.Size()
	if e.ByProxy && o.Leg != nil {
		r.byLeg[o.Leg].ByProxy = true
	}
	if answer == nil {
		r.air.GiveUp(o)
		return
	}
	// What the answer to a start leaves out is a problem of its warning.
	if omits := r.air.Answer(o, e.Answer.mark(), answer); omits && o.Action != warning.Start {
		r.Incomplete++
	}
}

// indicate takes the indication in hand.
func (r *Report) indicate(p traffic.PDU, from *traffic.Party, seen Seen) {
	i := warning.IndicationOf(&r.pdu)
	if i == nil {
		return
	}
	if i.News == warning.OutOfOrder {
		r.Outages++
	}
	if isToStations(from.Protocol) {
		r.lastHop.log.Indicate(pathOf(p, from), seen.mark(), i)
		return
	}
	isKnown := r.air.Indicate(peerOf(from), seen.mark(), i)
	if !isKnown && i.News == warning.Scheduled && (len(i.Stations) > 0 || len(i.Cells) == 0) {
		r.Orphans++
	}
}

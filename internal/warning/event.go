package warning

import (
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Name is what phones know a warning by.
type Name struct {
	ID     cbs.MessageID
	Serial cbs.SerialNumber
}

// code returns the name without its update number.
func (n Name) code() Name { return Name{n.ID, n.Serial &^ 0xf} }

// Mark is the place of a PDU among all those of an input.
type Mark struct {
	Index int // from 1, in the order in which they are taken
	PDU   int // its number for a reader, which differs where files are read side by side
	Time  time.Time
}

// Peer is a node that is given warnings.
type Peer struct {
	Number   int // tells it from the others
	Protocol schema.Protocol
}

// Action is what a request asks for.
type Action uint8

// The actions.
const (
	Start Action = iota
	Stop
	StopAll // whatever their names
	Reset
	Query
)

// Request is an event that a node is asked for.
type Request struct {
	Action Action
	Name
	Reach           []*Reach // none if it can reach no cell
	WantsIndication bool

	// The rest is of a start.
	Replaces *cbs.SerialNumber
	Alone    bool // it takes the place of all others in its cells
	Test     bool // nothing is to be broadcast
	Schedule Schedule
	Fault    ProblemKind // why it is not broadcast as it stands; "" if it is
}

// Size returns how many areas a request names.
func (r *Request) Size() int {
	n := 0
	for _, reach := range r.Reach {
		n += len(reach.Via) + len(reach.Areas)
	}
	return n
}

// BroadcastsLike reports whether a start that was made from another has the same areas, period and count.
// It may have a period where that had none, and other PLMNs, since some versions cannot say them.
func (r *Request) BroadcastsLike(original *Request) bool {
	isSameArea := func(a, b Area) bool { return a.Kind == b.Kind && a.Code == b.Code }
	isSameReach := func(a, b *Reach) bool {
		return a.NR == b.NR && slices.EqualFunc(a.Via, b.Via, isSameArea) && slices.EqualFunc(a.Areas, b.Areas, isSameArea)
	}
	own, theirs := r.Schedule, original.Schedule
	isSameSchedule := own.Count == theirs.Count && (own.Period == theirs.Period || theirs.Period == 0)
	return isSameSchedule && r.Alone == original.Alone && r.Test == original.Test && slices.EqualFunc(r.Reach, original.Reach, isSameReach)
}

// Schedule says how often something goes out.
type Schedule struct {
	Period time.Duration // 0 for once
	Count  int           // 0 for no end
	Bits   int           // of the text; 0 if there is none to broadcast
	Pages  bool          // phones are paged, whatever the period and count
}

func (s Schedule) isSilent() bool { return s.Bits == 0 && !s.Pages }

// Answer is the event of a node's answer.
type Answer struct {
	Refused string // the cause, if the request has failed as a whole
	Failed  []Failure
	// Done is where the request has been carried out. Unless Lists is set, the node has only accepted it.
	Done  []Count
	Lists bool
}

// Failure is an area in which a request has failed.
type Failure struct {
	Area  Area
	Cause string
	Has   Truth // whether the cause shows that the node has the warning that the request refers to
}

func (f Failure) area() Area { return f.Area }

// NotCounted stands for a number of broadcasts that is not given.
const NotCounted = -1

// Count is how often a warning has gone out in a cell or service area.
type Count struct {
	Area       Area
	In         Area // under which it is listed; the zero value if none
	Broadcasts int
	IsUnknown  bool // the node has no count, or does not know that update of the warning
}

func (c Count) area() Area { return c.Area }

// News is what an indication tells.
type News uint8

// The news.
const (
	Scheduled News = iota
	Cancelled
	Restarted // the cells have lost their warnings
	Resumed   // they broadcast again, and have kept their warnings
	OutOfOrder
)

// Indication is an event that a node tells without being waited for.
type Indication struct {
	News  News
	Name  // if it is about a warning
	Cells []Count
	// Stations have scheduled or cancelled it in no cell, or are those of the restarted or failed cells.
	Stations []Area
	Within   []Area // the tracking and emergency areas of the restarted cells
}

// IsOfWarning reports whether the indication is about one warning.
func (i *Indication) IsOfWarning() bool { return i.News == Scheduled || i.News == Cancelled }

// Report is what an indication has in common with the request that has asked for it.
type Report struct {
	News News
	Name
}

// Report says which indication would report on the request.
func (r *Request) Report() Report {
	if r.Action == Start {
		return Report{Scheduled, r.Name}
	}
	return Report{Cancelled, r.Name}
}

// Report says on which request the indication would report.
func (i *Indication) Report() Report { return Report{i.News, i.Name} }

// dialect maps the PDUs of one protocol to events. A function returns nil for a PDU of another kind.
type dialect struct {
	request    func(*core.PDU) *Request
	answer     func(*core.PDU) *Answer
	indication func(*core.PDU) *Indication

	// pooled is set if the nodes only pass a request on, so that several may lead to the same cell.
	pooled bool
	// byCode is set if a node knows a warning without its update number.
	byCode bool
	// keepsOnce is set if a node holds a warning that is not repeated until that is stopped.
	keepsOnce bool
	// zeroIsVague is set if a count of 0 also stands for one that is not known.
	zeroIsVague bool
}

var dialects = map[schema.Protocol]*dialect{
	schema.SABP:  &sabpDialect,
	schema.SBcAP: &sbcapDialect,
	schema.S1AP:  &ranDialect,
	schema.NGAP:  &ranDialect,
}

// RequestOf returns nil for a PDU that asks nothing about warnings.
func RequestOf(p *core.PDU) *Request {
	if d := dialectOf(p); d != nil {
		return d.request(p)
	}
	return nil
}

// AnswerOf returns nil for a PDU that answers no [Request].
func AnswerOf(p *core.PDU) *Answer {
	if d := dialectOf(p); d != nil {
		return d.answer(p)
	}
	return nil
}

// ListsNoCell reports whether a base station has taken a warning for none of its cells. The answer may be nil.
func (a *Answer) ListsNoCell() bool { return a != nil && a.Refused == NoCellListed }

// IndicationOf returns nil for a PDU that tells nothing about warnings or cells.
func IndicationOf(p *core.PDU) *Indication {
	if d := dialectOf(p); d != nil {
		return d.indication(p)
	}
	return nil
}

func dialectOf(p *core.PDU) *dialect {
	if p.Version() == nil {
		return nil
	}
	return dialects[p.Version().Protocol()]
}

// Relays reports whether the nodes of a protocol only pass warnings on, so that their acceptance shows nothing of the cells.
func Relays(p schema.Protocol) bool { return dialects[p] != nil && dialects[p].pooled }

func each[T, U any](list []T, convert func(T) U) []U {
	if len(list) == 0 {
		return nil
	}
	converted := make([]U, len(list))
	for i, entry := range list {
		converted[i] = convert(entry)
	}
	return converted
}

func uncounted(a Area) Count { return Count{Area: a, Broadcasts: NotCounted} }

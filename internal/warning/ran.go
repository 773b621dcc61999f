package warning

import (
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file maps S1AP and NGAP to events. It goes by the shape of a value, which the two
// share while their names differ. The clauses are those of TS 36.413.

var ranDialect = dialect{
	request:     ranRequest,
	answer:      ranAnswer,
	indication:  ranIndication,
	zeroIsVague: true, // 9.2.1.71
}

func purposeOf(p *core.PDU) schema.Purpose {
	procedure, _ := p.Version().Procedure(p.Header().Code)
	return p.Version().Protocol().Purpose(procedure)
}

// ieLike returns the first IE that has one of some words in its name, in any case and with any hyphens.
func ieLike(p *core.PDU, words ...string) core.Value {
	for _, container := range p.Body().All() {
		for _, ie := range container.All() {
			name := strings.ToLower(strings.ReplaceAll(ie.Name(), "-", ""))
			for _, word := range words {
				if strings.Contains(name, word) && !ie.Partial() {
					return ie
				}
			}
		}
	}
	return core.Value{}
}

func ranRequest(p *core.PDU) *Request {
	purpose := purposeOf(p)
	if p.Header().Kind != schema.Initiating || (purpose != schema.ForStarting && purpose != schema.ForStopping) {
		return nil
	}
	r := &Request{Action: Stop, Reach: []*Reach{{Areas: areasIn(ieLike(p, "warningarealist"))}}}
	r.ID = cbs.MessageID(p.Find(schema.RoleMessageID).Int())
	r.Serial = cbs.SerialNumber(p.Find(schema.RoleSerialNumber).Int())
	terms := TermsOf(p)
	if terms.StopsAll {
		r.Action = StopAll
	}
	if purpose == schema.ForStopping {
		return r
	}
	r.Action = Start
	r.Alone = !terms.Concurrent
	asked := Schedule{Period: time.Duration(terms.Period) * time.Second, Count: terms.Count, Pages: terms.Type != ""}
	if terms.Scheme != "" {
		asked.Bits = 8 * len(terms.Content)
	}
	r.Schedule, r.Fault = asked.inStation(terms.Concurrent)
	return r
}

// inStation does what a base station does with a request (8.12.1).
func (s Schedule) inStation(isConcurrent bool) (Schedule, ProblemKind) {
	withoutText := s
	withoutText.Bits = 0
	switch {
	case s.Bits == 0 && !s.Pages:
		return s, NoContent
	case s.Bits == 0:
		return s, ""
	case s.Period == 0 && s.Count != 1:
		return withoutText, NoPeriod
	case s.Count == 0 && !isConcurrent:
		withoutText.Period = 0 // only the paging is left
		return withoutText, NoCount
	}
	return s, ""
}

// NoCellListed is the cause of a start whose response has no list, and so has failed in all cells (8.12.1.2).
const NoCellListed = "no-cell-listed"

func ranAnswer(p *core.PDU) *Answer {
	purpose := purposeOf(p)
	if p.Header().Kind != schema.Successful || (purpose != schema.ForStarting && purpose != schema.ForStopping) {
		return nil
	}
	answer := &Answer{Lists: true}
	for _, entry := range listIn(ieLike(p, "broadcastcompleted", "broadcastcancelled")).All() {
		cells := entry.First().Next()
		if cells.Kind() != schema.List {
			answer.Done = append(answer.Done, countIn(entry, Area{}))
			continue
		}
		for _, cell := range cells.All() {
			answer.Done = append(answer.Done, countIn(cell, areaOf(entry.First())))
		}
	}
	if purpose == schema.ForStarting && len(answer.Done) == 0 {
		answer.Refused = NoCellListed
	}
	return answer
}

func countIn(entry core.Value, in Area) Count {
	c := Count{Area: areaOf(entry.First()), In: in, Broadcasts: NotCounted}
	if n := entry.First().Next(); n.Kind() == schema.Integer {
		c.Broadcasts = int(n.Int())
	}
	return c
}

func ranIndication(p *core.PDU) *Indication {
	if p.Header().Kind != schema.Initiating || purposeOf(p) != schema.ForWarnings {
		return nil
	}
	i := &Indication{News: Restarted}
	cells := ieLike(p, "ecgilistforrestart", "cellidlistforrestart")
	if failed := ieLike(p, "pwsfailed"); failed.Exists() {
		i.News = OutOfOrder
		cells = failed
	}
	if !cells.Exists() {
		return nil
	}
	i.Cells = each(areasIn(cells), uncounted)
	i.Within = append(areasIn(ieLike(p, "tailistforrestart")), areasIn(ieLike(p, "emergencyareaidlist"))...)
	if station, isStation := stationOf(ieLike(p, "global")); isStation {
		i.Stations = []Area{station}
	}
	return i
}

// Setup is what a base station says of itself when it connects, or when that has changed.
type Setup struct {
	ID        Area // the zero value in an update
	IsGateway bool // it is a node of another access network, and has no cells
	Label     string
	Areas     []Area // its tracking areas; none in an update that leaves them
}

// SetupOf returns nil for any other PDU.
func SetupOf(p *core.PDU) *Setup {
	if p.Version() == nil || p.Header().Kind != schema.Initiating || purposeOf(p) != schema.ForSetup {
		return nil
	}
	s := &Setup{Label: string(ieLike(p, "enbname", "rannodename").Bytes())}
	if id := ieLike(p, "global"); id.Exists() {
		var isStation bool
		s.ID, isStation = stationOf(id)
		s.IsGateway = !isStation
	}
	for _, entry := range ieLike(p, "supportedta").All() {
		code := entry.First()
		for _, network := range code.Next().All() {
			if network.Kind() == schema.Sequence {
				network = network.First()
			}
			s.Areas = append(s.Areas, numbered(network, code))
		}
	}
	return s
}

// listIn returns a list, or the one that is chosen among several.
func listIn(v core.Value) core.Value {
	if v.Kind() == schema.Choice {
		v = v.First()
	}
	if v.Kind() != schema.List {
		return core.Value{}
	}
	return v
}

func areasIn(v core.Value) (areas []Area) {
	for _, entry := range listIn(v).All() {
		areas = append(areas, areaOf(entry))
	}
	return areas
}

func areaOf(v core.Value) Area {
	if v.Kind() != schema.Sequence {
		return Area{Kind: EmergencyArea, Code: uint64(v.Int())}
	}
	return numbered(v.First(), v.First().Next())
}

// numbered tells the kind of an area by the length of its number.
func numbered(network, number core.Value) Area {
	a := Area{Kind: Cell, Code: uint64(number.Int())}
	copy(a.PLMN[:], network.Bytes())
	switch number.BitLen() {
	case 16:
		a.Kind = TrackingArea
	case 24:
		a.Kind = TrackingArea5GS
	case 36:
		a.NR = true
	}
	return a
}

// stationOf reports false for a node that is no base station, or is of a kind that came later.
func stationOf(id core.Value) (Area, bool) {
	if id.Kind() == schema.Choice {
		id = id.First()
	}
	number := id.First().Next().First()
	if number.Kind() != schema.BitString || !strings.HasSuffix(number.Name(), "NB-ID") {
		return Area{}, false
	}
	a := Area{Kind: Station, NR: number.Name() == "gNB-ID", Bits: uint8(min(number.BitLen(), 32)), Code: uint64(number.Int())}
	copy(a.PLMN[:], id.First().Bytes())
	return a, true
}

package warning

import (
	"cmp"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// This file maps SBc-AP to events. The clauses are those of TS 29.168.

var sbcapDialect = dialect{
	request:     sbcapRequest,
	answer:      sbcapAnswer,
	indication:  sbcapIndication,
	pooled:      true,
	zeroIsVague: true, // TS 36.413 9.2.1.71
}

// OfTAI returns a tracking area of EPS as an Area.
func OfTAI(t sbcap.TAI) Area { return Area{Kind: TrackingArea, PLMN: t.PLMN, Code: uint64(t.TAC)} }

func ofTAI5GS(t sbcap.TAI5GS) Area {
	return Area{Kind: TrackingArea5GS, PLMN: t.PLMN, Code: uint64(t.TAC)}
}

func ofCell(c sbcap.Cell) Area { return Area{Kind: Cell, PLMN: c.PLMN, Code: uint64(c.ID)} }

func ofNRCell(c sbcap.NRCell) Area { return Area{Kind: Cell, NR: true, PLMN: c.PLMN, Code: c.ID} }

func ofEmergencyArea(e sbcap.EmergencyArea) Area { return Area{Kind: EmergencyArea, Code: uint64(e)} }

// enbBits has the length of an eNodeB's number.
var enbBits = [...]uint8{sbcap.MacroENB: 20, sbcap.HomeENB: 28, sbcap.ShortMacroENB: 18, sbcap.LongMacroENB: 21}

func ofENB(e sbcap.ENB) Area {
	return Area{Kind: Station, Bits: enbBits[min(int(e.Kind), len(enbBits)-1)], PLMN: e.PLMN, Code: uint64(e.ID)}
}

// ENB returns a base station of E-UTRA as SBc-AP has it.
func (a Area) ENB() sbcap.ENB {
	return sbcap.ENB{PLMN: a.PLMN, Kind: sbcap.ENBKind(max(slices.Index(enbBits[:], a.Bits), 0)), ID: uint32(a.Code)}
}

func ofGNB(g sbcap.GNB) Area {
	return Area{Kind: Station, NR: true, Bits: uint8(min(g.Bits, 32)), PLMN: g.PLMN, Code: uint64(g.ID)}
}

func ofRANNode(n sbcap.RANNode) Area {
	switch {
	case n.GNB != nil:
		return ofGNB(*n.GNB)
	case n.NgENB != nil:
		return ofENB(*n.NgENB)
	}
	return Area{Kind: Station} // of a kind that came later
}

// onRadio says which cells are meant of areas that may have both kinds.
func onRadio(nr bool, areas []Area) []Area {
	for i := range areas {
		areas[i].NR = nr
	}
	return areas
}

// epsReach returns nil if a request has none of the IEs.
func epsReach(tais []sbcap.TAI, enb *sbcap.ENB, area *sbcap.WarningArea) *Reach {
	r := &Reach{Via: each(tais, OfTAI)}
	if enb != nil {
		r.Via = []Area{ofENB(*enb)} // in place of the tracking areas (4.3.3.2)
	}
	if area != nil {
		r.Areas = slices.Concat(each(area.Cells, ofCell), each(area.TAIs, OfTAI), each(area.EmergencyAreas, ofEmergencyArea))
	}
	if len(r.Via)+len(r.Areas) == 0 {
		return nil
	}
	// List-of-TAIs has no PLMNs in 8.1.0, so its areas can only be compared without.
	if len(tais) > 0 && tais[0].PLMN == (cbs.PLMN{}) && area != nil && len(area.TAIs) > 0 {
		for i := range r.Areas {
			r.Areas[i].PLMN = cbs.PLMN{}
		}
	}
	return r
}

// reach5GS returns nil if a request has none of the IEs.
func reach5GS(nr bool, tais []sbcap.TAI5GS, node *sbcap.RANNode, area *sbcap.WarningArea5GS) *Reach {
	r := &Reach{NR: nr, Is5GS: true, Via: onRadio(nr, each(tais, ofTAI5GS))}
	if node != nil {
		r.Via = []Area{ofRANNode(*node)}
	}
	if area != nil {
		broad := each(area.EmergencyAreas, ofEmergencyArea)
		if area.TAI != nil {
			broad = append(broad, ofTAI5GS(*area.TAI))
		}
		r.Areas = slices.Concat(each(area.Cells, ofCell), each(area.NRCells, ofNRCell), onRadio(nr, broad))
	}
	if len(r.Via)+len(r.Areas) == 0 {
		return nil
	}
	return r
}

// reachOf joins the two halves of a request. RAT-Selector-5GS sends it to NR, and without that it reaches no NR cell (4.3.4.3.10).
func reachOf(nr bool, eps, of5GS *Reach) []*Reach {
	if eps == nil && of5GS == nil {
		return []*Reach{{NR: nr, Is5GS: nr}}
	}
	var all []*Reach
	for _, r := range []*Reach{eps, of5GS} {
		if r == nil {
			continue
		}
		if r = r.without(func(a Area) bool { return a.NR != r.NR }); r != nil && len(r.places()) > 0 {
			all = append(all, r)
		}
	}
	return all
}

func sbcapRequest(p *core.PDU) *Request {
	switch m := sbcap.Read(p).(type) {
	case *sbcap.WriteReplaceRequest:
		r := &Request{Action: Start, Name: Name{m.MessageID, m.Serial}, WantsIndication: m.SendIndication}
		r.Reach = reachOf(m.NR, epsReach(m.TAIs, m.ENB, m.Area), reach5GS(m.NR, m.TAIs5GS, m.RANNode, m.Area5GS))
		r.Alone = !m.Concurrent
		r.Test = m.Test
		asked := Schedule{Count: int(m.Broadcasts), Pages: m.Type != nil}
		asked.Period = time.Duration(cmp.Or(m.ExtendedPeriod, m.RepetitionPeriod)) * time.Second
		if m.Scheme != nil {
			asked.Bits = 8 * len(m.Content)
		}
		r.Schedule, r.Fault = asked.inStation(m.Concurrent)
		return r
	case *sbcap.StopRequest:
		r := &Request{Action: Stop, Name: Name{m.MessageID, m.Serial}, WantsIndication: m.SendIndication}
		r.Reach = reachOf(m.NR, epsReach(m.TAIs, nil, m.Area), reach5GS(m.NR, m.TAIs5GS, nil, m.Area5GS))
		if m.StopAll {
			r.Action = StopAll
		}
		return r
	}
	return nil
}

func sbcapAnswer(p *core.PDU) *Answer {
	var response *sbcap.WriteReplaceResponse
	switch m := sbcap.Read(p).(type) {
	case *sbcap.WriteReplaceResponse:
		response = m
	case *sbcap.StopResponse:
		response = (*sbcap.WriteReplaceResponse)(m)
	default:
		return nil
	}
	if response.Cause != sbcap.MessageAccepted {
		return &Answer{Refused: response.Cause.String()}
	}
	unknown := append(each(response.UnknownTAIs, OfTAI), each(response.UnknownTAIs5GS, ofTAI5GS)...)
	failure := func(a Area) Failure { return Failure{a, sbcap.TrackingAreaNotValid.String(), Unknown} }
	return &Answer{Failed: each(unknown, failure)}
}

func sbcapIndication(p *core.PDU) *Indication {
	cell := func(c sbcap.Cell) Count { return uncounted(ofCell(c)) }
	nrCell := func(c sbcap.NRCell) Count { return uncounted(ofNRCell(c)) }
	switch m := sbcap.Read(p).(type) {
	case *sbcap.WriteReplaceIndication:
		return &Indication{
			News: Scheduled, Name: Name{m.MessageID, m.Serial},
			Cells:    append(cellsIn(m.Scheduled, OfTAI, cell, cell), cellsIn(m.Scheduled5GS, ofTAI5GS, nrCell, cell)...),
			Stations: append(each(m.Empty, ofENB), each(m.Empty5GS, ofRANNode)...),
		}
	case *sbcap.StopIndication:
		count, nrCount := countOf(ofCell), countOf(ofNRCell)
		return &Indication{
			News: Cancelled, Name: Name{m.MessageID, m.Serial},
			Cells:    append(cellsIn(m.Cancelled, OfTAI, count, count), cellsIn(m.Cancelled5GS, ofTAI5GS, nrCount, count)...),
			Stations: append(each(m.Empty, ofENB), each(m.Empty5GS, ofRANNode)...),
		}
	case *sbcap.RestartIndication:
		return withoutDummies(&Indication{
			News: Restarted, Cells: append(each(m.Cells, cell), each(m.NRCells, nrCell)...), Stations: stationsOf(m.ENB, m.GNB),
			Within: slices.Concat(each(m.TAIs, OfTAI), each(m.TAIs5GS, ofTAI5GS), each(m.EmergencyAreas, ofEmergencyArea)),
		})
	case *sbcap.FailureIndication:
		return withoutDummies(&Indication{
			News: OutOfOrder, Cells: append(each(m.Cells, cell), each(m.NRCells, nrCell)...), Stations: stationsOf(m.ENB, m.GNB),
		})
	}
	return nil
}

// withoutDummies takes out the zeros that fill the mandatory IEs of EPS when 5GS is meant (4.3.4.2.7, 4.3.4.2.8).
func withoutDummies(i *Indication) *Indication {
	isDummy := func(a Area) bool { return a.Kind != EmergencyArea && a.PLMN == (cbs.PLMN{}) && a.Code == 0 }
	i.Cells = slices.DeleteFunc(i.Cells, func(c Count) bool { return isDummy(c.Area) })
	i.Stations = slices.DeleteFunc(i.Stations, isDummy)
	i.Within = slices.DeleteFunc(i.Within, isDummy)
	return i
}

func stationsOf(enb sbcap.ENB, gnb *sbcap.GNB) []Area {
	if gnb != nil {
		return []Area{ofENB(enb), ofGNB(*gnb)}
	}
	return []Area{ofENB(enb)}
}

func countOf[C any](area func(C) Area) func(sbcap.Count[C]) Count {
	return func(c sbcap.Count[C]) Count { return Count{Area: area(c.Cell), Broadcasts: int(c.Broadcasts)} }
}

// cellsIn returns the cells of a list in any of its three forms.
func cellsIn[T, C, E any](c *sbcap.Coverage[T, C, E], tai func(T) Area, cell func(C) Count, inEmergency func(E) Count) []Count {
	if c == nil {
		return nil
	}
	cells := each(c.Cells, cell)
	add := func(in Area, group []Count) {
		for _, count := range group {
			count.In = in
			count.In.NR = count.Area.NR
			cells = append(cells, count)
		}
	}
	for _, group := range c.TAIs {
		add(tai(group.Area), each(group.Cells, cell))
	}
	for _, group := range c.EmergencyAreas {
		add(ofEmergencyArea(group.Area), each(group.Cells, inEmergency))
	}
	return cells
}

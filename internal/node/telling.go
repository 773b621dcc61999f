package node

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/internal/warning"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// This file writes the indications of a stand-in MME.

// maxEmpty is how many base stations Broadcast-Empty-Area-List holds.
const maxEmpty = 256

// listing is a cell in an indication.
type listing struct {
	cell
	broadcasts uint16 // if it has stopped a warning
}

// telling is what the base stations have answered to a request.
type telling struct {
	*warning.Request
	done  []listing
	empty []warning.Area
	named []warning.Area // by the request, whose form the list has
}

func newTelling(asked *warning.Request, done []listing, stations []warning.Area) *telling {
	t := &telling{Request: asked, done: done}
	lists := map[warning.Area]bool{}
	for _, l := range done {
		lists[l.station] = true
	}
	t.empty = slices.DeleteFunc(stations, func(station warning.Area) bool { return lists[station] })
	if len(asked.Reach) > 0 {
		t.named = asked.Reach[0].Areas
	}
	return t
}

func taiOf(a warning.Area) sbcap.TAI       { return sbcap.TAI{PLMN: a.PLMN, TAC: uint16(a.Code)} }
func tai5GSOf(a warning.Area) sbcap.TAI5GS { return sbcap.TAI5GS{PLMN: a.PLMN, TAC: uint32(a.Code)} }
func ecgiOf(a warning.Area) sbcap.Cell     { return sbcap.Cell{PLMN: a.PLMN, ID: uint32(a.Code)} }
func nrCellOf(a warning.Area) sbcap.NRCell { return sbcap.NRCell{PLMN: a.PLMN, ID: a.Code} }

func (t *telling) indication() sbcap.Message {
	var enbs []sbcap.ENB
	var gnbs []sbcap.RANNode
	for _, a := range t.empty[:min(len(t.empty), maxEmpty)] {
		if a.NR {
			gnbs = append(gnbs, sbcap.RANNode{GNB: &sbcap.GNB{PLMN: a.PLMN, ID: uint32(a.Code), Bits: int(a.Bits)}})
		} else {
			enbs = append(enbs, a.ENB())
		}
	}
	if t.Action == warning.Start {
		ecgi := func(l listing) sbcap.Cell { return ecgiOf(l.area) }
		return &sbcap.WriteReplaceIndication{
			MessageID: t.ID, Serial: t.Serial, Empty: enbs, Empty5GS: gnbs,
			Scheduled:    coverage(t, false, taiOf, ecgi, ecgi),
			Scheduled5GS: coverage(t, true, tai5GSOf, func(l listing) sbcap.NRCell { return nrCellOf(l.area) }, ecgi),
		}
	}
	ecgi := func(l listing) sbcap.Count[sbcap.Cell] {
		return sbcap.Count[sbcap.Cell]{Cell: ecgiOf(l.area), Broadcasts: l.broadcasts}
	}
	nrCell := func(l listing) sbcap.Count[sbcap.NRCell] {
		return sbcap.Count[sbcap.NRCell]{Cell: nrCellOf(l.area), Broadcasts: l.broadcasts}
	}
	return &sbcap.StopIndication{
		MessageID: t.ID, Serial: t.Serial, Empty: enbs, Empty5GS: gnbs,
		Cancelled:    coverage(t, false, taiOf, ecgi, ecgi),
		Cancelled5GS: coverage(t, true, tai5GSOf, nrCell, ecgi),
	}
}

// coverage lists the cells of one radio technology, in the form in which the request has named them
// if the list can say that. It returns nil if there are none.
func coverage[T, C, E any](
	t *telling, nr bool, tai func(warning.Area) T, entry func(listing) C, inEmergency func(listing) E,
) *sbcap.Coverage[T, C, E] {
	done := slices.DeleteFunc(slices.Clone(t.done), func(l listing) bool { return l.area.NR != nr })
	if len(done) == 0 {
		return nil
	}
	done = done[:min(len(done), maxCells)]
	form := warning.TrackingArea
	if len(t.named) > 0 {
		form = t.named[0].Kind
	}
	isOfOtherSystem := func(l listing) bool { return !nr && l.tracking.Kind != warning.TrackingArea }
	list := new(sbcap.Coverage[T, C, E])
	switch {
	case form == warning.EmergencyArea && !nr && len(done)*len(t.named) <= maxCells:
		for _, a := range t.named {
			group := sbcap.Group[sbcap.EmergencyArea, E]{Area: sbcap.EmergencyArea(a.Code), Cells: each(done, inEmergency)}
			list.EmergencyAreas = append(list.EmergencyAreas, group)
		}
	case form == warning.Cell, form == warning.EmergencyArea, slices.ContainsFunc(done, isOfOtherSystem):
		list.Cells = each(done, entry)
	default:
		groups := map[warning.Area]int{}
		for _, l := range done {
			if _, has := groups[l.tracking]; !has {
				groups[l.tracking] = len(list.TAIs)
				list.TAIs = append(list.TAIs, sbcap.Group[T, C]{Area: tai(l.tracking)})
			}
			group := &list.TAIs[groups[l.tracking]]
			group.Cells = append(group.Cells, entry(l))
		}
	}
	return list
}

func each[C any](done []listing, entry func(listing) C) []C {
	entries := make([]C, len(done))
	for i, l := range done {
		entries[i] = entry(l)
	}
	return entries
}

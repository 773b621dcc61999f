package node

import (
	"math"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file has the radio network behind a stand-in MME.

// maxCells is how many cells an MME that serves any area makes up. An indication holds no more.
const maxCells = math.MaxUint16

type cell struct {
	area, tracking, station warning.Area
	fails                   bool
}

// network is some cells. Each tracking area has one base station, which is numbered like it and has one cell.
type network struct {
	cells []cell
	has   map[warning.Area]bool // each cell, tracking area and base station
	// isOpen is set if it serves any area. It then makes up whatever a request names.
	isOpen bool
	plmn   cbs.PLMN // for the tracking areas of 8.1.0, which have none
}

func newNetwork(setup Setup) *network {
	n := &network{has: map[warning.Area]bool{}, isOpen: len(setup.Serves) == 0, plmn: cbs.PLMN{0x00, 0xf1, 0x10}}
	all := slices.Concat(setup.Serves, setup.Fails)
	if len(all) > 0 {
		n.plmn = all[0].PLMN
	}
	failing := map[warning.Area]bool{}
	for _, a := range setup.Fails {
		failing[warning.OfTAI(a.TAI())] = true
	}
	for _, a := range all {
		if c := cellOf(warning.OfTAI(a.TAI())); !n.has[c.area] {
			c.fails = failing[c.tracking]
			n.add(c)
		}
	}
	return n
}

// cellOf returns the one cell of a tracking area.
func cellOf(tracking warning.Area) cell {
	area := warning.Area{Kind: warning.Cell, NR: tracking.NR, PLMN: tracking.PLMN, Code: tracking.Code<<8 | 1}
	if tracking.Kind == warning.TrackingArea5GS && !tracking.NR {
		area.Code = area.Code&(1<<28-1) | 1<<27 // apart from those of EPS
	}
	return cell{area: area, tracking: tracking, station: stationOf(area)}
}

// stationOf returns a base station with room for 256 cells.
func stationOf(area warning.Area) warning.Area {
	if area.NR {
		return area.Station(28)
	}
	return area.Station(20)
}

// trackingOf returns the tracking area that is numbered like the base station of a cell.
func trackingOf(area warning.Area) warning.Area {
	if area.NR {
		return warning.Area{Kind: warning.TrackingArea5GS, NR: true, PLMN: area.PLMN, Code: area.Code >> 8 & (1<<24 - 1)}
	}
	return warning.Area{Kind: warning.TrackingArea, PLMN: area.PLMN, Code: area.Code >> 8 & math.MaxUint16}
}

func (n *network) add(c cell) {
	n.cells = append(n.cells, c)
	n.has[c.area] = true
	n.has[c.tracking] = true
	n.has[c.station] = true
}

func (n *network) makeUp(c cell) {
	if !n.has[c.area] && len(n.cells) < maxCells {
		n.add(c)
	}
}

// complete gives a PLMN to the tracking areas that have none.
func (n *network) complete(areas []warning.Area) []warning.Area {
	areas = slices.Clone(areas)
	for i := range areas {
		if areas[i].Kind == warning.TrackingArea && areas[i].PLMN == (cbs.PLMN{}) {
			areas[i].PLMN = n.plmn
		}
	}
	return areas
}

// grow makes up the cells that a request needs.
func (n *network) grow(nr bool, via, areas []warning.Area) {
	picked := setOf(via)
	for _, a := range areas {
		if a.Kind != warning.Cell {
			continue
		}
		c := cell{area: a, tracking: trackingOf(a), station: stationOf(a)}
		switch {
		case len(via) == 0:
		case via[0].Kind != warning.Station && !picked[c.tracking]:
			c.tracking = via[0]
		case via[0].Kind == warning.Station && a.Station(via[0].Bits) == via[0]:
			c.station = via[0]
		}
		n.makeUp(c)
	}
	named := slices.Concat(via, areas)
	for _, a := range named {
		switch {
		case n.has[a]:
		case a.Kind == warning.TrackingArea, a.Kind == warning.TrackingArea5GS:
			n.makeUp(cellOf(a))
		case a.Kind == warning.Station:
			first := a.FirstCell()
			n.makeUp(cell{area: first, tracking: trackingOf(first), station: a})
		}
	}
	if len(named) == 0 || named[0].Kind == warning.EmergencyArea {
		n.makeUp(cellOf(trackingOf(warning.Area{NR: nr, PLMN: n.plmn, Code: 1 << 8})))
	}
}

// reached is where a request has got to.
type reached struct {
	cells    []cell         // that it is meant for
	stations []warning.Area // that have got it
	unknown  []warning.Area // tracking areas
	works    bool           // one of the base stations does
}

// reach does what an MME and its base stations do with the areas of a request (TS 29.168 4.3.3.2).
// Every cell belongs to every emergency area.
func (n *network) reach(r *warning.Reach, into *reached) {
	via, areas := n.complete(r.Via), n.complete(r.Areas)
	if n.isOpen {
		n.grow(r.NR, via, areas)
	}
	for i, a := range via {
		if !n.has[a] && a.Kind != warning.Station {
			into.unknown = append(into.unknown, r.Via[i])
		}
	}
	picked, named := setOf(via), setOf(areas)
	gets := map[warning.Area]bool{}
	for _, c := range n.cells {
		isPicked := len(via) == 0 || picked[c.tracking] || picked[c.station]
		if c.area.NR == r.NR && isPicked && !gets[c.station] {
			gets[c.station] = true
			into.stations = append(into.stations, c.station)
			into.works = into.works || !c.fails
		}
	}
	isAll := len(areas) == 0 || areas[0].Kind == warning.EmergencyArea
	for _, c := range n.cells {
		if gets[c.station] && (isAll || named[c.area] || named[c.tracking]) {
			into.cells = append(into.cells, c)
		}
	}
}

func setOf(areas []warning.Area) map[warning.Area]bool {
	set := make(map[warning.Area]bool, len(areas))
	for _, a := range areas {
		set[a] = true
	}
	return set
}

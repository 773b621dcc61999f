package warning

import (
	"slices"
	"time"
)

// This file says whether one area lies within others, by what the indications have shown.

// maxSites is how many cells and base stations are remembered. Of any more, less can be told.
const maxSites = 500_000

// site is what is known of a cell or base station.
type site struct {
	tracking  []Area // a cell is in one of these, and a station has them all
	emergency []Area // a cell is in some of these
	// A restart lists every emergency area of its cells. An indication of a broadcast shows just one.
	allEmergency bool

	failed    bool // it cannot broadcast
	restarted time.Time
	toldBy    Peer // of that restart
}

type geography map[Area]*site

// site returns a spare one if there is no room.
func (g geography) site(a Area) *site {
	s := g[a]
	if s == nil {
		s = new(site)
		if len(g) < maxSites {
			g[a] = s
		}
	}
	return s
}

// place notes that a cell lies in an area.
func (g geography) place(cell, in Area) {
	const mostEmergencyAreas = 64
	switch s := g.site(cell); {
	case in.Kind.isTracking():
		s.tracking = []Area{in}
	case len(s.emergency) < mostEmergencyAreas && !slices.Contains(s.emergency, in):
		s.emergency = append(slices.Clip(s.emergency), in) // the cells of a restart share their list
	}
}

// trackingOf returns the tracking areas of a kind that a cell or station is known to have.
func (g geography) trackingOf(a Area, kind Kind) []Area {
	if s := g[a]; s != nil && len(s.tracking) > 0 && s.tracking[0].Kind == kind {
		return s.tracking
	}
	return nil
}

// covers says whether a request applies to all of an area. from is the reach
// of the request that brought a warning there.
func (g geography) covers(r *Reach, a Area, from *Reach) Truth {
	if a.NR != r.NR {
		return No
	}
	picked := g.picks(r, a, from)
	if picked == No {
		return No
	}
	return min(picked, g.gets(r, a, from))
}

// picks goes by the request's Areas.
func (g geography) picks(r *Reach, a Area, from *Reach) Truth {
	if len(r.Areas) == 0 {
		return Yes
	}
	areas := r.areaSet()
	switch {
	case areas.has(a) && a.Kind.isTracking() && len(from.Areas) == 0 && from.viaSet().has(a):
		return Unknown // its base stations were told to broadcast in all their cells, of whatever area
	case areas.has(a), areas.shareOf(from.areaSet()) == hasAll:
		return Yes
	case areas.kind() != EmergencyArea && areas.kind() == from.areaSet().kind() && areas.shareOf(from.areaSet()) == hasNone:
		return No
	}
	return g.inside(a, areas)
}

// inside says whether all of a lies in some other areas. An area with parts is
// taken to be more than a few cells, and to differ from the others of its kind.
func (g geography) inside(a Area, areas *set) Truth {
	kind := areas.kind()
	switch {
	case kind.isWhole(), kind == a.Kind, a.Kind == Everywhere, a.Kind == ServiceArea:
		return No
	case kind == Station:
		return truthOf(a.Kind == Cell && areas.hasStationOf(a))
	case kind.isTracking() && a.Kind.isTracking():
		return No
	case kind.isTracking():
		if known := g.trackingOf(a, kind); known != nil {
			return [...]Truth{hasNone: No, hasSome: Unknown, hasAll: Yes}[areas.share(known)]
		}
	case a.Kind == Cell && g[a] != nil:
		return g[a].inEmergencyAreas(areas)
	}
	return Unknown
}

func (s *site) inEmergencyAreas(areas *set) Truth {
	share := areas.share(s.emergency)
	switch {
	case share == hasAll, share == hasSome && !s.allEmergency:
		return Yes
	case share == hasNone && s.allEmergency:
		return No
	}
	return Unknown
}

// gets goes by the request's Via: whether the base stations of a get it.
func (g geography) gets(r *Reach, a Area, from *Reach) Truth {
	if len(r.Via) == 0 {
		return Yes
	}
	via := r.viaSet()
	switch {
	case via.has(a), via.shareOf(from.viaSet()) == hasAll, via.shareOf(from.areaSet()) == hasAll:
		return Yes
	case r.isOneStation():
		return g.inside(a, via)
	}
	if known := g.trackingOf(a, via.kind()); known != nil {
		return truthOf(via.share(known) != hasNone)
	}
	isElsewhere := from.viaSet().kind().isTracking() && via.shareOf(from.viaSet()) == hasNone
	switch named := r.areaSet().has(a); {
	case named && a.Kind == Cell && !isElsewhere && !r.partial && !r.leavesOutStationsOf(from):
		return Yes // a CBC that names a cell knows its tracking area, as it did at the start
	case named:
		return Unknown
	case isElsewhere:
		return No
	}
	return g.inside(a, via)
}

// leavesOutStationsOf reports whether r names all the areas of another reach, but not all its tracking areas.
func (r *Reach) leavesOutStationsOf(other *Reach) bool {
	return other.viaSet().kind().isTracking() && r.areaSet().shareOf(other.areaSet()) == hasAll
}

// mayMiss reports whether the request that names an area may not go to its base stations. It
// does if they have one of its tracking areas too, which no PDU shows.
func (g geography) mayMiss(r *Reach, a Area) bool {
	via := r.viaSet()
	if !via.kind().isTracking() {
		return false
	}
	if a.Kind == via.kind() {
		return !via.has(a)
	}
	known := g.trackingOf(a, via.kind())
	return known != nil && via.share(known) == hasNone
}

// possible returns the areas of a kind that a may lie in, and whether there can be no other.
// If there can, it lies in all that are returned. via picks its base stations.
func (g geography) possible(a Area, kind Kind, via []Area) (areas []Area, isAll bool) {
	const mostVia = 256 // a longer list says too little to be worth a look for each cell
	if kind == EmergencyArea {
		if s := g[a]; s != nil {
			return s.emergency, s.allEmergency
		}
		return nil, false
	}
	if known := g.trackingOf(a, kind); known != nil {
		return known, true
	}
	if len(via) > 0 && len(via) <= mostVia && via[0].Kind.isTracking() {
		return via, true
	}
	return nil, false
}

package warning

import (
	"slices"
	"time"
)

// This file takes the restart or failure of cells.

// A restart that is told again so soon is the same one (TS 29.168 4.3.3E.2).
const (
	echoTime     = time.Second
	poolEchoTime = 5 * time.Second // through another node
)

// takeOutage takes the restart or failure of some cells.
func (a *Air) takeOutage(peer Peer, isNew bool, at Mark, i *Indication) {
	peers := a.pool(peer)
	switch all := a.first[peer.Protocol]; {
	case len(all) > MaxPool:
		a.Limited = a.Limited || Relays(peer.Protocol)
	case isNew:
		peers = all // a node may tell it from another address than it is asked at
	}
	legs := a.liveAt(peers, at.Time)
	for _, nr := range []bool{false, true} {
		e := ending{change: &change{Mark: at}, fate: Lost, sure: Yes, peer: peer, within: onRadio(nr, slices.Clone(i.Within))}
		e.reach = &Reach{NR: nr, Areas: a.learn(e, nr, i)}
		if len(e.reach.Areas) == 0 {
			continue
		}
		for _, l := range legs {
			l.takeOutage(e, i.News)
		}
	}
}

// learn notes what an indication shows of its cells on one radio technology, and returns those of which it is news.
func (a *Air) learn(e ending, nr bool, i *Indication) (cells []Area) {
	tracking := slices.DeleteFunc(slices.Clone(e.within), func(area Area) bool { return area.Kind != trackingKind(nr, e.within) })
	emergency := slices.DeleteFunc(slices.Clone(e.within), func(area Area) bool { return area.Kind != EmergencyArea })
	for _, station := range i.Stations {
		if station.NR == nr && len(tracking) > 0 {
			a.geo.site(station).tracking = tracking
		}
	}
	for _, c := range i.Cells {
		if c.Area.NR != nr {
			continue
		}
		s := a.geo.site(c.Area)
		if i.News == Restarted && Relays(e.peer.Protocol) {
			if s.isEcho(e) {
				continue
			}
			s.restarted = e.Time
			s.toldBy = e.peer
			s.takeAreas(tracking, emergency)
		}
		s.failed = i.News == OutOfOrder
		cells = append(cells, c.Area)
	}
	return cells
}

// trackingKind says which of a restart's tracking areas are those of its cells. An NR cell has only those of 5GS.
func trackingKind(nr bool, within []Area) Kind {
	if nr || !slices.ContainsFunc(within, func(area Area) bool { return area.Kind == TrackingArea }) {
		return TrackingArea5GS
	}
	return TrackingArea
}

func (s *site) isEcho(e ending) bool {
	if s.restarted.IsZero() || s.failed {
		return false
	}
	since := e.Time.Sub(s.restarted)
	return since < echoTime || since < poolEchoTime && s.toldBy != e.peer
}

// takeAreas keeps what is known of a cell already, if that fits and says more.
func (s *site) takeAreas(tracking, emergency []Area) {
	if len(tracking) > 0 && (len(s.tracking) != 1 || !slices.Contains(tracking, s.tracking[0])) {
		s.tracking = tracking
	}
	if len(s.emergency) == 0 {
		s.emergency = emergency
		s.allEmergency = true
	}
}

func (l *Leg) takeOutage(e ending, news News) {
	e.change = &change{Mark: e.Mark} // each warning is reloaded by itself
	switch news {
	case OutOfOrder:
		e.fate = OutOfService
		if done := l.end(e); done.ended != No {
			l.note(CellFailed, done.ended, e.Mark)
		}
	case Resumed:
		for area, s := range l.candidates(e.reach) {
			if s.fate == OutOfService && e.reach.areaSet().has(area) {
				s.fate = Running
				l.put(area, s)
			}
		}
	default:
		l.end(e)
	}
}

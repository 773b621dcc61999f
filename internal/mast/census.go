package mast

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"

	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file finds out which links lead to one base station. It has one to each MME of a pool, and
// perhaps from other addresses. Its id tells, and failing that its cells do.

// census gives each link and each event its base station.
type census struct {
	all     []*Station
	byID    map[warning.Area]*Station
	byCell  map[warning.Area]*Station
	byEnd   map[netip.AddrPort]*Station
	lengths []uint8 // of the ids
}

func (l *Log) census() []*Station {
	c := census{byID: map[warning.Area]*Station{}, byCell: map[warning.Area]*Station{}, byEnd: map[netip.AddrPort]*Station{}}
	slices.SortStableFunc(l.news, func(a, b news) int { return a.at.Time.Compare(b.at.Time) })
	takeRefusals(l.news)
	renamed := c.takeIDs(l.news)
	cells := map[*link][]warning.Area{}
	for _, call := range l.calls {
		if call.Answer != nil && len(call.Answer.Done) > 0 {
			cells[call.link] = append(cells[call.link], call.Answer.Done[0].Area)
		}
	}
	for _, own := range l.linksInOrder() {
		c.place(own, cells[own])
	}
	for _, call := range l.calls {
		call.station = call.link.station
		// Another base station may have had the address before.
		for _, n := range slices.Backward(renamed[call.link]) {
			if call.Asked.Time.Before(n.at.Time) {
				call.station = n.station
			}
		}
		call.station.calls = append(call.station.calls, call)
	}
	for i := range l.news {
		c.takeNews(&l.news[i])
	}
	c.markShared()
	return c.all
}

// linksInOrder returns those whose sides are known, which for other traffic they are by the MME's address.
func (l *Log) linksInOrder() []*link {
	isCore := map[netip.Addr]bool{}
	for _, o := range l.orders {
		isCore[o.MME] = true
	}
	for _, own := range l.links {
		isCore[own.Core.Addr()] = isCore[own.Core.Addr()] || own.hasSides
	}
	all := slices.DeleteFunc(slices.Collect(maps.Values(l.links)), func(own *link) bool {
		if own.hasSides {
			return false
		}
		port := own.Protocol.Profile().Port
		isCoreEnd := func(end, other netip.AddrPort) bool {
			if end.Addr() == other.Addr() {
				return isCore[end.Addr()] && end.Port() == port
			}
			return isCore[end.Addr()]
		}
		if isCoreEnd(own.Station, own.Core) {
			own.Core, own.Station = own.Station, own.Core
		}
		return !isCoreEnd(own.Core, own.Station)
	})
	slices.SortFunc(all, func(a, b *link) int {
		return cmp.Or(
			cmp.Compare(truthOf(b.station != nil), truthOf(a.station != nil)),
			cmp.Compare(truthOf(b.hasSides), truthOf(a.hasSides)),
			a.Station.Compare(b.Station),
			a.Core.Compare(b.Core))
	})
	return all
}

// takeRefusals gives each to the request before it. After a refused update, a base station goes on as it was (TS 36.413 8.7.4.3).
func takeRefusals(all []news) {
	hasLater := map[*link]bool{}
	for _, n := range slices.Backward(all) {
		if n.setup == nil {
			continue
		}
		last := len(n.link.refusals) - 1
		isRefused := last >= 0 && !n.link.refusals[last].Before(n.at.Time)
		isUpdate := n.setup.ID.Kind != warning.Station
		if isRefused {
			n.link.refusals = n.link.refusals[:last]
		}
		if isRefused && isUpdate {
			n.setup.Areas = nil
		}
		if !isUpdate && !hasLater[n.link] {
			n.link.isRefused = isRefused
			hasLater[n.link] = true
		}
	}
}

// takeIDs gives a base station to each link that shows an id. For a link that changes hands, it returns who had it until when.
func (c *census) takeIDs(all []news) map[*link][]news {
	renamed := map[*link][]news{}
	for i, n := range all {
		if n.setup == nil || n.setup.ID.Kind != warning.Station {
			continue
		}
		s := c.named(n.setup.ID, n.link)
		if before := n.link.station; before != nil && before != s {
			renamed[n.link] = append(renamed[n.link], news{at: n.at, station: before})
		}
		s.attach(n.link)
		all[i].station = s
	}
	// A gateway tells of the restarts of others, so the id of its setup comes first.
	for _, n := range all {
		if n.indication != nil && len(n.indication.Stations) > 0 && n.link.station == nil && n.link.Station.IsValid() {
			c.named(n.indication.Stations[0], n.link).attach(n.link)
		}
	}
	return renamed
}

func (c *census) named(id warning.Area, l *link) *Station {
	if c.byID[id] == nil {
		c.byID[id] = c.add(l)
		c.byID[id].ID = id
		if !slices.Contains(c.lengths, id.Bits) {
			c.lengths = append(c.lengths, id.Bits)
		}
	}
	return c.byID[id]
}

func (c *census) add(l *link) *Station {
	c.all = append(c.all, &Station{Protocol: l.Protocol})
	return c.all[len(c.all)-1]
}

// place finds the base station of a link, given some cells that it has listed.
func (c *census) place(l *link, cells []warning.Area) {
	s := cmp.Or(l.station, c.byEnd[l.Station])
	for _, cell := range cells {
		if other := c.ownerOf(cell); s == nil && other != nil && !other.rivals(l) {
			s = other
		}
	}
	if s == nil {
		s = c.add(l)
	}
	s.attach(l)
	c.byEnd[l.Station] = s
	for _, cell := range cells {
		c.byCell[cell] = s
	}
}

func (c *census) ownerOf(cell warning.Area) *Station {
	for _, bits := range c.lengths {
		if s := c.byID[cell.Station(bits)]; s != nil {
			return s
		}
	}
	return c.byCell[cell]
}

// rivals reports whether it is asked on a link to the same MME at the same time. Then they are two, whatever their cells.
func (s *Station) rivals(l *link) bool {
	return slices.ContainsFunc(s.links, func(own *link) bool {
		return own.Core == l.Core && own.firstCall.Sub(l.lastCall) < grace && l.firstCall.Sub(own.lastCall) < grace
	})
}

func (c *census) takeNews(n *news) {
	n.station = cmp.Or(n.station, n.link.station)
	if n.setup == nil {
		return
	}
	n.station.Label = cmp.Or(n.setup.Label, n.station.Label)
	n.station.isGateway = n.station.isGateway || n.setup.IsGateway
	if len(n.setup.Areas) > 0 {
		n.station.setups = append(n.station.setups, *n)
	}
}

// markShared finds the addresses that several base stations have, as in a lab.
func (c *census) markShared() {
	count := map[netip.Addr]int{}
	for end, s := range c.byEnd {
		if s.links[0].Station == end || s.links[0].Station.Addr() != end.Addr() {
			count[end.Addr()]++
		}
	}
	for _, s := range c.all {
		for _, l := range s.links {
			l.isShared = count[l.Station.Addr()] > 1
		}
	}
}

package mast

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// Station is a base station.
type Station struct {
	Protocol schema.Protocol
	ID       warning.Area // the zero value if no PDU shows it
	Label    string       // the name in its setup

	links     []*link
	setups    []news // that name its tracking areas, in the order of time
	isGateway bool
	events    []event
	calls     []*Call
	listed    areaSet // made when first needed
}

// Addresses returns its own. The port is left out where the address alone names it.
func (s *Station) Addresses() (all []string) {
	for _, l := range s.links {
		address := l.Station.Addr().String()
		if l.isShared {
			address = l.Station.String()
		}
		if l.Station.IsValid() && !slices.Contains(all, address) {
			all = append(all, address)
		}
	}
	return all
}

// HasID reports whether a PDU shows its id.
func (s *Station) HasID() bool { return s.ID.Kind == warning.Station }

func (s *Station) String() string { return s.words(s.Label) }

// Brief leaves out the name in its setup.
func (s *Station) Brief() string { return s.words("") }

func (s *Station) words(label string) string {
	name := s.Protocol.Profile().Nodes[1]
	if s.HasID() {
		name = s.ID.String()
	}
	if label != "" {
		name += " " + strconv.QuoteToGraphic(label)
	}
	if addresses := s.Addresses(); len(addresses) > 0 {
		name += " at " + strings.Join(addresses[:min(len(addresses), 4)], " and ")
	}
	return name
}

// areasAt returns its tracking areas at a time, or nil if no PDU shows them.
func (s *Station) areasAt(at time.Time) []warning.Area {
	if len(s.setups) == 0 {
		return nil
	}
	after, _ := slices.BinarySearchFunc(s.setups, at, func(n news, at time.Time) int { return cmp.Or(n.at.Time.Compare(at), -1) })
	if after == 0 && s.setups[0].setup.ID.Kind != warning.Station {
		return nil // an update says nothing of the time before it
	}
	return s.setups[max(after-1, 0)].setup.Areas
}

// owns says whether an area lies in the base station, at least in part.
func (s *Station) owns(a warning.Area, at time.Time) warning.Truth {
	switch own := s.areasAt(at); {
	case a.Kind == warning.Station && s.HasID():
		return truthOf(a == s.ID)
	case a.Kind == warning.Cell && s.HasID():
		return truthOf(a.Station(s.ID.Bits) == s.ID)
	case len(own) > 0 && a.Kind == own[0].Kind:
		return truthOf(slices.Contains(own, plain(a)))
	}
	return warning.Unknown
}

// hasListed reports whether it has ever listed a cell that is one of some areas, or is in one.
func (s *Station) hasListed(areas areaSet) bool {
	if s.listed == nil {
		s.listed = areaSet{}
		for _, c := range s.calls {
			for i := 0; c.Answer != nil && i < len(c.Answer.Done); i++ {
				s.listed[c.Answer.Done[i].Area] = true
				s.listed[c.Answer.Done[i].In] = true
			}
		}
	}
	for a := range s.listed {
		if areas.has(a) {
			return true
		}
	}
	return false
}

func truthOf(b bool) warning.Truth {
	if b {
		return warning.Yes
	}
	return warning.No
}

func (s *Station) attach(l *link) {
	l.station = s
	if !slices.Contains(s.links, l) {
		s.links = append(s.links, l)
	}
}

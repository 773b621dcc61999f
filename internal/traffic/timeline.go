package traffic

import (
	"net/netip"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// MaxSkew is by how much the clocks of two files may differ.
const MaxSkew = time.Minute

// So many requests and links of a file are enough to compare it with another.
const maxLandmarks = 4096

// Span is what a first reading has found of one input.
type Span struct {
	PDUs        int
	First, Last time.Time
	IsUntimed   bool          // some PDU has no time
	Shift       time.Duration // to add to its times; [Align] sets it

	hasCBC, hasStations bool
	requests            map[landmark]time.Time // when each came first
	links               map[[2]netip.Addr]bool
	pdu                 core.PDU
}

// landmark is a request, on whichever hop.
type landmark struct {
	purpose    schema.Purpose
	id, serial int32
}

// Add takes the next PDU of the input.
func (s *Span) Add(p PDU) {
	s.PDUs++
	if p.Time.IsZero() {
		s.IsUntimed = s.IsUntimed || p.Err == nil
		return
	}
	if s.First.IsZero() || p.Time.Before(s.First) {
		s.First = p.Time
	}
	if p.Time.After(s.Last) {
		s.Last = p.Time
	}
	if h, err := core.ParseHeader(p.Data); err == nil && h.Kind == schema.Initiating && p.Protocol != schema.OtherProtocol {
		s.addLandmark(p, h)
	}
}

func (s *Span) addLandmark(p PDU, h core.Header) {
	v := numberedAs(p.Protocol, h, p.Data)
	procedure, _ := v.Procedure(h.Code)
	purpose := p.Protocol.Purpose(procedure)
	if purpose != schema.ForStarting && purpose != schema.ForStopping {
		return
	}
	if s.requests == nil {
		s.requests = map[landmark]time.Time{}
		s.links = map[[2]netip.Addr]bool{}
	}
	isToStation := p.Protocol.Profile().Partial
	s.hasStations = s.hasStations || isToStation
	s.hasCBC = s.hasCBC || !isToStation
	if len(s.links) < maxLandmarks && p.Src.Addr() != p.Dst.Addr() {
		s.links[[2]netip.Addr{p.Src.Addr(), p.Dst.Addr()}] = true
	}
	if len(s.requests) == maxLandmarks {
		return
	}
	_ = s.pdu.DecodeLenient(v, p.Data) // the two numbers come first
	key := landmark{purpose, numberOf(s.pdu.Find(schema.RoleMessageID)), numberOf(s.pdu.Find(schema.RoleSerialNumber))}
	if _, known := s.requests[key]; !known {
		s.requests[key] = p.Time
	}
}

// Align sets the shift of each input whose clock differs from the others', if any has requests to base
// stations. A request takes far less than a second from hop to hop, so it shows the difference.
func Align(spans []*Span) {
	if !slices.ContainsFunc(spans, func(s *Span) bool { return s.hasStations }) {
		return
	}
	cbcFirst := slices.Concat(
		slices.DeleteFunc(slices.Clone(spans), func(s *Span) bool { return !s.hasCBC }),
		slices.DeleteFunc(slices.Clone(spans), func(s *Span) bool { return s.hasCBC }))
	times := map[landmark]time.Time{}
	for i, s := range cbcFirst {
		// Files of the same link are the parts of one capture.
		if at := slices.IndexFunc(cbcFirst[:i], s.sharesLink); at >= 0 {
			s.Shift = cbcFirst[at].Shift
		} else {
			s.Shift = s.skew(times)
		}
		for key, at := range s.requests {
			if _, known := times[key]; !known {
				times[key] = at.Add(s.Shift)
			}
		}
	}
}

func (s *Span) sharesLink(other *Span) bool {
	for link := range s.links {
		if other.links[link] {
			return true
		}
	}
	return false
}

// skew returns the shift that puts the requests at their times on another clock.
func (s *Span) skew(times map[landmark]time.Time) time.Duration {
	var gaps []time.Duration
	for key, own := range s.requests {
		if theirs, known := times[key]; known && theirs.Sub(own).Abs() <= MaxSkew {
			gaps = append(gaps, theirs.Sub(own))
		}
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	median := gaps[len(gaps)/2]
	if median <= 0 && median > -time.Second {
		return 0 // the clocks may well agree
	}
	if s.reverses(times, median) {
		return 0 // it may as well be a slow MME, and that must not be hidden
	}
	return median
}

// reverses reports whether a shift moves a start past its stop, or a stop past its start, of which only others have the second.
func (s *Span) reverses(times map[landmark]time.Time, shift time.Duration) bool {
	for key, own := range s.requests {
		key.purpose = schema.ForStarting + schema.ForStopping - key.purpose
		_, hasBoth := s.requests[key]
		if theirs, known := times[key]; known && !hasBoth && own.Before(theirs) != own.Add(shift).Before(theirs) {
			return true
		}
	}
	return false
}

// IsInterleaved reports whether some inputs must be read side by side to be in the order of time.
func IsInterleaved(spans []*Span) bool {
	if slices.ContainsFunc(spans, func(s *Span) bool { return s.IsUntimed }) {
		return false
	}
	var reached time.Time
	for _, s := range spans {
		if s.First.IsZero() {
			continue
		}
		if s.First.Add(s.Shift).Before(reached) {
			return true
		}
		reached = s.Last.Add(s.Shift)
	}
	return false
}

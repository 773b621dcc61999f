package traffic

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Party is a node in its part as a CBC, or as an RNC or MME, and what its PDUs show of its version.
type Party struct {
	Number   int // among those of its tracker
	Node     Node
	Protocol schema.Protocol
	Side     compat.Side     // EitherSide if its tracker does not tell the sides apart
	Named    *schema.Version // by the user, if at all
	IsProxy  bool

	detector *compat.Detector
	pdus     int
	places   map[int]string      // of the PDUs that gave a clue, by their number among its own
	sides    [compat.RAN + 1]int // how many of its PDUs only that side sends
	standing standing            // on all its links

	settled  *schema.Version   // its likeliest version, once all its PDUs have been weighed
	possible []*schema.Version // what the detector has for candidates; nil after a new clue
	versions []*schema.Version // that it is taken to have, the likeliest first
	like     *likeness
	doubted  bool // a warning has said that it could be of another version
}

// add returns the version that fits p best, given the PDUs before it.
func (s *Party) add(p PDU) (*schema.Version, error) {
	s.pdus++
	clues := s.detector.Clues()
	v, err := s.detector.Add(p.Data)
	if h, headerErr := core.ParseHeader(p.Data); headerErr == nil {
		s.sides[compat.Sender(h, v)]++
	}
	if s.detector.Clues() > clues {
		if s.places == nil {
			s.places = map[int]string{}
		}
		s.places[s.pdus] = p.Place()
		s.possible = nil
	}
	return v, err
}

// candidates returns a version for each wire format that it may have, the likeliest first.
func (s *Party) candidates() []*schema.Version {
	if s.possible == nil {
		s.possible = s.detector.Candidates()
	}
	return s.possible
}

// Acts says as which end of a link it acts, if all its PDUs agree on that.
func (s *Party) Acts() compat.Side {
	switch cbc, ran := s.sides[compat.CBC], s.sides[compat.RAN]; {
	case cbc > 0 && ran == 0:
		return compat.CBC
	case ran > 0 && cbc == 0:
		return compat.RAN
	}
	return compat.EitherSide
}

// Likely returns a version for each wire format that it is likely to have, the likeliest first.
func (s *Party) Likely() []*schema.Version {
	likely := s.Detection().Likely
	return slices.DeleteFunc(s.detector.Candidates(), func(v *schema.Version) bool { return !slices.Contains(likely, v) })
}

// Detection returns what its PDUs so far say of its version.
func (s *Party) Detection() compat.Detection { return s.detector.Result() }

// PlaceOf says where the PDU that gave a clue is.
func (s *Party) PlaceOf(clue compat.Clue) string { return s.places[clue.PDU] }

// Versions returns those that it is taken to have. These are the likely ones: any node could be an old one
// that sends unusual criticalities, and so hardly a verdict would be certain. There is none if its PDUs contradict each other.
func (s *Party) Versions() []*schema.Version {
	switch {
	case s.versions != nil:
	case s.Named != nil && !s.IsProxy:
		s.versions = []*schema.Version{s.Named}
	default:
		s.versions = append([]*schema.Version{}, s.Likely()...)
	}
	return s.versions
}

// Misfits reports whether its PDUs speak against the built-in version that it is said to have.
func (s *Party) Misfits() bool {
	if s.Named == nil || s.IsProxy || s.pdus == 0 || s.Named.Evidence() == schema.Supplied {
		return false
	}
	likely := s.Detection().Likely
	return len(likely) > 0 && !slices.Contains(likely, s.Named) && !HasFormatOf(s.Likely(), s.Named)
}

// IsRuledOut reports whether that is more than a hint, since its named version could not have sent them.
func (s *Party) IsRuledOut() bool {
	return s.Misfits() && !HasFormatOf(s.Detection().Versions, s.Named)
}

// HasFormatOf reports whether any of some versions is like v on the wire.
func HasFormatOf(versions []*schema.Version, v *schema.Version) bool {
	return slices.ContainsFunc(versions, func(other *schema.Version) bool {
		return other == v || len(compat.Formats([]*schema.Version{other, v})) == 1
	})
}

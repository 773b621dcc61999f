// Package warning is the one model of a warning's life. Each protocol turns its PDUs into
// events over one type of area, and an [Air] takes the events. A stand-in asks it what to
// answer, and a report what has happened.
//
// An Air knows only what the events show. Which cells a tracking area has is mostly not
// among that, so its answers have three values.
package warning

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/cbs"
)

// Truth is an answer that may be open. The lesser of two is their "and", the greater their "or".
type Truth uint8

// The answers.
const (
	No Truth = iota
	Unknown
	Yes
)

func (t Truth) String() string { return [...]string{"no", "unknown", "yes"}[t] }

func truthOf(b bool) Truth {
	if b {
		return Yes
	}
	return No
}

// Kind is what an [Area] is. Two areas of different kinds are different, whatever their numbers.
type Kind uint8

// The kinds.
const (
	Everywhere Kind = iota // that a node serves
	ServiceArea
	TrackingArea // of EPS
	TrackingArea5GS
	EmergencyArea
	Cell
	Station // a base station, with all its cells
)

// Area is a place that a PDU names.
type Area struct {
	Kind Kind
	NR   bool  // its NR cells are meant, and not those of E-UTRA
	Bits uint8 // the length of a base station's number
	PLMN cbs.PLMN
	Code uint64 // of a service area, the LAC and then the SAC
}

func (a Area) String() string {
	radio := ""
	if a.NR {
		radio = "NR "
	}
	switch a.Kind {
	case ServiceArea:
		return fmt.Sprintf("%s-%d-%d", a.PLMN, a.Code>>16, a.Code&0xffff)
	case TrackingArea:
		if a.PLMN == (cbs.PLMN{}) {
			return fmt.Sprint("TAC ", a.Code)
		}
		return fmt.Sprintf("%s-%d", a.PLMN, a.Code)
	case TrackingArea5GS:
		return fmt.Sprintf("%s5GS area %s-%d", radio, a.PLMN, a.Code)
	case EmergencyArea:
		return fmt.Sprintf("%semergency area %d", radio, a.Code)
	case Cell:
		return fmt.Sprintf("%scell %s-%d", radio, a.PLMN, a.Code)
	case Station:
		if a.NR {
			return fmt.Sprintf("gNodeB %s-%d", a.PLMN, a.Code)
		}
		return fmt.Sprintf("eNodeB %s-%d", a.PLMN, a.Code)
	default:
		return "every " + radio + "cell"
	}
}

// Compare puts areas in order: by kind, and then by number.
func (a Area) Compare(b Area) int {
	return cmp.Or(
		cmp.Compare(a.Kind, b.Kind),
		cmp.Compare(truthOf(a.NR), truthOf(b.NR)),
		slices.Compare(a.PLMN[:], b.PLMN[:]),
		cmp.Compare(a.Code, b.Code),
		cmp.Compare(a.Bits, b.Bits),
	)
}

// isWhole reports whether the area has no parts.
func (k Kind) isWhole() bool { return k == ServiceArea || k == Cell }

func (k Kind) isTracking() bool { return k == TrackingArea || k == TrackingArea5GS }

// IsTracking reports whether it is a tracking area, of EPS or of 5GS.
func (a Area) IsTracking() bool { return a.Kind.isTracking() }

// Station returns the base station of a cell, if that has a number of so many bits.
// A cell's number starts with its station's (TS 36.413 9.2.1.37, TS 38.413 9.3.1.6).
func (a Area) Station(bits uint8) Area {
	return Area{Kind: Station, NR: a.NR, Bits: bits, PLMN: a.PLMN, Code: a.Code >> a.bitsAfter(bits)}
}

// likelyStation returns the base station of a cell where no PDU says how long its number is. In NR that varies, so it takes the longest.
func (a Area) likelyStation() Area {
	if a.NR {
		return a.Station(32)
	}
	return a.Station(20)
}

// FirstCell returns the cell of a base station that has the number 1 within it, or its only one.
func (a Area) FirstCell() Area {
	own := a.bitsAfter(a.Bits)
	return Area{Kind: Cell, NR: a.NR, PLMN: a.PLMN, Code: a.Code<<own | uint64(min(own, 1))}
}

// bitsAfter returns how many bits of a cell's number follow those of its base station.
func (a Area) bitsAfter(station uint8) uint8 {
	all := uint8(28)
	if a.NR {
		all = 36
	}
	return all - min(station, all)
}

// lengths is a set of lengths that the numbers of some base stations have.
type lengths uint64

func (l *lengths) add(station Area) { *l |= 1 << station.Bits }

// stationsOf yields each base station that a cell would have with one of the lengths.
func (l lengths) stationsOf(cell Area) func(yield func(Area) bool) {
	return func(yield func(Area) bool) {
		for bits := uint8(0); l>>bits != 0; bits++ {
			if l>>bits&1 != 0 && !yield(cell.Station(bits)) {
				return
			}
		}
	}
}

package report

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// Area is a place that a request names. The zero value is everywhere that its receiver serves.
type Area struct {
	kind areaKind
	plmn cbs.PLMN
	code uint32
}

type areaKind uint8

const (
	everywhere areaKind = iota
	serviceArea
	trackingArea
	cell
	emergencyArea
	narrowed // by something that is not listed
)

func (a Area) String() string {
	switch a.kind {
	case serviceArea:
		return fmt.Sprintf("%s-%d-%d", a.plmn, a.code>>16, a.code&0xffff)
	case trackingArea:
		if a.plmn == (cbs.PLMN{}) {
			return fmt.Sprint("TAC ", a.code)
		}
		return fmt.Sprintf("%s-%d", a.plmn, a.code)
	case cell:
		return fmt.Sprintf("cell %s-%d", a.plmn, a.code)
	case emergencyArea:
		return fmt.Sprint("emergency area ", a.code)
	case narrowed:
		return "the node or 5GS area that the request names"
	default:
		return "every cell"
	}
}

func ofServiceArea(a sabp.ServiceArea) Area {
	return Area{serviceArea, a.PLMN, uint32(a.LAC)<<16 | uint32(a.SAC)}
}

func ofTAI(t sbcap.TAI) Area { return Area{trackingArea, t.PLMN, uint32(t.TAC)} }

func ofTAI5GS(t sbcap.TAI5GS) Area { return Area{trackingArea, t.PLMN, t.TAC} }

func each[T any](list []T, convert func(T) Area) []Area {
	areas := make([]Area, len(list))
	for i, entry := range list {
		areas[i] = convert(entry)
	}
	return areas
}

// areasOfMME returns the tracking areas of a request or, without any, its warning area.
func areasOfMME(tais []sbcap.TAI, tais5GS []sbcap.TAI5GS, area *sbcap.WarningArea, isNarrowed bool) []Area {
	areas := append(each(tais, ofTAI), each(tais5GS, ofTAI5GS)...)
	if len(areas) == 0 && area != nil {
		areas = append(each(area.TAIs, ofTAI), each(area.Cells, func(c sbcap.Cell) Area { return Area{cell, c.PLMN, c.ID} })...)
		for _, id := range area.EmergencyAreas {
			areas = append(areas, Area{kind: emergencyArea, code: uint32(id)})
		}
	}
	switch {
	case len(areas) > 0:
		return areas
	case isNarrowed:
		return []Area{{kind: narrowed}}
	}
	return []Area{{}}
}

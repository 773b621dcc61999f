package compose

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// Area is a service area of SABP, or a tracking area of SBc-AP.
type Area struct {
	PLMN cbs.PLMN
	LAC  uint16 // 0 in SBc-AP
	Code uint16 // the SAC or TAC
}

// ServiceArea returns the area as SABP has it.
func (a Area) ServiceArea() sabp.ServiceArea {
	return sabp.ServiceArea{PLMN: a.PLMN, LAC: a.LAC, SAC: a.Code}
}

// TAI returns the area as SBc-AP has it.
func (a Area) TAI() sbcap.TAI { return sbcap.TAI{PLMN: a.PLMN, TAC: a.Code} }

// ParseArea reads MCC-MNC-LAC-SAC for SABP, and MCC-MNC-TAC for SBc-AP.
func ParseArea(p schema.Protocol, text string) (Area, error) {
	var a Area
	form := "MCC-MNC-LAC-SAC"
	codes := []*uint16{&a.LAC, &a.Code}
	if p == schema.SBcAP {
		form = "MCC-MNC-TAC"
		codes = codes[1:]
	}
	parts := strings.Split(strings.TrimSpace(text), "-")
	if len(parts) != 2+len(codes) {
		return a, fmt.Errorf("%.40q: an area of %s is %s", text, p, form)
	}
	var err error
	if a.PLMN, err = cbs.ParsePLMN(parts[0] + "-" + parts[1]); err != nil {
		return a, fmt.Errorf("%.40q: %w", text, err)
	}
	for i, code := range codes {
		n, err := phrase.ParseNumber(parts[2+i], 0, math.MaxUint16)
		if err != nil {
			return a, fmt.Errorf("%.40q: %w", text, err)
		}
		*code = uint16(n)
	}
	if p.Reserved(schema.RoleLAC, binary.BigEndian.AppendUint16(nil, a.LAC)) {
		return a, fmt.Errorf("%.40q: the LACs 0 and 65534 are reserved", text)
	}
	return a, nil
}

// ParseAreas reads a list with spaces, commas or line ends between its areas, and comments after #.
// Anything else is an error, since a skipped line would be an area that is not warned.
func ParseAreas(p schema.Protocol, text string) ([]Area, error) {
	isGap := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;"`, r) }
	var all []Area
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		for _, word := range strings.FieldsFunc(line, isGap) {
			a, err := ParseArea(p, word)
			if err != nil {
				return nil, fmt.Errorf("line %d: %w", i+1, err)
			}
			all = append(all, a)
		}
	}
	return all, nil
}

// Distinct returns areas without repetitions, for which an RNC would report a failure.
func Distinct(areas []Area) []Area {
	seen := map[Area]bool{}
	var distinct []Area
	for _, a := range areas {
		if !seen[a] {
			distinct = append(distinct, a)
		}
		seen[a] = true
	}
	return distinct
}

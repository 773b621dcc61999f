package compose

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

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

// String returns the area as a user writes it, in decimal.
func (a Area) String() string {
	if a.LAC == 0 {
		return fmt.Sprintf("%s-%d", a.PLMN, a.Code)
	}
	return fmt.Sprintf("%s-%d-%d", a.PLMN, a.LAC, a.Code)
}

// AreaReader gathers the areas that a user names, each once: an RNC would report a failure for a repetition.
type AreaReader struct {
	Protocol schema.Protocol
	Areas    []Area
	// Warnings has one for each kind of doubt, about the first area that raised it.
	Warnings []string

	named  int // areas, with their repetitions
	seen   map[Area]bool
	warned map[string]bool
	place  string // of what is being read, such as "line 3: "
}

// parts returns the names of the numbers that make an area.
func (r *AreaReader) parts() []string {
	return append([]string{"MCC", "MNC"}, dialects[r.Protocol].codes...)
}

func (r *AreaReader) form() string { return strings.Join(r.parts(), "-") }

// Add reads MCC-MNC-LAC-SAC for SABP, and MCC-MNC-TAC for SBc-AP.
func (r *AreaReader) Add(text string) error {
	parts := strings.Split(strings.TrimSpace(text), "-")
	if len(parts) != len(r.parts()) {
		return fmt.Errorf("%.40q: an area of %s is %s", text, r.Protocol, r.form())
	}
	if err := r.add(parts); err != nil {
		return fmt.Errorf("%.40q: %w", text, err)
	}
	return nil
}

// add takes the MCC, the MNC and the codes of one area.
func (r *AreaReader) add(parts []string) (err error) {
	var a Area
	if a.PLMN, err = cbs.ParsePLMN(parts[0] + "-" + parts[1]); err != nil {
		return err
	}
	codes := parts[2:]
	if a.Code, err = r.code(codes[len(codes)-1]); err != nil {
		return err
	}
	if len(codes) > 1 {
		if a.LAC, err = r.code(codes[0]); err != nil {
			return err
		}
	}
	if r.Protocol.Reserved(schema.RoleLAC, binary.BigEndian.AppendUint16(nil, a.LAC)) {
		return fmt.Errorf("LAC %d is reserved", a.LAC)
	}
	if r.seen == nil {
		r.seen = map[Area]bool{}
	}
	if !r.seen[a] {
		r.Areas = append(r.Areas, a)
	}
	r.seen[a] = true
	r.named++
	return nil
}

func (r *AreaReader) code(text string) (uint16, error) {
	n, err := phrase.ParseNumber(text, 0, math.MaxUint16)
	if err != nil {
		return 0, err
	}
	// Hex codes are mostly written with four digits, and decimal ones seldom with zeros in front.
	text = strings.TrimSpace(text)
	if asHex, err := strconv.ParseUint(text, 16, 16); err == nil && text[0] == '0' && int(asHex) != n {
		r.warnf("the code %s is read as decimal %d; if it is hex, write 0x%s", text, n, text)
	}
	return uint16(n), nil
}

func (r *AreaReader) warnf(format string, args ...any) {
	if r.warned == nil {
		r.warned = map[string]bool{}
	}
	if !r.warned[format] {
		r.Warnings = append(r.Warnings, r.place+fmt.Sprintf(format, args...))
	}
	r.warned[format] = true
}

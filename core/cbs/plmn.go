package cbs

import (
	"fmt"
	"strings"
)

// PLMN is a network's identity as it is sent: the three digits of the MCC, then a
// filler and two digits of MNC, or three digits of MNC in order (TS 25.419 9.2.11).
// TS 24.008 orders a three-digit MNC differently.
type PLMN [3]byte

const filler = 0xf

// ParsePLMN reads "MCC-MNC", such as "001-01".
func ParsePLMN(s string) (PLMN, error) {
	mcc, mnc, _ := strings.Cut(s, "-")
	if len(mcc) != 3 || len(mnc) < 2 || len(mnc) > 3 || strings.Trim(mcc+mnc, "0123456789") != "" {
		return PLMN{}, fmt.Errorf("PLMN %q is not MCC-MNC: three digits, a hyphen, then two or three, as in 001-01", s)
	}
	d := []byte(mcc + mnc)
	if len(mnc) == 2 {
		d = []byte{d[0], d[1], d[2], filler, d[3], d[4]}
	}
	return PLMN{d[1]<<4 | d[0]&0xf, d[3]<<4 | d[2]&0xf, d[5]<<4 | d[4]&0xf}, nil
}

// Valid reports whether every digit is 0 to 9, but for the filler.
func (p PLMN) Valid() bool {
	return max(p[0]&0xf, p[0]>>4, p[1]&0xf, p[2]&0xf, p[2]>>4) <= 9 && (p[1]>>4 <= 9 || p[1]>>4 == filler)
}

// String returns "MCC-MNC".
func (p PLMN) String() string {
	const digits = "0123456789abcdef"
	text := []byte{digits[p[0]&0xf], digits[p[0]>>4], digits[p[1]&0xf], '-'}
	if p[1]>>4 != filler {
		text = append(text, digits[p[1]>>4])
	}
	return string(append(text, digits[p[2]&0xf], digits[p[2]>>4]))
}

package core

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// How much of a long string or list String shows.
const (
	shownOctets  = 50
	shownEntries = 4
)

// String describes v in one line for a person, with names in place of numbers and
// control characters escaped. Long strings and lists are cut short.
func (v Value) String() string { return string(v.AppendString(nil)) }

// AppendString appends what [Value.String] returns.
//
// Plumbing: it spares long outputs a string for each value.
func (v Value) AppendString(dst []byte) []byte {
	switch {
	case !v.Exists():
		return append(dst, "absent"...)
	case v.Kind().IsComposite():
		return v.appendParts(dst)
	}
	switch role, bits := v.Role(), v.BitLen(); {
	case v.typ == nil:
	case bits == 24 && (role == schema.RolePLMN || v.isListedPLMN()):
		return appendPLMN(dst, cbs.PLMN(v.Bytes()))
	case role.IsIdentity() && bits > 0 && bits < 64:
		return appendInBothBases(dst, v.Int(), (bits+3)/4)
	case role != schema.NoRole:
		if text := v.roleString(role); text != "" {
			return append(dst, text...)
		}
	}
	return append(dst, v.plainString()...)
}

// isListedPLMN knows an entry of a list by its type, as it has no name.
func (v Value) isListedPLMN() bool {
	return v.parent.Kind() == schema.List && strings.HasPrefix(strings.ToUpper(v.typ.Name()), "PLMN")
}

// appendPLMN gives both readings of a three-digit MNC, since many nodes write it as TS 24.008 does.
func appendPLMN(dst []byte, p cbs.PLMN) []byte {
	const threeDigits = len("001-001")
	text := p.String()
	dst = append(dst, text...)
	if len(text) < threeDigits {
		return dst
	}
	if other := text[:4] + text[5:] + text[4:5]; other != text {
		return append(dst, " (or "+other+", in the order of TS 24.008)"...)
	}
	return dst
}

// appendInBothBases appends a number as in "258 (0x0102)".
func appendInBothBases(dst []byte, n int64, hexDigits int) []byte {
	dst = append(strconv.AppendInt(dst, n, 10), " (0x"...)
	for shift := 4 * (hexDigits - 1); shift >= 0; shift -= 4 {
		dst = append(dst, "0123456789abcdef"[n>>shift&0xf])
	}
	return append(dst, ')')
}

// plainString describes a value by its type alone.
func (v Value) plainString() string {
	switch n := v.Int(); v.Kind() {
	case schema.Null:
		return "null"
	case schema.Boolean:
		return strconv.FormatBool(n != 0)
	case schema.Enumerated:
		return memberName(v.typ, int(n))
	case schema.Integer:
		return v.numberString(v.typ.NumberName(n))
	default:
		return v.octetsString()
	}
}

func (v Value) numberString(name string) string {
	digits := v.typ.Range().Format(v.Int())
	if name == "" {
		return digits
	}
	return name + " (" + digits + ")"
}

func (v Value) octetsString() string {
	switch form := v.typ.Form(); {
	case form.IsText():
		return strconv.QuoteToGraphic(string(v.Bytes()))
	case form == schema.ObjectIdentifier:
		return identifierString(v.Bytes())
	}
	return v.hexString()
}

// coded describes the IEs that TS 23.041 codes in so many bits.
var coded = map[schema.Role]struct {
	bits     int
	describe func(int64) fmt.Stringer
}{
	schema.RoleMessageID:    {16, func(n int64) fmt.Stringer { return cbs.MessageID(n) }},
	schema.RoleSerialNumber: {16, func(n int64) fmt.Stringer { return cbs.SerialNumber(n) }},
	schema.RoleWarningType:  {16, func(n int64) fmt.Stringer { return cbs.WarningType(n) }},
	schema.RoleCodingScheme: {8, func(n int64) fmt.Stringer { return cbs.Scheme(n) }},
}

// roleString describes a value by its meaning, or returns "" if it has none that its type fits.
func (v Value) roleString(role schema.Role) string {
	n := v.Int()
	if c, ok := coded[role]; ok && v.Kind() != schema.Enumerated {
		if values, _ := v.typ.Numbers(); values == schema.Between(0, 1<<c.bits-1) {
			return c.describe(n).String()
		}
	}
	switch {
	case role == schema.RoleCause && v.Kind() == schema.Integer:
		return v.numberString(cmp.Or(v.typ.NumberName(n), v.pdu.version.Protocol().CauseName(n)))
	case role == schema.RoleRepetitionPeriod && v.Kind() == schema.Integer:
		return v.numberString("") + " s"
	case role == schema.RoleCountAsked && v.Kind() == schema.Integer && n == 0:
		if period := v.pdu.Find(schema.RoleRepetitionPeriod); period.Exists() && period.Int() == 0 {
			return "0 (with a period of 0, no count)"
		}
		return "0 (until it is stopped)"
	case role == schema.RoleCountDone && v.Kind() == schema.Integer && n == 0:
		return "0 (none so far)"
	case role == schema.RoleContent && v.Kind().IsString() && v.pdu.Find(role) == v:
		return v.contentString()
	case role == schema.RoleScope && v.Meaning().Picks == schema.PicksPhones:
		if fence, err := cbs.ParseFence(v.Bytes()); err == nil {
			return fence.String()
		}
	}
	return ""
}

func (v Value) contentString() string {
	if alert, ok := v.pdu.Alert(); ok {
		return fmt.Sprintf("%s (%s)", strconv.QuoteToGraphic(alert.Text), v.sizeString())
	}
	scheme := v.pdu.Find(schema.RoleCodingScheme)
	if alert, ok := cbs.DecodeCut(cbs.Scheme(scheme.Int()), v.Bytes()[:v.BitLen()/8]); ok && scheme.Exists() {
		return fmt.Sprintf("%s (%s, cut short)", strconv.QuoteToGraphic(alert.Text), v.sizeString())
	}
	return ""
}

func (v Value) sizeString() string {
	if v.BitLen()%8 != 0 {
		return fmt.Sprint(v.BitLen(), " bits")
	}
	return fmt.Sprint(v.BitLen()/8, " octets")
}

func (v Value) hexString() string {
	switch octets := v.Bytes(); {
	case len(octets) == 0:
		return "empty"
	case len(octets) > shownOctets:
		return fmt.Sprintf("%x... (%s)", octets[:shownOctets/2], v.sizeString())
	case len(octets) > 8 || v.BitLen()%8 != 0:
		return fmt.Sprintf("%x (%s)", octets, v.sizeString())
	default:
		return hex.EncodeToString(octets)
	}
}

func (v Value) appendParts(dst []byte) []byte {
	open, separator, end := "", ", ", ""
	switch {
	case v.Kind() == schema.List:
		open, separator, end = "[", "; ", "]"
	case !v.First().Exists():
		open = "empty"
	}
	dst = append(dst, open...)
	for i, part := 0, v.First(); part.Exists(); i, part = i+1, part.Next() {
		if i > 0 {
			dst = append(dst, separator...)
		}
		if v.Len() > shownEntries && i == shownEntries {
			dst = fmt.Appendf(dst, "... (%d in all)", v.Len())
			break
		}
		if label := part.label(); label != "" {
			dst = append(append(dst, label...), ' ')
		}
		dst = part.AppendString(dst)
	}
	return append(dst, end...)
}

// label returns what stands in front of v within a line.
func (v Value) label() string {
	meaning := v.Meaning()
	isGroup := v.Kind() == schema.Container || v.Kind() == schema.Sequence && !v.IsIE()
	switch {
	case v.parent.Kind() == schema.List, isGroup && meaning.Role != schema.RolePLMN:
		return ""
	case meaning.Label != "":
		return meaning.Label
	}
	return v.Name()
}

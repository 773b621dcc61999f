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
func (v Value) String() string {
	switch {
	case !v.Exists():
		return "absent"
	case v.Kind().IsComposite():
		return v.compositeString()
	}
	if text := v.roleString(); text != "" {
		return text
	}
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
func (v Value) roleString() string {
	role, n := v.Role(), v.Int()
	if c, ok := coded[role]; ok && v.Kind() != schema.Enumerated {
		if values, _ := v.typ.Numbers(); values == schema.Between(0, 1<<c.bits-1) {
			return c.describe(n).String()
		}
	}
	switch {
	case role == schema.RolePLMN && v.BitLen() == 24:
		return cbs.PLMN(v.Bytes()).String()
	case role == schema.RoleCause && v.Kind() == schema.Integer:
		return v.numberString(cmp.Or(v.typ.NumberName(n), v.pdu.version.Protocol().CauseName(n)))
	case role == schema.RoleRepetitionPeriod && v.Kind() == schema.Integer:
		return fmt.Sprint(n, " s")
	case role == schema.RoleCountAsked && v.Kind() == schema.Integer && n == 0:
		if period := v.pdu.Find(schema.RoleRepetitionPeriod); period.Exists() && period.Int() == 0 {
			return "0 (with a period of 0, no count)"
		}
		return "0 (until it is stopped)"
	case role == schema.RoleCountDone && v.Kind() == schema.Integer && n == 0:
		return "0 (none so far)"
	case role.IsIdentity() && v.BitLen() > 0 && v.BitLen() < 64:
		return fmt.Sprintf("%d (0x%0*x)", n, (v.BitLen()+3)/4, n)
	case role == schema.RoleContent && v.Kind().IsString() && v.pdu.Find(role) == v:
		return v.contentString()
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

func (v Value) compositeString() string {
	var parts []string
	for i, child := range v.All() {
		if v.Len() > shownEntries && i == shownEntries {
			parts = append(parts, fmt.Sprintf("... (%d in all)", v.Len()))
			break
		}
		parts = append(parts, child.label()+child.String())
	}
	if v.Kind() == schema.List {
		return "[" + strings.Join(parts, "; ") + "]"
	}
	return cmp.Or(strings.Join(parts, ", "), "empty")
}

// label returns what stands in front of v within a line, with a space after it.
func (v Value) label() string {
	meaning := v.pdu.version.Protocol().Meaning(v.parent, v.member())
	isGroup := v.Kind() == schema.Container || v.Kind() == schema.Sequence && !v.IsIE()
	switch {
	case v.parent.Kind() == schema.List, isGroup && meaning.Role != schema.RolePLMN:
		return ""
	case meaning.Label != "":
		return meaning.Label + " "
	}
	return v.Name() + " "
}

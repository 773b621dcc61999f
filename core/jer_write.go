package core

import (
	"encoding/hex"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// MarshalJSON returns p in X.697 JSON (JER), with the version's own field names.
func (p *PDU) MarshalJSON() ([]byte, error) { return p.AppendJSON(nil) }

// AppendJSON appends the JER of p to dst, on one line. The value of an unknown IE
// or procedure is a hex string. An unknown extension is named "_ext_" and its
// index; if the last addition that a sender announced is absent, it is null. An undecoded IE is
// {"undecoded": hex}, so that no reader takes those octets for its value.
func (p *PDU) AppendJSON(dst []byte) ([]byte, error) {
	if !p.isReadable() {
		return dst, errNotWhole
	}
	dst = appendKey(append(dst, '{'), p.header.Kind.String())
	dst = strconv.AppendInt(append(dst, `{"procedureCode":`...), int64(p.header.Code), 10)
	dst = appendName(append(dst, `,"criticality":`...), p.header.Criticality.String())
	dst = p.Body().appendJSON(append(dst, `,"value":`...))
	return append(dst, "}}"...), nil
}

func (v Value) appendJSON(dst []byte) []byte {
	if !v.typ.Contained() {
		return v.appendBare(dst)
	}
	dst = appendKey(append(dst, '{'), contentsKey(v.typ))
	return append(v.appendBare(dst), '}')
}

// appendBare appends v without the OCTET STRING that may be around it.
func (v Value) appendBare(dst []byte) []byte {
	switch v.Kind() {
	case schema.Null:
		return append(dst, "null"...)
	case schema.Boolean:
		return strconv.AppendBool(dst, v.Int() != 0)
	case schema.Integer:
		if v.typ.Range().Unsigned {
			return strconv.AppendUint(dst, uint64(v.Int()), 10)
		}
		return strconv.AppendInt(dst, v.Int(), 10)
	case schema.Enumerated:
		return appendName(dst, memberName(v.typ, int(v.Int())))
	case schema.Sequence, schema.Choice:
		return v.appendObject(dst)
	case schema.List, schema.Container:
		return v.appendArray(dst)
	default:
		return v.appendOctets(dst)
	}
}

func (v Value) appendOctets(dst []byte) []byte {
	switch form := v.typ.Form(); {
	case form.IsText():
		return appendText(dst, v.Bytes())
	case form == schema.ObjectIdentifier:
		return appendName(dst, identifierString(v.Bytes()))
	case !hasLengthInJSON(v.typ):
		return appendHex(dst, v.Bytes())
	}
	dst = appendHex(append(dst, `{"value":`...), v.Bytes())
	return append(strconv.AppendInt(append(dst, `,"length":`...), int64(v.BitLen()), 10), '}')
}

func hasLengthInJSON(t *schema.Type) bool { return t.Kind() == schema.BitString && !t.Range().Fixed() }

func (v Value) appendObject(dst []byte) []byte {
	dst = append(dst, '{')
	last := -1
	for _, field := range v.All() {
		dst = field.appendJSON(appendKey(dst, field.Name()))
		last = field.Key()
	}
	if announced := v.typ.Root() + v.Additions() - 1; announced > last && announced >= v.typ.Len() {
		dst = append(appendKey(dst, memberName(v.typ, announced)), "null"...)
	}
	return append(dst, '}')
}

func (v Value) appendArray(dst []byte) []byte {
	if v.typ.Single() {
		return v.First().appendIE(dst)
	}
	dst = append(dst, '[')
	for i, entry := range v.All() {
		if i > 0 {
			dst = append(dst, ',')
		}
		if entry.IsIE() {
			dst = entry.appendIE(dst)
		} else {
			dst = entry.appendJSON(dst)
		}
	}
	return append(dst, ']')
}

func (v Value) appendIE(dst []byte) []byte {
	if v.parent.Paired() {
		return v.appendPair(dst)
	}
	dst = strconv.AppendInt(append(dst, `{"id":`...), int64(v.Key()), 10)
	dst = appendName(append(dst, `,"criticality":`...), v.Criticality().String())
	dst = appendKey(dst, v.parent.ValueKey())
	if v.node().flags&flagUndecoded != 0 {
		return append(appendHex(append(dst, `{"undecoded":`...), v.Bytes()), "}}"...)
	}
	return append(v.appendJSON(dst), '}')
}

func appendKey(dst []byte, name string) []byte {
	if dst[len(dst)-1] != '{' {
		dst = append(dst, ',')
	}
	return append(appendName(dst, name), ':')
}

// appendName quotes an ASN.1 identifier, which has nothing to escape.
func appendName(dst []byte, name string) []byte {
	return append(append(append(dst, '"'), name...), '"')
}

func appendHex(dst, octets []byte) []byte {
	return append(hex.AppendEncode(append(dst, '"'), octets), '"')
}

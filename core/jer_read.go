package core

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/aper"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// DecodeJSON reads one PDU of version v from X.697 JSON, in the form that
// [PDU.AppendJSON] writes. An unknown or repeated key is an error, an [*Error].
func DecodeJSON(v *schema.Version, data []byte) (*PDU, error) {
	tree, err := parseJSON(data)
	if err != nil {
		return nil, err
	}
	p := new(PDU)
	r := jerReader{Builder{pdu: p}}
	header, body := r.envelope(tree)
	if r.err != nil {
		return nil, r.err
	}
	r.Start(p, v, header)
	r.value(body)
	if err := r.Finish(); err != nil {
		return nil, err
	}
	return p, nil
}

type jerReader struct{ Builder }

func (r *jerReader) envelope(j jsonValue) (Header, jsonValue) {
	for kind := range schema.Unsuccessful + 1 {
		if len(j.items) == 1 && j.items[0].key == kind.String() {
			parts := r.object(j.items[0], "procedureCode", "criticality", "value")
			return Header{kind, uint8(r.number(parts[0], 255)), r.criticality(parts[1])}, parts[2]
		}
	}
	r.fail(ErrMalformed, "an object with one key: initiatingMessage, successfulOutcome or unsuccessfulOutcome", j.String())
	return Header{}, j
}

// object returns the values of an object that has exactly the given keys.
func (r *jerReader) object(j jsonValue, keys ...string) []jsonValue {
	values := make([]jsonValue, len(keys))
	if j.kind != jsonObject {
		r.fail(ErrMalformed, "an object with the keys "+strings.Join(keys, ", "), j.String())
		return values
	}
	for _, item := range j.items {
		i := slices.Index(keys, item.key)
		if i < 0 || values[i].key != "" {
			r.fail(ErrMalformed, "the keys "+strings.Join(keys, ", ")+" once each", quoteShort(item.key))
			return values
		}
		values[i] = item
	}
	for i, key := range keys {
		if values[i].key == "" {
			r.fail(ErrMalformed, "the key "+key, "none")
		}
	}
	return values
}

func (r *jerReader) number(j jsonValue, most int) int {
	n, err := strconv.Atoi(j.text)
	if j.kind != jsonNumber || err != nil || n < 0 || n > most {
		r.fail(ErrRange, j.key+" in 0.."+strconv.Itoa(most), j.String())
		return 0
	}
	return n
}

func (r *jerReader) criticality(j jsonValue) schema.Criticality {
	for c := range schema.Notify + 1 {
		if j.text == c.String() {
			return c
		}
	}
	r.fail(ErrRange, `criticality "reject", "ignore" or "notify"`, j.String())
	return 0
}

func (r *jerReader) hex(j jsonValue) []byte {
	octets, err := hex.DecodeString(j.text)
	if j.kind != jsonString || err != nil {
		r.fail(ErrMalformed, "a string of hex digits, two to an octet, for "+r.Type().String(), j.String())
	}
	return octets
}

// memberKey is the inverse of memberName for fields, alternatives and enumerated values.
func (r *jerReader) memberKey(t *schema.Type, name string) int {
	if i := t.Index(name); i >= 0 {
		return i
	}
	digits, isExtension := strings.CutPrefix(name, extensionPrefix)
	n, err := strconv.ParseUint(digits, 10, 16)
	if key := t.Root() + int(n); isExtension && err == nil && t.Extensible() && key >= t.Len() && key <= aper.MaxIndex {
		return key
	}
	r.fail(ErrRange, "a name from "+t.String(), quoteShort(name))
	return 0
}

// expectedJSON is the kind of JSON value that holds each kind of type but the strings.
var expectedJSON = map[schema.Kind]jsonKind{
	schema.Null: jsonNull, schema.Boolean: jsonBool, schema.Integer: jsonNumber, schema.Enumerated: jsonString,
	schema.Sequence: jsonObject, schema.Choice: jsonObject, schema.List: jsonArray, schema.Container: jsonArray,
}

// value takes a contained value as its octets in hex, or under the name of its type.
func (r *jerReader) value(j jsonValue) {
	switch t := r.Type(); {
	case !t.Contained():
		r.bare(j)
	case j.kind == jsonString:
		r.Contents(r.hex(j))
	case len(j.items) == 1 && j.items[0].key == standardContentsKey:
		r.bare(j.items[0])
	default:
		r.bare(r.object(j, contentsKey(t))[0])
	}
}

// bare reads a value without the OCTET STRING that may be around it.
func (r *jerReader) bare(j jsonValue) {
	t := r.Type()
	if t.Kind() == schema.Container && t.Single() {
		j = jsonValue{kind: jsonArray, items: []jsonValue{j}}
	}
	if want, ok := expectedJSON[t.Kind()]; ok && j.kind != want {
		r.fail(ErrMalformed, want.String()+" for "+t.String(), j.String())
	}
	if r.err != nil {
		return
	}
	switch t.Kind() {
	case schema.Null, schema.Boolean:
		if j.text == "true" {
			r.Int(1)
		} else {
			r.Int(0)
		}
	case schema.Integer:
		r.integer(t, j)
	case schema.Enumerated:
		r.Int(int64(r.memberKey(t, j.text)))
	case schema.Sequence, schema.Choice:
		r.fields(t, j.items)
	case schema.List, schema.Container:
		r.entries(t, j.items)
	default:
		r.octets(t, j)
	}
}

func (r *jerReader) integer(t *schema.Type, j jsonValue) {
	n, err := strconv.ParseInt(j.text, 10, 64)
	if t.Range().Unsigned {
		var unsigned uint64
		unsigned, err = strconv.ParseUint(j.text, 10, 64)
		n = int64(unsigned)
	}
	if err != nil {
		r.fail(ErrRange, "a whole number in "+t.Range().String(), j.String())
	}
	r.Int(n)
}

func (r *jerReader) octets(t *schema.Type, j jsonValue) {
	isIdentifier := t.Form() == schema.ObjectIdentifier
	switch {
	case (t.Form().IsText() || isIdentifier) && j.kind != jsonString:
		r.fail(ErrMalformed, "a string for "+t.String(), j.String())
	case t.Form().IsText():
		r.Bytes([]byte(j.text))
	case isIdentifier:
		r.Bytes(parseIdentifier(j.text))
	case hasLengthInJSON(t):
		parts := r.object(j, "value", "length")
		r.Bits(r.hex(parts[0]), r.number(parts[1], 8*MaxPDUSize))
	case t.Kind() == schema.BitString:
		r.Bits(r.hex(j), int(t.Range().Max))
	default:
		r.Bytes(r.hex(j))
	}
}

func (r *jerReader) fields(t *schema.Type, items []jsonValue) {
	type field struct {
		key   int
		value jsonValue
	}
	r.Begin()
	fields := make([]field, len(items))
	for i, item := range items {
		fields[i] = field{r.memberKey(t, item.key), item}
	}
	slices.SortFunc(fields, func(a, b field) int { return cmp.Compare(a.key, b.key) })
	for i, f := range fields {
		switch {
		case i > 0 && f.key == fields[i-1].key:
			r.fail(ErrMalformed, "each key once", quoteShort(f.value.key)+" twice")
		case f.key >= t.Len() && f.value.kind == jsonNull && t.Kind() == schema.Sequence:
			r.Additions(f.key + 1 - t.Root())
		default:
			r.Field(f.key)
			r.value(f.value)
		}
	}
	r.End()
}

func (r *jerReader) entries(t *schema.Type, items []jsonValue) {
	r.Begin()
	for _, item := range items {
		if t.Paired() {
			r.pair(item)
			continue
		}
		if t.Kind() == schema.Container && r.err == nil {
			parts := r.object(item, "id", "criticality", t.ValueKey())
			r.IE(uint16(r.number(parts[0], 65535)), r.criticality(parts[1]))
			item = parts[2]
		}
		r.value(item)
	}
	r.End()
}

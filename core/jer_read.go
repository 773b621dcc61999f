package core

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/sabpcompat/sabpcompat/core/aper"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// DecodeJSON reads one PDU of version v from X.697 JSON, in the form that
// [PDU.AppendJSON] writes. An unknown or repeated key is an error, an [*Error].
func DecodeJSON(v *schema.Version, data []byte) (*PDU, error) {
	p := new(PDU)
	if err := p.DecodeJSON(v, data); err != nil {
		return nil, err
	}
	return p, nil
}

// DecodeJSON is like the function [DecodeJSON], but reuses the memory of p.
func (p *PDU) DecodeJSON(v *schema.Version, data []byte) error {
	p.whole, p.nodes = false, p.nodes[:0]
	r := jerReaders.Get().(*jerReader)
	defer r.release()
	r.Builder = Builder{pdu: p, stack: r.stack[:0]}
	root, err := r.tree.parse(data)
	if err != nil {
		return err
	}
	header, body := r.envelope(root)
	if r.err != nil {
		return r.err
	}
	r.Start(p, v, header)
	r.value(body)
	return r.Finish()
}

type jerReader struct {
	Builder
	tree    jsonTree
	decoded []byte // from hex
}

var jerReaders = sync.Pool{New: func() any { return new(jerReader) }}

// release keeps the memory of an ordinary PDU for the next, and nothing of the caller's.
func (r *jerReader) release() {
	const ordinary = 1 << 20
	if len(r.tree.text) <= ordinary {
		r.tree.text, r.pdu, r.source = nil, nil, nil
		jerReaders.Put(r)
	}
}

func (r *jerReader) envelope(j jsonValue) (Header, jsonValue) {
	for kind := range schema.Unsuccessful + 1 {
		if message, ok := j.only(kind.String()); ok {
			parts := r.object(message, "procedureCode", "criticality", "value")
			return Header{kind, uint8(r.number(parts[0], 255)), r.criticality(parts[1])}, parts[2]
		}
	}
	r.fail(ErrMalformed, "an object with one key: initiatingMessage, successfulOutcome or unsuccessfulOutcome", j.String())
	return Header{}, j
}

// object returns the values of an object that has exactly the given keys, of which a pair has the most.
func (r *jerReader) object(j jsonValue, keys ...string) (values [5]jsonValue) {
	if j.kind() != jsonObject {
		r.fail(ErrMalformed, "an object with the keys "+strings.Join(keys, ", "), j.String())
		return values
	}
	for item := range j.items() {
		i := slices.Index(keys, string(item.key()))
		if i < 0 || values[i].tree != nil {
			r.fail(ErrMalformed, "the keys "+strings.Join(keys, ", ")+" once each", quoteShort(item.key()))
			return values
		}
		values[i] = item
	}
	for i, key := range keys {
		if values[i].tree == nil {
			r.fail(ErrMalformed, "the key "+key, "none")
		}
	}
	return values
}

func (r *jerReader) number(j jsonValue, most int) int {
	n, err := strconv.Atoi(string(j.text()))
	if j.kind() != jsonNumber || err != nil || n < 0 || n > most {
		r.fail(ErrRange, string(j.key())+" in 0.."+strconv.Itoa(most), j.String())
		return 0
	}
	return n
}

func (r *jerReader) criticality(j jsonValue) schema.Criticality {
	for c := range schema.Notify + 1 {
		if string(j.text()) == c.String() {
			return c
		}
	}
	r.fail(ErrRange, `criticality "reject", "ignore" or "notify"`, j.String())
	return 0
}

// hex returns octets that are valid until the next call.
func (r *jerReader) hex(j jsonValue) []byte {
	var err error
	r.decoded, err = hex.AppendDecode(r.decoded[:0], j.text())
	if j.kind() != jsonString || err != nil {
		r.fail(ErrMalformed, "a string of hex digits, two to an octet, for "+r.Type().String(), j.String())
	}
	return r.decoded
}

// memberKey is the inverse of memberName for fields, alternatives and enumerated values.
func (r *jerReader) memberKey(t *schema.Type, name []byte) int {
	if i := t.Index(string(name)); i >= 0 {
		return i
	}
	digits, isExtension := strings.CutPrefix(string(name), extensionPrefix)
	n, err := strconv.ParseUint(digits, 10, 16)
	if key := t.Root() + int(n); isExtension && err == nil && t.Extensible() && key >= t.Len() && key <= aper.MaxIndex {
		return key
	}
	r.fail(ErrRange, "a name from "+t.String(), quoteShort(name))
	return 0
}

// expectedJSON is the kind of JSON value that holds each kind of type but the strings.
var expectedJSON = [...]jsonKind{
	schema.Null: jsonNull, schema.Boolean: jsonBool, schema.Integer: jsonNumber, schema.Enumerated: jsonString,
	schema.Sequence: jsonObject, schema.Choice: jsonObject, schema.List: jsonArray, schema.Container: jsonArray,
}

// value takes a contained value as its octets in hex, or under the name of its type.
func (r *jerReader) value(j jsonValue) {
	switch t := r.Type(); {
	case !t.Contained():
		r.bare(j)
	case j.kind() == jsonString:
		r.Contents(r.hex(j))
	default:
		inner, ok := j.only(standardContentsKey)
		if !ok {
			inner = r.object(j, contentsKey(t))[0]
		}
		r.bare(inner)
	}
}

// bare reads a value without the OCTET STRING that may be around it.
func (r *jerReader) bare(j jsonValue) {
	t := r.Type()
	isChecked := t != nil && !t.Kind().IsString() && !t.Single()
	if want := expectedJSON[t.Kind()]; isChecked && j.kind() != want {
		r.fail(ErrMalformed, want.String()+" for "+t.String(), j.String())
	}
	if r.err != nil {
		return
	}
	switch t.Kind() {
	case schema.Null, schema.Boolean:
		if string(j.text()) == "true" {
			r.Int(1)
		} else {
			r.Int(0)
		}
	case schema.Integer:
		r.integer(t, j)
	case schema.Enumerated:
		r.Int(int64(r.memberKey(t, j.text())))
	case schema.Sequence, schema.Choice:
		r.fields(t, j)
	case schema.List, schema.Container:
		r.entries(t, j)
	default:
		r.octets(t, j)
	}
}

func (r *jerReader) integer(t *schema.Type, j jsonValue) {
	n, err := strconv.ParseInt(string(j.text()), 10, 64)
	if t.Range().Unsigned {
		var unsigned uint64
		unsigned, err = strconv.ParseUint(string(j.text()), 10, 64)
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
	case (t.Form().IsText() || isIdentifier) && j.kind() != jsonString:
		r.fail(ErrMalformed, "a string for "+t.String(), j.String())
	case t.Form().IsText():
		r.Bytes(j.text())
	case isIdentifier:
		r.Bytes(parseIdentifier(string(j.text())))
	case hasLengthInJSON(t):
		parts := r.object(j, "value", "length")
		r.Bits(r.hex(parts[0]), r.number(parts[1], 8*MaxPDUSize))
	case t.Kind() == schema.BitString:
		r.Bits(r.hex(j), int(t.Range().Max))
	default:
		r.Bytes(r.hex(j))
	}
}

func (r *jerReader) fields(t *schema.Type, j jsonValue) {
	type field struct {
		key   int
		value jsonValue
	}
	r.Begin()
	fields := make([]field, 0, 8)
	for item := range j.items() {
		fields = append(fields, field{r.memberKey(t, item.key()), item})
		if r.err != nil {
			return
		}
	}
	slices.SortFunc(fields, func(a, b field) int { return cmp.Compare(a.key, b.key) })
	for i, f := range fields {
		switch {
		case i > 0 && f.key == fields[i-1].key:
			r.fail(ErrMalformed, "each key once", quoteShort(f.value.key())+" twice")
		case f.key >= t.Len() && f.value.kind() == jsonNull && t.Kind() == schema.Sequence:
			r.Additions(f.key + 1 - t.Root())
		default:
			r.Field(f.key)
			r.value(f.value)
		}
	}
	r.End()
}

func (r *jerReader) entries(t *schema.Type, j jsonValue) {
	r.Begin()
	if t.Single() {
		r.entry(t, j)
	} else {
		for item := range j.items() {
			r.entry(t, item)
		}
	}
	r.End()
}

func (r *jerReader) entry(t *schema.Type, j jsonValue) {
	switch {
	case r.err != nil:
	case t.Kind() == schema.List:
		r.value(j)
	case t.Paired():
		r.pair(j)
	default:
		parts := r.object(j, "id", "criticality", t.ValueKey())
		r.IE(uint16(r.number(parts[0], 65535)), r.criticality(parts[1]))
		r.value(parts[2])
	}
}

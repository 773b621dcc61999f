package render

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// heading writes the place of a PDU, any route it took, and its header.
func (t Text) heading(title, route string, p *core.PDU) {
	h := p.Header()
	t.styled(bold, fmt.Sprintf("%s: %s, %s", title, p.Name(), phrase.Version(p.Version())))
	if route != "" {
		t.Linef("  %s", route)
	}
	t.Linef("  %s, procedure code %d, criticality %s", h.Kind, h.Code, h.Criticality)
}

// Fields writes the IEs of a PDU. After a decoding error it shows what was read.
func (t Text) Fields(indent string, p *core.PDU) {
	if p.Body().Exists() && !p.Body().Kind().IsComposite() {
		t.value(indent, "value", p, p.Body())
	}
	t.children(indent, p, p.Body())
}

func (t Text) children(indent string, p *core.PDU, v core.Value) {
	for i, child := range v.All() {
		switch {
		case v.Kind() == schema.List && i == t.Entries && i > 0:
			t.Linef("%s... and %d more", indent, v.Len()-i)
			return
		case v.Kind() == schema.List:
			t.value(indent, "["+strconv.Itoa(i)+"]", p, child)
		case child.IsIE():
			t.value(indent, fmt.Sprintf("%s (%s)", child.Name(), child.Criticality()), p, child)
		case child.Kind() == schema.Container:
			t.children(indent, p, child)
		default:
			t.value(indent, child.Name(), p, child)
		}
	}
}

func (t Text) value(indent, label string, p *core.PDU, v core.Value) {
	const longString = 24 // octets
	switch k := v.Kind(); {
	case v.Partial():
		t.Linef("%s%s: not read to its end", indent, label)
		t.children(indent+"  ", p, v)
	case k == schema.List:
		t.Linef("%s%s: %d in the list", indent, label, v.Len())
		t.children(indent+"  ", p, v)
	case k.IsComposite() && !fitsLine(v):
		t.Linef("%s%s:", indent, label)
		t.children(indent+"  ", p, v)
	case v.Role() == schema.RoleContent && k.IsString():
		t.content(indent, label, p, v)
	case len(v.Bytes()) > longString:
		t.hexBlock(indent, label, v)
	default:
		t.Linef("%s%s: %s", indent, label, v)
	}
}

// fitsLine reports whether a sequence or choice is an identity, such as a service
// area or a cell, or holds little besides one.
func fitsLine(v core.Value) bool {
	const longString = 8 // octets
	for _, inner := range v.All() {
		kind := inner.Kind()
		if kind == schema.List || kind == schema.Container || len(inner.Bytes()) > longString {
			return false
		}
		if kind.IsComposite() && !fitsLine(inner) {
			return false
		}
	}
	return v.Type().HoldsIdentity()
}

func (t Text) content(indent, label string, p *core.PDU, v core.Value) {
	alert, ok := p.Alert()
	if !ok || p.Find(schema.RoleContent) != v {
		t.hexBlock(indent, label, v)
		return
	}
	language := ""
	if alert.Language != "" {
		language = ", language " + alert.Language
	}
	t.Linef("%s%s: %s, %s%s", indent, label, size(v), phrase.Count(alert.Pages, "page"), language)
	t.styled(cyan, indent+"  "+strconv.QuoteToGraphic(alert.Text))
}

func size(v core.Value) string {
	if v.BitLen()%8 != 0 {
		return phrase.Count(v.BitLen(), "bit")
	}
	return phrase.Count(len(v.Bytes()), "octet")
}

func (t Text) hexBlock(indent, label string, v core.Value) {
	perLine := 32
	if t.Width > 0 && len(indent)+2+2*perLine > t.Width {
		perLine = 16
	}
	t.Linef("%s%s: %s", indent, label, size(v))
	for line := range slices.Chunk(v.Bytes(), perLine) {
		t.Linef("%s  %s", indent, hex.EncodeToString(line))
	}
}

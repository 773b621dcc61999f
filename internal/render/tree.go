package render

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// heading writes the place of a PDU, any route it took, and its header.
func (t Text) heading(title, route string, p *core.PDU) {
	h := p.Header()
	t.styled(bold, title+": "+p.Name()+", "+phrase.Version(p.Version()))
	if route != "" {
		t.styled(nil, "  "+route)
	}
	code := strconv.Itoa(int(h.Code))
	t.styled(nil, "  "+h.Kind.String()+", procedure code "+code+", criticality "+h.Criticality.String())
}

// Fields writes the IEs of a PDU. After a decoding error it shows what was read.
func (t Text) Fields(indent string, p *core.PDU) {
	w := tree{Text: t, pdu: p, line: make([]byte, 0, 2*DefaultWidth)}
	if p.Body().Exists() && !p.Body().Kind().IsComposite() {
		w.start(len(indent)).add("value").value(len(indent), p.Body())
	}
	w.children(len(indent), p.Body())
}

// tree writes the values of a PDU, each indented under the one that holds it.
type tree struct {
	Text
	pdu  *core.PDU
	line []byte // the one in hand
}

func (t *tree) start(indent int) *tree {
	t.line = t.line[:0]
	for range indent {
		t.line = append(t.line, ' ')
	}
	return t
}

func (t *tree) add(words ...string) *tree {
	for _, word := range words {
		t.line = append(t.line, word...)
	}
	return t
}

// end writes the line in hand. Most need neither escaping nor wrapping.
func (t *tree) end() {
	if (t.Width == 0 || len(t.line) <= t.Width) && isPlain(t.line) {
		t.line = append(t.line, '\n')
		_, _ = t.Write(t.line)
		return
	}
	t.styled(nil, string(t.line))
}

func (t *tree) children(indent int, v core.Value) {
	for i, child := 0, v.First(); child.Exists(); i, child = i+1, child.Next() {
		switch t.start(indent); {
		case v.Kind() == schema.List && i == t.Entries && i > 0:
			t.add("... and ", strconv.Itoa(v.Len()-i), " more").end()
			return
		case v.Kind() == schema.List:
			t.add("[", strconv.Itoa(i), "]").value(indent, child)
		case child.IsIE():
			t.add(child.Name(), " (", child.Criticality().String(), ")").value(indent, child)
		case child.Kind() == schema.Container:
			t.children(indent, child)
		default:
			t.add(child.Name()).value(indent, child)
		}
	}
}

// value writes v after its label, which is the line in hand.
func (t *tree) value(indent int, v core.Value) {
	const longString = 24 // octets
	switch k := v.Kind(); {
	case v.Partial():
		t.add(": not read to its end").end()
		t.children(indent+2, v)
	case k == schema.List:
		t.add(": ", strconv.Itoa(v.Len()), " in the list").end()
		t.children(indent+2, v)
	case k.IsComposite() && !fitsLine(v):
		t.add(":").end()
		t.children(indent+2, v)
	case k.IsString() && v.Role() == schema.RoleContent:
		t.content(indent, v)
	case k.IsString() && v.IsIE() && v.Meaning().Picks == schema.PicksPhones:
		t.fence(indent, v)
	case len(v.Bytes()) > longString && !v.Type().Form().IsText():
		t.hexBlock(indent, v)
	default:
		t.add(": ")
		t.line = v.AppendString(t.line)
		t.end()
	}
}

// fitsLine reports whether a sequence or choice is an identity, such as a service
// area or a cell, or holds little besides one.
func fitsLine(v core.Value) bool {
	const longString = 8 // octets
	for inner := v.First(); inner.Exists(); inner = inner.Next() {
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

func (t *tree) content(indent int, v core.Value) {
	alert, ok := t.pdu.Alert()
	if !ok || t.pdu.Find(schema.RoleContent) != v {
		t.hexBlock(indent, v)
		return
	}
	t.add(": ", size(v), ", ", phrase.Count(alert.Pages, "page"))
	if alert.Language != "" {
		t.add(", language ", alert.Language)
	}
	t.end()
	t.styled(cyan, strings.Repeat(" ", indent+2)+strconv.QuoteToGraphic(alert.Text))
}

func (t *tree) fence(indent int, v core.Value) {
	fence := fenceOf(v)
	if fence == nil {
		t.hexBlock(indent, v)
		return
	}
	t.add(": ", size(v), ", ", phrase.Count(len(fence.Shapes), "shape")).end()
	for part := range strings.SplitSeq(fence.String(), "; ") {
		t.start(indent + 2).add(part).end()
	}
}

func size(v core.Value) string {
	if v.BitLen()%8 != 0 {
		return phrase.Count(v.BitLen(), "bit")
	}
	return phrase.Count(len(v.Bytes()), "octet")
}

func (t *tree) hexBlock(indent int, v core.Value) {
	perLine := 32
	if t.Width > 0 && indent+2+2*perLine > t.Width {
		perLine = 16
	}
	t.add(": ", size(v)).end()
	for octets := range slices.Chunk(v.Bytes(), perLine) {
		t.start(indent + 2)
		t.line = hex.AppendEncode(t.line, octets)
		t.end()
	}
}

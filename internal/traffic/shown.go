package traffic

import (
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Shown is what phones would display of a request's content, as a node has read it.
type Shown struct {
	Text    string
	Problem string // why that is not all of a text, if it is not
}

// ShownBy returns the zero value for a PDU that asks for no content to be broadcast.
func ShownBy(p *core.PDU) Shown {
	content := p.Find(schema.RoleContent)
	if !content.Exists() || p.Find(schema.RoleContentValidity).Exists() {
		return Shown{}
	}
	if alert, ok := p.Alert(); ok {
		return Shown{Text: alert.Text}
	}
	scheme := cbs.Scheme(p.Find(schema.RoleCodingScheme).Int())
	if alert, ok := cbs.DecodeCut(scheme, content.Bytes()[:content.BitLen()/8]); ok {
		return Shown{alert.Text, "the content ends within a page; a phone shows this much, or nothing"}
	}
	return Shown{Problem: "the content is not readable text"}
}

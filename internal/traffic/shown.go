package traffic

import (
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Shown is what phones would display of a request's content, as a node has read it.
type Shown struct {
	HasContent bool // that is to be broadcast
	IsData     bool // it is 8-bit or compressed, and so not looked at
	Text       string
	Findings   []compat.Finding // what keeps that from being what was meant
}

// ShownBy says what comes of a request on a phone.
func ShownBy(p *core.PDU) Shown {
	shown := Shown{Findings: compat.PhoneFindings(p)}
	content := p.Find(schema.RoleContent)
	shown.HasContent = content.Exists() && !p.Find(schema.RoleContentValidity).Exists()
	coding := p.Find(schema.RoleCodingScheme)
	if !shown.HasContent || !coding.Exists() {
		return shown
	}
	scheme := cbs.Scheme(coding.Int())
	octets := content.Bytes()[:content.BitLen()/8]
	shown.IsData = scheme.Alphabet() != cbs.GSM7 && scheme.Alphabet() != cbs.UCS2
	var whole bool
	if shown.Text, whole = cbs.Shown(scheme, octets); !whole {
		left, _ := cbs.DecodeCut(scheme, octets)
		shown.Text = left.Text
	}
	return shown
}

// Problem says in one line why the text is not all that was meant, or returns "".
func (s Shown) Problem() string {
	var all []string
	for _, f := range s.Findings {
		all = append(all, f.Message)
	}
	if s.IsData {
		all = append(all, "the content is not readable text")
	}
	return strings.Join(all, "; ")
}

// Rules returns the rules of the findings, with commas between them.
func (s Shown) Rules() string {
	var all []string
	for _, f := range s.Findings {
		all = append(all, string(f.Rule))
	}
	return strings.Join(all, ",")
}

// Worded returns a finding as one line of a warning.
func Worded(f compat.Finding) string {
	return strings.TrimPrefix(f.Path+": ", ": ") + f.Message + " [" + string(f.Rule) + "]"
}

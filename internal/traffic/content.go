package traffic

import (
	"errors"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
)

// Content is a warning's content with no PDU around it: CB Data alone, or what a modem has heard.
type Content struct {
	Input    PDU
	Scheme   *cbs.Scheme // nil if it is not known
	Guessed  bool        // the scheme was told from the octets
	Alert    *cbs.Alert  // nil if there is no readable text
	Findings []compat.Finding
	Err      error
}

var errNoScheme = errors.New("this is CB Data with no PDU around it, and its coding scheme cannot be told; " +
	"give it with --dcs, such as 0x0f for GSM 7-bit or 0x48 for UCS-2")

// ContentOf reads an item that is no PDU. It reports false for any other. given may be nil.
func ContentOf(p PDU, given *cbs.Scheme) (*Content, bool) {
	if p.Heard == nil && !isBareContent(p, given != nil) {
		return nil, false
	}
	c := &Content{Input: p, Scheme: given, Err: p.Err}
	switch {
	case p.Heard != nil:
		c.Scheme = p.Heard.Scheme
	case given == nil:
		scheme, ok := cbs.GuessScheme(p.Data)
		if !ok {
			c.Err = errNoScheme
			return c, true
		}
		c.Scheme = &scheme
		c.Guessed = true
	}
	if c.Scheme == nil {
		return c, true // an ETWS primary notification has no text
	}
	if alert, ok := cbs.Decode(*c.Scheme, p.Data); ok {
		c.Alert = &alert
	}
	if p.Heard != nil && p.Heard.Text != "" {
		c.Alert = &cbs.Alert{Text: p.Heard.Text, Language: c.Scheme.Language(), Pages: p.Heard.Pages}
		return c, true
	}
	for _, fault := range cbs.Judge(c.Scheme, p.Data) {
		c.Findings = append(c.Findings, compat.Finding{
			Rule: compat.Rule(fault.Rule), Effect: compat.EffectWarning,
			Message: fault.Message, Guess: fault.Guess, Likely: fault.Likely,
		})
	}
	return c, true
}

// isBareContent reports whether some octets are CB Data. Once a user has named a
// coding scheme, anything that is not a PDU is taken for content.
func isBareContent(p PDU, hasScheme bool) bool {
	if p.Err != nil || p.Src.IsValid() || len(p.Data) == 0 {
		return false
	}
	if hasScheme {
		plausible, _ := core.Plausible(p.Data)
		size, err := core.Size(p.Data)
		return err != nil || !plausible && size != len(p.Data)
	}
	size, whole := cbs.Size(p.Data)
	return whole && len(cbs.Trim(p.Data)) == size
}

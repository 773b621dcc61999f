package compat_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestEveryExampleIsHarmless(t *testing.T) {
	requests := 0
	for _, protocol := range testkit.Protocols {
		for _, from := range testkit.Definitions(protocol) {
			for _, to := range testkit.Definitions(protocol) {
				changes, err := compat.Changes(from, to)
				testkit.Check(t, err)
				codes := map[int64]bool{}
				for _, c := range changes {
					for _, e := range c.Examples {
						p, err := core.Decode(e.From, e.Data)
						testkit.Check(t, err)
						if fault := harmOf(p, e, codes); fault != "" {
							t.Errorf("%s to %s, %s: %s: %x", e.From, e.To, c.Path, fault, e.Data)
						}
						requests++
					}
				}
			}
		}
	}
	if requests < 1000 {
		t.Errorf("only %d examples", requests)
	}
}

// harmOf goes by the IEs' names and bytes, and not by the code that makes the examples.
func harmOf(p *core.PDU, e compat.Example, codes map[int64]bool) string {
	serial := p.Find(schema.RoleSerialNumber)
	id := p.Get("Message-Identifier").Int()
	isRequest := p.Header().Kind == schema.Initiating && serial.Exists() && !strings.HasSuffix(p.Name(), "Indication")
	inTestPLMN := bytes.Contains(e.Data, []byte{0x00, 0xf1, 0x10})
	warns := func(words string) bool { return strings.Contains(strings.Join(e.Hazards, ";"), words) }
	count := p.Find(schema.RoleCountAsked)
	defer func() { codes[serial.Int()>>4] = true }()
	switch {
	case id >= 4352 && id <= 6400:
		return "a public identifier"
	case serial.Exists() && codes[serial.Int()>>4]:
		return "a serial number of another"
	case !isRequest:
	case !inTestPLMN && (!warns("area") || !strings.Contains(e.Sent, "List-of-TAIs")):
		return "no area in the test PLMN"
	case p.Get("Stop-All-Indicator").Exists() != warns("every warning"):
		return "Stop-All and its warning do not go together"
	case count.Exists() && count.Int() != 1:
		return "not one broadcast"
	case count.Exists():
		text, _, err := testkit.PhoneShows(byte(p.Get("Data-Coding-Scheme").Int()), p.Find(schema.RoleContent).Bytes())
		// A receiver that counts the content in other units decodes only one that is cut short.
		content, theirs := p.Find(schema.RoleContent), e.To.Message(0, schema.Initiating).Child(0)
		mustBeCut := content.Exists() && !content.Type().SameLayout(theirs.Child(theirs.IndexOfIE(uint16(content.Key()))))
		if (err != nil || !strings.HasPrefix(text, "Test")) && (!warns("test text") || !mustBeCut) {
			return "no test text"
		}
	}
	return ""
}

package node_test

import (
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/transport"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

func TestTheGuardAsksBeforeWhatCouldDoHarm(t *testing.T) {
	rnc, mme := testkit.Version(t, "13.0.0"), testkit.Version(t, "sbcap:18.0.0")
	plmn := cbs.PLMN{0x00, 0xf1, 0x10}
	areas, tais := []sabp.ServiceArea{{PLMN: plmn, LAC: 1, SAC: 1}}, []sbcap.TAI{{PLMN: plmn, TAC: 1}}
	toRNC := func(m sabp.Message) *core.PDU {
		data, err := sabp.Encode(rnc, m)
		testkit.Check(t, err)
		p, _ := core.Decode(rnc, data)
		return p
	}
	toMME := func(m sbcap.Message) *core.PDU {
		data, err := sbcap.Encode(mme, m)
		testkit.Check(t, err)
		p, _ := core.Decode(mme, data)
		return p
	}
	for i, c := range []struct {
		pdu  *core.PDU
		want string
	}{
		{toRNC(&sabp.Kill{MessageID: 4351, Areas: areas}), ""},
		{toRNC(&sabp.Kill{MessageID: 4352, Areas: areas}), "identifier 4352"},
		{toRNC(&sabp.Kill{MessageID: 6400, Areas: areas}), "identifier 6400"},
		{toRNC(&sabp.Kill{MessageID: 6401, Areas: areas}), ""},
		{toRNC(&sabp.LoadQuery{Areas: areas}), ""},
		{toRNC(&sabp.Reset{Areas: areas}), "Reset"},
		{toMME(&sbcap.WriteReplaceRequest{TAIs: tais}), ""},
		{toMME(&sbcap.WriteReplaceRequest{Area: &sbcap.WarningArea{TAIs: tais}}), ""},
		{toMME(&sbcap.WriteReplaceRequest{}), "no area"},
		{toMME(&sbcap.WriteReplaceRequest{Coordinates: []byte{1}}), "no area"},
		{toMME(&sbcap.WriteReplaceRequest{TAIs: tais, NR: true}), "no area"},
		{toMME(&sbcap.WriteReplaceRequest{TAIs5GS: []sbcap.TAI5GS{{PLMN: plmn}}}), "no area"},
		{toMME(&sbcap.StopRequest{}), "no area"},
		{toMME(&sbcap.StopRequest{TAIs: tais, StopAll: true}), "every warning"},
		{new(core.PDU), "cannot be read"},
	} {
		for _, answer := range []string{"yes", "no", "nobody"} {
			var warned string
			asked := 0
			g := &node.Guard{Warn: func(text string) { warned = text }}
			if answer != "nobody" {
				g.Ask = func(string) bool { asked++; return answer == "yes" }
			}
			err := g.Admit(c.pdu, "PDU 1", transport.Address{})
			if err == nil {
				err = g.Admit(c.pdu, "PDU 2", transport.Address{})
			}
			harms := c.want != ""
			if (asked == 1) != (harms && answer != "nobody") || asked > 1 || (err != nil) != (harms && answer == "no") ||
				!strings.Contains(warned, c.want) || (warned != "") != harms {
				t.Errorf("case %d, %s: asked %d times, warned %q, %v", i, answer, asked, warned, err)
			}
		}
	}
}

// The sender has no address, so any attempt to connect would be another error.
func TestANoComesBeforeAnyConnection(t *testing.T) {
	guard := &node.Guard{Warn: func(string) {}, Ask: func(string) bool { return false }}
	s := node.Sender{Version: testkit.Version(t, "13.0.0"), Guard: guard}
	var item input.Item
	item.Data = testkit.Hex(t, "00050010000001000f0009000000f11000010002")
	if err := s.Send(t.Context(), traffic.PDU{Item: &item, Index: 1}); err == nil || !strings.Contains(err.Error(), "not yes") {
		t.Error(err)
	}
}

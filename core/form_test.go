package core_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

const (
	setupJSON = `{"initiatingMessage":{"procedureCode":101,"criticality":"reject","value":{"protocolIEs":[` +
		`{"id":201,"criticality":"reject","value":{"flag":true,"short":"a","fixed":"b\u001bc","name":"amf_1",` +
		`"local":"Zürich \"\u003c\u202e","maker":"1.3.6.1.311"}}]}}}`
	sessionJSON = `{"initiatingMessage":{"procedureCode":103,"criticality":"ignore","value":{"protocolIEs":[` +
		`{"id":208,"criticality":"reject","value":300},` +
		`{"id":209,"criticality":"reject","value":{"used":18446744073709551615,"idle":40,"burst":5000,` +
		`"transfer":` + transferJSON + `}},` +
		`{"id":212,"criticality":"ignore","value":[` +
		`{"id":213,"firstCriticality":"reject","firstValue":7,"secondCriticality":"ignore","secondValue":"barred"},` +
		`{"id":9,"firstCriticality":"ignore","firstValue":"0102","secondCriticality":"reject","secondValue":"03"}]}]}}}`
	transferJSON = `{"Transfer":` + addressJSON + `}`
	addressJSON  = `{"address":{"choice-Extensions":{"id":211,"criticality":"reject","value":"7f000001"}}}`
	privateJSON  = `{"initiatingMessage":{"procedureCode":105,"criticality":"ignore","value":{"privateIEs":[` +
		`{"id":{"global":"2.999.1"},"criticality":"reject","value":"cafe"}]}}}`
)

// viaWire returns what a PDU in JSON becomes once it has been encoded and decoded.
func viaWire(t testing.TB, text string) *core.PDU {
	t.Helper()
	v := testkit.Edited(t, testkit.LittleNGAP)
	built, err := core.DecodeJSON(v, []byte(text))
	testkit.Check(t, err)
	data, err := built.MarshalBinary()
	testkit.Check(t, err)
	p, err := core.Decode(v, data)
	testkit.Check(t, err)
	return p
}

func TestTheConstructsOfNGAPInJSON(t *testing.T) {
	for text, want := range map[string]string{
		setupJSON: setupJSON, sessionJSON: sessionJSON, privateJSON: privateJSON,
		strings.Replace(sessionJSON, `"Transfer"`, `"containing"`, 1):           sessionJSON,
		strings.Replace(sessionJSON, transferJSON, `"2000d30005007f000001"`, 1): sessionJSON,
	} {
		if got, err := viaWire(t, text).MarshalJSON(); err != nil || string(got) != want {
			t.Errorf("got  %s (%v)\nwant %s", got, err, want)
		}
	}
}

func TestTheConstructsOfNGAPAsText(t *testing.T) {
	setup, session := viaWire(t, setupJSON), viaWire(t, sessionJSON)
	for want, v := range map[string]core.Value{
		`"b\x1bc"`:             setup.Get("Names.fixed"),
		`"Zürich \"<\u202e"`:   setup.Get("Names.local"),
		"1.3.6.1.311":          setup.Get("Names.maker"),
		"18446744073709551615": session.Get("Session.used"),
		"7f000001":             session.Get("Session.transfer.address.Endpoint"),
	} {
		if v.String() != want {
			t.Errorf("%s: got %s, want %s", v.Path(), v, want)
		}
	}
}

func TestPrivateIEsAndUnknownPairsGoByTheirOwnCriticality(t *testing.T) {
	for text, want := range map[string]string{
		privateJSON: "a private IE (criticality reject) is unknown",
		sessionJSON: "IE 9 (criticality reject) is unknown",
	} {
		var got []string
		for fault := range viaWire(t, text).Faults {
			got = append(got, fault.String())
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhatTheseTypesDoNotHaveIsRefused(t *testing.T) {
	v := testkit.Edited(t, testkit.LittleNGAP)
	for _, c := range []struct{ text, old, new, want string }{
		{setupJSON, "amf_1", "amf_é", "in ASCII"},
		{setupJSON, `\u202e`, `\ud800`, "UTF-8"},
		{setupJSON, `"amf_1"`, "1", "a string"},
		{setupJSON, "1.3.6.1.311", "1.3..6", "OBJECT IDENTIFIER"},
		{sessionJSON, `"idle":40`, `"idle":35`, "1..30 | 40 | 60"},
		{sessionJSON, "7f000001", "7f00000102", "4 | 16"},
		{sessionJSON, "18446744073709551615", "18446744073709551616", "a whole number"},
		{sessionJSON, "18446744073709551615", "-1", "a whole number"},
		{sessionJSON, transferJSON, addressJSON, "Transfer"},
		{sessionJSON, transferJSON, `"20"`, "octets that hold a Transfer"},
	} {
		_, err := core.DecodeJSON(v, []byte(strings.Replace(c.text, c.old, c.new, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.new, err, c.want)
		}
	}
	data, err := viaWire(t, setupJSON).MarshalBinary()
	testkit.Check(t, err)
	for old, want := range map[string]string{"_": "ASCII", "ü": "UTF-8"} {
		damaged := bytes.Clone(data)
		damaged[bytes.Index(data, []byte(old))] = 0xff
		if _, err := core.Decode(v, damaged); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ff in place of %s: got %v", old, err)
		}
	}
}

package sbcap_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

func ExampleEncode() {
	plmn, _ := cbs.ParsePLMN("001-01")
	m := &sbcap.WriteReplaceRequest{
		MessageID: 4380, Serial: 0x4010, TAIs: []sbcap.TAI{{PLMN: plmn, TAC: 7}},
		RepetitionPeriod: 60, Broadcasts: 1, SendIndication: true,
	}
	_ = m.SetText("Monthly test", "en")
	for _, name := range []string{"sbcap:18.0.0", "sbcap:9.3.0"} {
		v, _ := releases.Lookup(name)
		data, err := sbcap.Encode(v, m)
		fmt.Println(len(data), err)
	}
	// Output:
	// 144 <nil>
	// 0 refused in version sbcap:9.3.0: Write-Replace-Warning-Request.Send-Write-Replace-Warning-Indication: sbcap:9.3.0 has no IE Send-Write-Replace-Warning-Indication
}

func ExampleDecode() {
	v, _ := releases.Lookup("sbcap:9.3.0")
	m, _ := sbcap.Decode(v, []byte("\x20\x00\x00\x14\x00\x00\x03\x00\x05\x00\x02\x11\x1c\x00\x0b\x00\x02\x40\x10\x00\x01\x40\x01\x04"))
	if response, ok := m.(*sbcap.WriteReplaceResponse); ok {
		fmt.Println(response.MessageID, response.Cause)
	}
	// Output: 4380 (0x111c, CMAS required monthly test) tracking-area-not-valid
}

func TestEveryMessageOfEveryVersionComesBackTheSame(t *testing.T) {
	seen := map[string]bool{}
	testkit.Property(t, "6000", func(t *rapid.T) {
		v := rapid.SampledFrom(testkit.Definitions(schema.SBcAP)).Draw(t, "version")
		data := testkit.PDU(t, v, false)
		m, err := sbcap.Decode(v, data)
		if _, refused := errors.AsType[*sbcap.RefusedError](err); refused && v.String() == "sbcap:8.1.0" {
			return // its TAIs have no PLMN, and its warning area may have several lists
		}
		again, encodeErr := sbcap.Encode(v, m)
		if err != nil || encodeErr != nil {
			t.Fatal(err, encodeErr)
		}
		seen[fmt.Sprintf("%T", m)] = true
		a, _ := core.Decode(v, data)
		b, _ := core.Decode(v, again)
		if diff, err := compat.Diff(a, b); err != nil || len(diff.Differences) > 0 {
			t.Fatalf("%s: %+v, %v", v, diff.Differences, err)
		}
	})
	if len(seen) != 9 {
		t.Errorf("saw only %v", seen)
	}
}

func TestWhatCannotBeSaidIsRefused(t *testing.T) {
	one, other := sbcap.TAI{PLMN: cbs.PLMN{0, 0xf1, 0x10}}, sbcap.TAI{PLMN: cbs.PLMN{0, 0xf1, 0x20}}
	for _, c := range []struct {
		version string
		m       sbcap.Message
		want    string
	}{
		{"8.1.0", &sbcap.WriteReplaceRequest{Broadcasts: 1, TAIs: []sbcap.TAI{one, one}}, ""},
		{"8.1.0", &sbcap.WriteReplaceRequest{Broadcasts: 1, TAIs: []sbcap.TAI{one, other}}, "PLMN"},
		{"8.1.0", &sbcap.WriteReplaceRequest{}, "1..65535"},
		{"8.1.0", &sbcap.StopRequest{}, "has no Stop-Warning-Request"},
		{"15.1.0", &sbcap.WriteReplaceRequest{Test: true}, "Test-Flag-5GS"},
		{"18.0.0", &sbcap.StopRequest{Area: &sbcap.WarningArea{}}, "an alternative"},
		{"18.0.0", &sbcap.StopRequest{Area: &sbcap.WarningArea{Cells: []sbcap.Cell{{}}, TAIs: []sbcap.TAI{one}}}, "one alternative"},
		{"18.0.0", &sbcap.FailureIndication{Cells: []sbcap.Cell{{}}, GNB: &sbcap.GNB{ID: 1 << 22, Bits: 22}}, "22 to 32 bits"},
		{"18.0.0", &sbcap.FailureIndication{Cells: []sbcap.Cell{{}}, ENB: sbcap.ENB{Kind: 9}}, "eNB-ID"},
		{"18.0.0", (*sbcap.StopRequest)(nil), "no message"},
		{"18.0.0", nil, "no message"},
	} {
		_, err := sbcap.Encode(testkit.Version(t, "sbcap:"+c.version), c.m)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %+v: got %v, want %q", c.version, c.m, err, c.want)
		}
	}
}

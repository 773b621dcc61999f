package sabp_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/r99"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/rel4"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
	"github.com/sabpcompat/sabpcompat/sabp"
)

func ExampleEncode() {
	plmn, _ := cbs.ParsePLMN("001-01")
	m := &sabp.WriteReplace{
		MessageID: 4371, NewSerial: 0x4010, RepetitionPeriod: 60,
		Areas: []sabp.ServiceArea{{PLMN: plmn, LAC: 1, SAC: 2}},
	}
	if err := m.SetText("Flood warning: move to high ground now.", "en"); err != nil {
		log.Fatal(err)
	}
	for _, v := range []*schema.Version{r99.V340(), rel13.V1300()} {
		data, err := sabp.Encode(v, m)
		fmt.Println(v, len(data), err)
	}

	m.Paging = true
	_, err := sabp.Encode(r99.V340(), m)
	fmt.Println(err)
	// Output:
	// 3.4.0 1301 <nil>
	// 13.0.0 140 <nil>
	// refused in version 3.4.0: Write-Replace.Paging-ETWS-Indicator: 3.4.0 has no IE Paging-ETWS-Indicator, and leaving it out means that no phone is paged for the first ETWS alarm (clause 9.2.21)
}

func ExampleDecode() {
	data := []byte("\x40\x05\x00\x12\x00\x00\x01\x00\x05\x00\x0b\x00\x00\x00\x00\xf1\x10\x00\x01\x00\x02\x09")
	m, err := sabp.Decode(rel13.V1300(), data)
	if err != nil {
		log.Fatal(err)
	}
	if failure, ok := m.(*sabp.ResetFailure); ok {
		fmt.Println(failure.Failures[0].Area.SAC, failure.Failures[0].Cause)
	}
	// Output: 2 service-area-broadcast-not-operational
}

func TestEveryMessageOfTheVectorsComesBack(t *testing.T) {
	seen := map[string]bool{}
	for _, c := range testkit.Vectors(t, "vectors/codec.jsonl") {
		v := testkit.Version(t, c.Release)
		if v.Protocol() != schema.SABP || strings.Contains(c.Name, " ") {
			continue
		}
		m, err := sabp.Decode(v, c.Hex)
		testkit.Check(t, err)
		name := fmt.Sprintf("%T", m)
		seen[name] = true
		if data, err := sabp.Encode(v, m); err != nil || !bytes.Equal(data, c.Hex) || name != "*sabp."+strings.ReplaceAll(c.Name, "-", "") {
			t.Errorf("%s in %s: %s gave %x, %v", c.Name, v, name, data, err)
		}
	}
	if len(seen) != 18 {
		t.Errorf("saw %d kinds of message", len(seen))
	}
}

func TestAMessageIsTheSameInEveryVersionThatTakesIt(t *testing.T) {
	versions := testkit.Definitions(schema.SABP)
	testkit.Property(t, "3000", func(t *rapid.T) {
		from, to := rapid.SampledFrom(versions).Draw(t, "from"), rapid.SampledFrom(versions).Draw(t, "to")
		data := testkit.PDU(t, from, false)
		m, err := sabp.Decode(from, data)
		var there []byte
		if err == nil {
			there, err = sabp.Encode(to, m)
		}
		if _, refused := errors.AsType[*sabp.RefusedError](err); refused {
			return
		}
		if err == nil {
			m, err = sabp.Decode(to, there)
		}
		if err != nil {
			t.Fatal(err)
		}
		if back, err := sabp.Encode(from, m); err != nil || !bytes.Equal(back, data) {
			t.Fatalf("%x came back as %x (%v)", data, back, err)
		}
	})
}

func TestFieldsLandInTheirIEs(t *testing.T) {
	m := &sabp.WriteReplace{
		MessageID: 1, NewSerial: 2, OldSerial: new(cbs.SerialNumber(3)), Areas: []sabp.ServiceArea{{LAC: 4, SAC: 5}},
		Category: sabp.NormalPriority, RepetitionPeriod: 6, Broadcasts: 7, Scheme: 8, Content: []byte{9}, WarningType: new(cbs.WarningType(10)),
	}
	data, err := sabp.Encode(rel13.V1300(), m)
	testkit.Check(t, err)
	p, err := rel13.Decode(data)
	testkit.Check(t, err)
	for i, path := range []string{
		"Message-Identifier", "New-Serial-Number", "Old-Serial-Number", "Service-Areas-List[0].lac", "Service-Areas-List[0].sac",
		"Repetition-Period", "Number-of-Broadcasts-Requested", "Data-Coding-Scheme", "Broadcast-Message-Content", "Warning-Type",
	} {
		if got := p.Get(path).Int(); got != int64(i+1) {
			t.Errorf("%s is %d, want %d", path, got, i+1)
		}
	}
	if got := p.Get("Category").String(); got != "normal-priority" || sabp.AbstractSyntaxErrorFalselyConstructedMessage != 17 {
		t.Errorf("the category is %s", got)
	}
}

func TestEncodeRefusesWithAReason(t *testing.T) {
	one := []sabp.ServiceArea{{LAC: 1}}
	for want, c := range map[string]struct {
		v *schema.Version
		m sabp.Message
	}{
		"no message":                       {rel13.V1300(), nil},
		"no message given":                 {rel13.V1300(), (*sabp.Kill)(nil)},
		"no version":                       {nil, &sabp.Reset{Areas: one}},
		"different protocols":              {sbcap.V930(), &sabp.Reset{Areas: one}},
		"sabp.Category (1..4), found 9":    {rel13.V1300(), &sabp.WriteReplace{Areas: one, Category: 9}},
		"1..65535 entries":                 {rel13.V1300(), &sabp.Kill{}},
		"a value in 1..4096, found 5000":   {rel13.V1300(), &sabp.WriteReplace{Areas: one, RepetitionPeriod: 5000}},
		"4.1.0 requires Repetition-Period": {rel4.V410(), &sabp.WriteReplace{Areas: one, Content: []byte{1}}},
		"requires Message-Identifier":      {rel4.V410(), &sabp.ErrorIndication{}},
		"TypeOfError":                      {r99.V340(), &sabp.ResetComplete{Areas: one, Diagnostics: &sabp.Diagnostics{IEs: []sabp.IEDiagnostic{{Missing: true}}}}},
	} {
		if data, err := sabp.Encode(c.v, c.m); err == nil || data != nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestDecodeActsAsANode(t *testing.T) {
	const vendor = "0001002540000300060002111b000a0002763c000f0009000000f1100001000200009c40%s03c0ffee"
	if _, err := sabp.Decode(rel13.V1300(), testkit.Hex(t, fmt.Sprintf(vendor, "40"))); err != nil {
		t.Errorf("an unknown IE marked ignore gave %v", err)
	}
	for _, digits := range []string{fmt.Sprintf(vendor, "00"), "00634003000000", "00010003000000"} {
		if _, err := sabp.Decode(rel13.V1300(), testkit.Hex(t, digits)); !errors.As(err, new(*sabp.RefusedError)) {
			t.Errorf("%s gave %v", digits, err)
		}
	}
	if _, err := sabp.Decode(rel13.V1300(), []byte{0}); !errors.Is(err, core.ErrTruncated) {
		t.Errorf("one octet gave %v", err)
	}
}

func TestAnErrorNamesTheTypeOfTheVersionAskedFor(t *testing.T) {
	m := &sabp.WriteReplace{Areas: make([]sabp.ServiceArea, 1), RepetitionPeriod: 1, Content: make([]byte, 1247)}
	for name, want := range map[string]string{
		"rel13": "BIT STRING (SIZE (1..9968))", "4.1.0": "OCTET STRING (SIZE (1..1246))", "3.4.0": "OCTET STRING (SIZE (1246))",
	} {
		if _, err := sabp.Encode(testkit.Version(t, name), m); !errors.Is(err, core.ErrRange) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

package core_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

const kill = "0001001c 000003 00060002111b 000a0002763c 000f0009 0000 00f110 0001 0002"

func TestCodecVectors(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/codec.jsonl") {
		v := testkit.Version(t, c.Release)
		p, err := core.Decode(v, c.Hex)
		testkit.Check(t, err)
		jer, err := p.MarshalJSON()
		testkit.Check(t, err)
		var want bytes.Buffer
		testkit.Check(t, json.Compact(&want, c.PDU))
		if diff := cmp.Diff(want.String(), string(jer)); diff != "" {
			t.Errorf("%s in %s:\n%s", c.Name, v, diff)
		}
		built, err := core.DecodeJSON(v, c.PDU)
		testkit.Check(t, err)
		if data, err := built.MarshalBinary(); err != nil || !bytes.Equal(data, c.Hex) {
			t.Errorf("%s in %s: encoded %x (%v), want %x", c.Name, v, data, err, c.Hex)
		}
	}
}

// roundTrips reports whether data comes back from both PER and JER.
func roundTrips(v *schema.Version, data []byte) error {
	p, err := core.Decode(v, data)
	if err != nil {
		return err
	}
	jer, _ := p.MarshalJSON()
	built, err := core.DecodeJSON(v, jer)
	if err != nil {
		return err
	}
	for _, from := range []*core.PDU{p, built} {
		if back, err := from.MarshalBinary(); err != nil || !bytes.Equal(back, data) {
			return errors.Join(err, errors.New("other bytes came back"))
		}
	}
	return nil
}

func TestLongAndUnknownValuesComeBack(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/roundtrip.jsonl.gz") {
		if err := roundTrips(testkit.Version(t, c.Release), c.Hex); err != nil {
			t.Errorf("%s: %v", c.Name, err)
		}
	}
}

func TestEncodeThenDecodeIsTheIdentity(t *testing.T) {
	versions := testkit.Versions(t)
	testkit.Property(t, "3000", func(t *rapid.T) {
		v := rapid.SampledFrom(versions).Draw(t, "version")
		if err := roundTrips(v, testkit.PDU(t, v, true)); err != nil {
			t.Fatal(err)
		}
	})
}

func TestInvalidVectors(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/invalid.jsonl") {
		p, err := core.Decode(testkit.Version(t, c.Release), c.Hex)
		if e, ok := errors.AsType[*core.Error](err); !ok || e.Offset < 0 || e.Offset > len(c.Hex) {
			t.Errorf("%s: got %v, want an error within the PDU", c.Name, err)
		}
		if _, err := p.MarshalBinary(); err == nil {
			t.Errorf("%s: a PDU that did not decode was encoded", c.Name)
		}
	}
}

func TestErrorsSayWhereAndWhat(t *testing.T) {
	for _, c := range []struct {
		hex, want string
		kind      error
	}{
		{"0001", "at octet 2: expected a header of 3 octets, found 2", core.ErrTruncated},
		{"60010000", "at octet 0: expected a type of message of 0 to 2, found 3", core.ErrRange},
		{kill[:len(kill)-5], "Kill.Service-Areas-List[0].sac at octet 30: expected 2 octets more, by the length given, found the end of the data", core.ErrTruncated},
		{kill + "ff", "Kill at octet 32: expected the end of the PDU, found 1 octet more", core.ErrMalformed},
		{"00050011000001000f000a000000f1100001000000", "Reset.Service-Areas-List at octet 20: expected the end of the value, found 1 octet left over", core.ErrMalformed},
		{"00000009000001000d00021000", "Write-Replace.Repetition-Period at octet 11: expected a value in 1..4096, found 4097", core.ErrRange},
	} {
		_, err := rel13.Decode(testkit.Hex(t, c.hex))
		if !errors.Is(err, c.kind) || err.Error() != c.want {
			t.Errorf("%s:\n got %v\nwant %s", c.hex, err, c.want)
		}
	}
}

func TestWhatPrecedesAnErrorCanBeRead(t *testing.T) {
	p, _ := rel13.Decode(testkit.Hex(t, kill[:len(kill)-5]))
	if id, areas := p.Get("Message-Identifier"), p.Get("Service-Areas-List"); id.Int() != 0x111b || id.Partial() || !areas.Partial() {
		t.Errorf("got %s and %s", id, areas)
	}
}

func TestLenientDecodingSkipsLeftOverOctets(t *testing.T) {
	var p core.PDU
	testkit.Check(t, p.DecodeLenient(rel13.V1300(), testkit.Hex(t, "00050011000001000f000a000000f1100001000000")))
	if n := p.Get("Service-Areas-List").Len(); n != 1 {
		t.Errorf("got %d areas, want 1", n)
	}
}

func TestReuseAllocatesNothing(t *testing.T) {
	var p core.PDU
	for _, c := range slices.Concat(testkit.Vectors(t, "vectors/codec.jsonl"), testkit.Vectors(t, "vectors/roundtrip.jsonl.gz")) {
		v, buf := testkit.Version(t, c.Release), make([]byte, 0, len(c.Hex)+64)
		allocations := testing.AllocsPerRun(2, func() {
			if err := p.Decode(v, c.Hex); err != nil {
				t.Fatal(err)
			}
			if _, err := p.AppendBinary(buf); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > 0 && !testkit.Race {
			t.Errorf("%s in %s: %v allocations", c.Name, v, allocations)
		}
	}
}

func TestLimits(t *testing.T) {
	if _, err := rel13.Decode(make([]byte, core.MaxPDUSize+1)); !errors.Is(err, core.ErrTooLarge) {
		t.Errorf("an oversized PDU gave %v", err)
	}
	// Each octet c4 announces 65,536 entries that take no bits.
	v := testkit.Edited(t, "every-type/Every-Type.asn", "TYPE NULL", "TYPE SEQUENCE OF NULL")
	bomb := testkit.Hex(t, "00280058 000001 03854051"+strings.Repeat("c4", 80)+"00")
	if _, err := core.Decode(v, bomb); !errors.Is(err, core.ErrTooLarge) {
		t.Errorf("five million values gave %v", err)
	}
}

func TestGet(t *testing.T) {
	p, err := rel13.Decode(testkit.Hex(t, kill))
	testkit.Check(t, err)
	for path, want := range map[string]string{
		"message-identifier":                   "4379 (0x111b, CMAS Amber alert, EU-Amber)",
		"Service-Areas-List[0].sac":            "2 (0x0002)",
		"protocolIEs.Service-Areas-List[0]":    "PLMN 001-01, LAC 1 (0x0001), SAC 2 (0x0002)",
		"Service-Areas-List[1].sac":            "absent",
		"Service-Areas-List[-1]":               "absent",
		"Service-Areas-List.sac":               "absent",
		"Category":                             "absent",
		"Message-Identifier[0].nothing[x":      "absent",
		"Service-Areas-List[0].pLMNidentity.x": "absent",
	} {
		if got := p.Get(path).String(); got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
	if got := p.Get("Service-Areas-List[0].lac").Path(); got != "Kill.Service-Areas-List[0].lac" {
		t.Errorf("got the path %s", got)
	}
}

func faults(p *core.PDU) []string {
	var all []string
	for f := range p.Faults {
		all = append(all, f.Path()+": "+f.String())
	}
	return all
}

func TestFaults(t *testing.T) {
	for hex, want := range map[string][]string{
		kill: nil,
		"0001000f 000002 00060002111b 000a0002763c":                                         {"Kill.Service-Areas-List: mandatory IE Service-Areas-List (criticality reject) is missing"},
		"0001001c 000003 000a0002763c 00060002111b 000f0009000000f11000010002":              {"Kill.Message-Identifier: IE Message-Identifier is out of order"},
		"00010022 000004 00060002111b 00060002111b 000a0002763c 000f0009000000f11000010002": {"Kill.Message-Identifier: IE Message-Identifier is repeated"},
		"00074008 000001 9c40800101":                                                        {"Error-Indication.IE-40000: IE 40000 (criticality notify) is unknown"},
		"0007400e 000001 000340076800000000000d": {
			"Error-Indication.Criticality-Diagnostics.iEsCriticalityDiagnostics[0].TypeOfError: mandatory IE TypeOfError (criticality ignore) is missing",
		},
	} {
		p, err := rel13.Decode(testkit.Hex(t, hex))
		testkit.Check(t, err)
		if diff := cmp.Diff(want, faults(p)); diff != "" {
			t.Errorf("%s:\n%s", hex, diff)
		}
	}
}

// The decoder skips the search for faults when it has seen nothing odd. A built PDU never does.
func TestTheDecoderMissesNoFault(t *testing.T) {
	versions := testkit.Versions(t)
	testkit.Property(t, "3000", func(t *rapid.T) {
		data := testkit.PDU(t, rapid.SampledFrom(versions).Draw(t, "sender"), rapid.Bool().Draw(t, "unknowns"))
		v := rapid.SampledFrom(versions).Draw(t, "receiver")
		var p, built core.PDU
		if p.DecodeLenient(v, data) != nil {
			return
		}
		var b core.Builder
		b.Start(&built, v, p.Header())
		b.Copy(p.Body())
		if diff := cmp.Diff(nil, b.Finish()) + cmp.Diff(faults(&built), faults(&p)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestEncodeRefusesAnotherDefinition(t *testing.T) {
	p, err := core.Decode(testkit.Version(t, "r99"), testkit.Hex(t, kill))
	testkit.Check(t, err)
	if _, err := rel13.Encode(p); err == nil || !strings.Contains(err.Error(), "transcode") {
		t.Errorf("got %v", err)
	}
	if _, err := core.Encode(testkit.Version(t, "4.0.0"), p); err != nil {
		t.Error(err)
	}
}

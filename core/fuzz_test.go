package core_test

import (
	"bytes"
	"runtime"
	"slices"
	"testing"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// survives decodes anything, and requires that what decodes has a stable encoding.
func survives(t *testing.T, v *schema.Version, data []byte) {
	t.Helper()
	p, err := core.Decode(v, data)
	if shown := p.Body().String(); err != nil {
		if shown == "" || err.Error() == "" {
			t.Fatalf("%x in %s: nothing to show", data, v)
		}
		return
	}
	faults(p)
	canonical, err := p.MarshalBinary()
	if err == nil {
		again, _ := core.Decode(v, canonical)
		first, _ := p.MarshalJSON()
		if second, _ := again.MarshalJSON(); !bytes.Equal(first, second) {
			t.Fatalf("%x in %s: %s came back as %s", data, v, first, second)
		}
		_, err = core.DecodeJSON(v, first)
	}
	if err != nil {
		t.Fatalf("%x in %s: %v", data, v, err)
	}
}

func seed(f *testing.F, of func(testkit.Vector) []byte) []*schema.Version {
	f.Helper()
	versions := testkit.Versions(f)
	for i, c := range testkit.Vectors(f, "vectors/codec.jsonl") {
		if i%3 == 0 {
			f.Add(uint8(slices.IndexFunc(versions, testkit.Version(f, c.Release).SameDefinition)), of(c))
		}
	}
	return versions
}

func FuzzDecode(f *testing.F) {
	versions := seed(f, func(c testkit.Vector) []byte { return c.Hex })
	f.Add(uint8(len(versions)-2), testkit.Hex(f, "0029800c00000103878005200100e000"))
	f.Add(uint8(len(versions)-2), testkit.Hex(f, "0028001d0000020384001130000000204002be00030001000200dd000385400100"))
	for _, text := range []string{setupJSON, sessionJSON, privateJSON} {
		data, err := viaWire(f, text).MarshalBinary()
		testkit.Check(f, err)
		f.Add(uint8(len(versions)-1), data)
	}
	f.Fuzz(func(t *testing.T, version uint8, data []byte) {
		survives(t, versions[int(version)%len(versions)], data)
	})
}

func FuzzDecodeJSON(f *testing.F) {
	versions := seed(f, func(c testkit.Vector) []byte { return c.PDU })
	for _, text := range []string{setupJSON, sessionJSON, privateJSON} {
		f.Add(uint8(len(versions)-1), []byte(text))
	}
	f.Fuzz(func(t *testing.T, version uint8, jer []byte) {
		v := versions[int(version)%len(versions)]
		if p, err := core.DecodeJSON(v, jer); err == nil {
			data, err := p.MarshalBinary()
			testkit.Check(t, err)
			testkit.Check(t, roundTrips(v, data))
		}
	})
}

func TestTruncationsAndBitFlips(t *testing.T) {
	const allowed = 16 << 10 // on average; one count taken on trust would cost a megabyte
	var p core.PDU
	var before, after runtime.MemStats
	for _, c := range testkit.Vectors(t, "vectors/codec.jsonl") {
		v := testkit.Version(t, c.Release)
		runtime.ReadMemStats(&before)
		for n := range len(c.Hex) {
			if p.Decode(v, c.Hex[:n]) == nil {
				t.Fatalf("%s decodes from its first %d octets", c.Name, n)
			}
		}
		testkit.EachBitFlip(c.Hex, func(data []byte) {
			p = core.PDU{}
			if p.Decode(v, data) == nil {
				_, err := p.MarshalBinary()
				testkit.Check(t, err)
			}
		})
		runtime.ReadMemStats(&after)
		if mean := (after.TotalAlloc - before.TotalAlloc) / uint64(9*len(c.Hex)); mean > allowed {
			t.Errorf("%s: %d octets allocated for each damaged copy", c.Name, mean)
		}
	}
}

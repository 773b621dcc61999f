package compat_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// Alike stands in for a second reading, so that reading must never show anything.
func TestWhatIsAlikeIsReadAlike(t *testing.T) {
	alike := 0
	testkit.Property(t, "20000", func(rt *rapid.T) {
		versions := testkit.Definitions(rapid.SampledFrom(testkit.Protocols).Draw(rt, "protocol"))
		from := rapid.SampledFrom(versions).Draw(rt, "from")
		to := rapid.SampledFrom(versions).Draw(rt, "to")
		data := testkit.PDU(rt, from, rapid.Bool().Draw(rt, "unknowns"))
		sent, err := core.Decode(from, data)
		testkit.Check(t, err)
		pair, err := compat.NewPair(from, to)
		testkit.Check(t, err)
		if !pair.Alike(sent) {
			return
		}
		alike++
		read, err := core.Decode(to, data)
		if err != nil || !read.Body().Known() {
			rt.Fatalf("%s cannot read %x: %v", to, data, err)
		}
		for fault := range read.Faults {
			rt.Fatalf("in %s, %x has a fault: %s", to, data, fault)
		}
		if got, err := pair.Diff(sent, read); err != nil || len(got.Differences) > 0 {
			rt.Fatalf("%s reads %x differently: %+v, %v", to, data, got.Differences, err)
		}
	})
	if alike < 1000 {
		t.Errorf("only %d PDUs were alike", alike)
	}
}

// A Detector takes short cuts once it has an opinion. They must not depend on which PDU came first.
func TestDetectionDoesNotDependOnOrder(t *testing.T) {
	testkit.Property(t, "1000", func(t *rapid.T) {
		protocol := rapid.SampledFrom(testkit.Protocols).Draw(t, "protocol")
		v := rapid.SampledFrom(testkit.Definitions(protocol)).Draw(t, "version")
		var pdus [][]byte
		for range 5 {
			pdus = append(pdus, testkit.PDU(t, v, false))
		}
		detect := func() compat.Detection {
			d := compat.NewDetector(protocol)
			for _, data := range pdus {
				_, _ = d.Add(data)
			}
			return d.Result()
		}
		forward := detect()
		slices.Reverse(pdus)
		if backward := detect(); !slices.Equal(forward.Versions, backward.Versions) || !slices.Equal(forward.Likely, backward.Likely) {
			t.Fatalf("%s, and in reverse %s", forward.Likely, backward.Likely)
		}
	})
}

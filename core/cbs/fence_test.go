package cbs_test

import (
	"encoding/hex"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestFencesBothWays(t *testing.T) {
	for digits, want := range map[string]string{
		// The circle is the one of Android's own test.
		"3028b53640a4bf600063":       "circle 37.414627,-122.080936 1.546875 km",
		"100c1e302880000200000fffff": "wait up to 30 s for a position; circle 0,0 16383.984375 km",
	} {
		fence, err := cbs.ParseFence(testkit.Hex(t, digits))
		testkit.Check(t, err)
		data, err := fence.MarshalBinary()
		if fence.String() != want || hex.EncodeToString(data) != digits {
			t.Errorf("%s is %s, and comes back as %x, %v", digits, fence, data, err)
		}
	}
}

func TestAPolygonLiesWithinAStepOfItsPoints(t *testing.T) {
	testkit.Property(t, "500", func(t *rapid.T) {
		// The points lie on a circle, so that no edges cross.
		centre := cbs.Point{Lat: rapid.Float64Range(-89, 89).Draw(t, "lat"), Lon: rapid.Float64Range(-179, 179).Draw(t, "lon")}
		points := make([]cbs.Point, rapid.IntRange(3, 185).Draw(t, "corners"))
		for i := range points {
			north, east := math.Sincos(2 * math.Pi * float64(i) / float64(len(points)))
			points[i] = cbs.Point{Lat: centre.Lat + north, Lon: centre.Lon + east}
		}
		data, err := cbs.Fence{Shapes: []cbs.Shape{{Polygon: points}}}.MarshalBinary()
		fence, parseErr := cbs.ParseFence(data)
		if err != nil || parseErr != nil || len(data) != 2+(44*len(points)+7)/8 || len(fence.Shapes[0].Polygon) != len(points) {
			t.Fatalf("%d octets, %v, %v", len(data), err, parseErr)
		}
		for i, got := range fence.Shapes[0].Polygon {
			if math.Abs(got.Lat-points[i].Lat) > 0.000044 || math.Abs(got.Lon-points[i].Lon) > 0.000087 {
				t.Fatalf("%s became %s", points[i], got)
			}
		}
	})
}

func TestFencesThatAreNotSound(t *testing.T) {
	for digits, want := range map[string]string{
		"30":                 "one octet is left",
		"3028b53640":         "10 octets, and 5 are left",
		"3000":               "length as 0",
		"400c00":             "type 4",
		"10101e00":           "a wait cannot",
		"3024b53640a4bf6000": "a circle cannot",
		"207880000200000816c1602d8280000202d82816c1600000800002000000": "cross",
		"20100000":                   "a polygon cannot",
		"3028b53640a4bf600000":       "radius is 0",
		"2034b53640a4bf6b53640a4bf6": "no inside",
	} {
		fence, err := cbs.ParseFence(testkit.Hex(t, digits))
		if err == nil {
			err = fence.Check()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", digits, err, want)
		}
	}
}

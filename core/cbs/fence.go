package cbs

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/aper"
)

// Fence is a geofence: the content of Warning-Area-Coordinates (ATIS-0700041, as
// Android reads it). A phone that knows itself outside all its shapes does not show the warning.
type Fence struct {
	Wait   *uint8  `json:"wait_s,omitempty"` // the longest wait for a position, in seconds; optional
	Shapes []Shape `json:"shapes"`
}

// Shape is a polygon or, if that is empty, a circle.
type Shape struct {
	Polygon []Point `json:"polygon,omitempty"`
	Centre  *Point  `json:"centre,omitempty"`
	Radius  float64 `json:"radius_km,omitempty"`
}

// Point is a position in degrees.
type Point struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// Each part of a fence starts with its type in 4 bits, its length in 10, and 2 spare bits.
const (
	partWait = iota + 1
	partPolygon
	partCircle

	partHead    = 2
	longestPart = 1<<10 - 1
	degreeBits  = 22
	pointBits   = 2 * degreeBits
	radiusBits  = 20
	stepsPerKM  = 64
)

// ParseFence reads Warning-Area-Coordinates. With an error it returns the parts before the fault.
func ParseFence(data []byte) (Fence, error) {
	f := Fence{Shapes: []Shape{}}
	for at := 0; at < len(data); {
		if len(data)-at < partHead {
			return f, fmt.Errorf("at octet %d, one octet is left where a shape needs two to start", at)
		}
		kind := int(data[at] >> 4)
		length := int(data[at]&0xf)<<6 | int(data[at+1]>>2)
		if length < partHead || length > len(data)-at {
			return f, fmt.Errorf("at octet %d, a shape gives its length as %d octets, and %d are left", at, length, len(data)-at)
		}
		if err := f.addPart(kind, data[at+partHead:at+length]); err != nil {
			return f, fmt.Errorf("at octet %d, %w", at, err)
		}
		at += length
	}
	return f, nil
}

func (f *Fence) addPart(kind int, body []byte) error {
	var r aper.Reader
	r.Reset(body)
	points := len(body) * 8 / pointBits
	switch {
	case kind == partWait && len(body) == 1:
		f.Wait = new(body[0])
	case kind == partCircle && len(body)*8 == pointBits+radiusBits:
		centre := readPoint(&r)
		f.Shapes = append(f.Shapes, Shape{Centre: &centre, Radius: float64(r.Bits(radiusBits)) / stepsPerKM})
	case kind == partPolygon && points > 0 && len(body) == (points*pointBits+7)/8:
		polygon := make([]Point, points)
		for i := range polygon {
			polygon[i] = readPoint(&r)
		}
		f.Shapes = append(f.Shapes, Shape{Polygon: polygon})
	case kind >= partWait && kind <= partCircle:
		name := [...]string{partWait: "wait", partPolygon: "polygon", partCircle: "circle"}[kind]
		return fmt.Errorf("a %s cannot have a length of %d octets", name, partHead+len(body))
	default:
		return fmt.Errorf("a shape has the type %d, and phones know only 1 to 3", kind)
	}
	return nil
}

// Degrees are shown with six decimals, which is a fortieth of a step.
const (
	decimals  = 1e6
	halfDigit = 0.5 / decimals
)

func readPoint(r *aper.Reader) Point {
	degrees := func(limit float64) float64 {
		exact := float64(r.Bits(degreeBits))/(1<<degreeBits)*2*limit - limit
		return math.Round(exact*decimals) / decimals
	}
	lat := degrees(90)
	return Point{lat, degrees(180)}
}

// steps returns the latitude and longitude as they are sent. They are rounded down, but
// for half of the last decimal: a point that was shown must give its own bits again.
func (p Point) steps() [2]uint64 {
	step := func(degrees, limit float64) uint64 {
		return min(uint64((degrees+halfDigit+limit)/(2*limit)*(1<<degreeBits)), 1<<degreeBits-1)
	}
	return [2]uint64{step(p.Lat, 90), step(p.Lon, 180)}
}

// MarshalBinary returns Warning-Area-Coordinates. It refuses what [Fence.Check] does.
func (f Fence) MarshalBinary() ([]byte, error) {
	if err := f.Check(); err != nil {
		return nil, err
	}
	var data []byte
	if f.Wait != nil {
		data = appendPart(data, partWait, []byte{*f.Wait})
	}
	for i, s := range f.Shapes {
		kind, body := s.encode()
		if partHead+len(body) > longestPart {
			const most = (longestPart - partHead) * 8 / pointBits
			err := fmt.Errorf("the polygon has %d points, and the limit is %d", len(s.Polygon), most)
			return nil, fmt.Errorf("shape %d: %w", i+1, err)
		}
		data = appendPart(data, kind, body)
	}
	return data, nil
}

func (s Shape) encode() (kind int, body []byte) {
	var w aper.Writer
	write := func(p Point) {
		for _, step := range p.steps() {
			w.Bits(step, degreeBits)
		}
	}
	if s.Centre != nil {
		write(*s.Centre)
		w.Bits(uint64(s.Radius*stepsPerKM), radiusBits)
		return partCircle, w.Bytes()
	}
	for _, p := range s.Polygon {
		write(p)
	}
	return partPolygon, w.Bytes()
}

func appendPart(data []byte, kind int, body []byte) []byte {
	length := partHead + len(body)
	return append(append(data, byte(kind<<4|length>>6), byte(length<<2)), body...)
}

// String returns "LAT,LON", as CAP writes a point.
func (p Point) String() string { return decimal(p.Lat) + "," + decimal(p.Lon) }

func decimal(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

// String returns "polygon LAT,LON LAT,LON ..." or "circle LAT,LON 5 km".
func (s Shape) String() string {
	if s.Centre != nil {
		return "circle " + s.Centre.String() + " " + decimal(s.Radius) + " km"
	}
	words := []string{"polygon"}
	for _, p := range s.Polygon {
		words = append(words, p.String())
	}
	return strings.Join(words, " ")
}

// String describes the wait and each shape, with "; " between them.
func (f Fence) String() string {
	var parts []string
	if f.Wait != nil {
		parts = append(parts, fmt.Sprintf("wait up to %d s for a position", *f.Wait))
	}
	for _, s := range f.Shapes {
		parts = append(parts, s.String())
	}
	return strings.Join(parts, "; ")
}

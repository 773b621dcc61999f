package compose

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/cbs"
)

// ParsePolygon reads "LAT,LON LAT,LON ...", as CAP writes a polygon. closed is false
// if the last point was not the first, which is then added.
func ParsePolygon(text string) (s cbs.Shape, closed bool, err error) {
	for word := range strings.FieldsSeq(text) {
		p, err := parsePoint(word)
		if err != nil {
			return s, false, err
		}
		s.Polygon = append(s.Polygon, p)
	}
	if len(s.Polygon) == 0 {
		return s, false, errors.New(`is empty; give "LAT,LON LAT,LON ..."`)
	}
	if closed = s.Polygon[0] == s.Polygon[len(s.Polygon)-1]; !closed {
		s.Polygon = append(s.Polygon, s.Polygon[0])
	}
	if _, err := (cbs.Fence{Shapes: []cbs.Shape{s}}).MarshalBinary(); err != nil {
		return s, closed, errors.Unwrap(err)
	}
	return s, closed, checkEdges(s.Polygon)
}

// ParseCircle reads "LAT,LON KM", as CAP writes a circle.
func ParseCircle(text string) (cbs.Shape, error) {
	words := strings.Fields(text)
	if len(words) != 2 || !decimal.MatchString(words[1]) {
		return cbs.Shape{}, fmt.Errorf(`%.40q: expected "LAT,LON KM", such as "52.52,13.40 5"`, text)
	}
	centre, err := parsePoint(words[0])
	if err != nil {
		return cbs.Shape{}, err
	}
	s := cbs.Shape{Centre: &centre, Radius: number(words[1])}
	return s, errors.Unwrap(cbs.Fence{Shapes: []cbs.Shape{s}}.Check())
}

var decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)$`)

// number reads what decimal matches. One that is too large becomes infinity, which no check passes.
func number(digits string) float64 {
	n, _ := strconv.ParseFloat(digits, 64)
	return n
}

func parsePoint(word string) (cbs.Point, error) {
	lat, lon, _ := strings.Cut(word, ",")
	if !decimal.MatchString(lat) || !decimal.MatchString(lon) {
		return cbs.Point{}, fmt.Errorf("%.40q: expected LAT,LON in degrees, with decimal points and no space", word)
	}
	return cbs.Point{Lat: number(lat), Lon: number(lon)}, nil
}

// checkEdges refuses a closed polygon whose edges cross. Its corners are then in the
// wrong order, and part of what lies between them would not be warned.
func checkEdges(corners []cbs.Point) error {
	for i := range len(corners) - 1 {
		for j := i + 2; j < len(corners)-1; j++ {
			a, b, c, d := corners[i], corners[i+1], corners[j], corners[j+1]
			if turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 {
				return fmt.Errorf("has edges that cross, from %s and from %s; give its corners in order around it", a, c)
			}
		}
	}
	return nil
}

// turn is positive if the way from a over b to c bends left, and negative if it bends right.
func turn(a, b, c cbs.Point) float64 {
	return eastOf(a, b)*(c.Lat-a.Lat) - (b.Lat-a.Lat)*eastOf(a, c)
}

// eastOf returns the degrees from a to b by the shorter way, which may cross the date line.
func eastOf(a, b cbs.Point) float64 {
	switch d := b.Lon - a.Lon; {
	case d > 180:
		return d - 360
	case d < -180:
		return d + 360
	default:
		return d
	}
}

package compose

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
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
	_, err = cbs.Fence{Shapes: []cbs.Shape{s}}.MarshalBinary()
	return s, closed, errors.Unwrap(err)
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

// shapeDoubts returns what is legal about some shapes, and probably not meant.
func shapeDoubts(shapes []cbs.Shape) []string {
	const largeRadius = 500 // km
	var doubts []string
	for _, s := range shapes {
		if s.Radius >= largeRadius {
			doubts = append(doubts, fmt.Sprintf("a circle has a radius of %g kilometres, not metres", s.Radius))
		}
		if slices.ContainsFunc(s.Polygon, func(p cbs.Point) bool { return math.Abs(p.Lon-s.Polygon[0].Lon) > 180 }) {
			doubts = append(doubts, "a polygon crosses the meridian of 180 degrees, and not every phone may take the short way round")
		}
	}
	return doubts
}

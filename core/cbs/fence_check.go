package cbs

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Check returns an error for a fence that has a shape with nothing in it, with edges that cross, or not on the earth.
func (f Fence) Check() error {
	for i, s := range f.Shapes {
		if err := s.check(); err != nil {
			return fmt.Errorf("shape %d: %w", i+1, err)
		}
	}
	return nil
}

func (s Shape) check() error {
	points := s.Polygon
	if (len(points) == 0) == (s.Centre == nil) {
		return errors.New("it must be either a polygon or a circle")
	}
	if s.Centre != nil {
		points = []Point{*s.Centre}
	}
	for _, p := range points {
		if !(math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180) { // which NaN fails too
			return fmt.Errorf("%s is not a latitude in -90..90 and then a longitude in -180..180", p)
		}
	}
	steps := s.Radius * stepsPerKM
	switch {
	case s.Centre == nil && isLine(points):
		return errors.New("the polygon has no inside: it needs three corners that are not in one line")
	case s.Centre != nil && !(steps >= 1 && steps < 1<<radiusBits):
		return fmt.Errorf("the radius is %g km, and must be from 1/64 km to 16,383 km", s.Radius)
	}
	return checkEdges(s.Polygon)
}

// isLine reports whether points lie in one line, as they are sent.
func isLine(points []Point) bool {
	origin := points[0].steps()
	var along [2]int64
	return !slices.ContainsFunc(points, func(p Point) bool {
		at := p.steps()
		offset := [2]int64{int64(at[0] - origin[0]), int64(at[1] - origin[1])}
		if along == [2]int64{} {
			along = offset
		}
		return along[0]*offset[1] != along[1]*offset[0]
	})
}

// checkEdges refuses a polygon whose edges cross. Its corners are then in the
// wrong order, and part of what lies between them would not be warned.
func checkEdges(corners []Point) error {
	for i := range corners {
		for j := i + 2; j < len(corners); j++ {
			a, b, c, d := corners[i], corners[i+1], corners[j], corners[(j+1)%len(corners)]
			if turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 {
				return fmt.Errorf("the polygon's edges from %s and from %s cross, so its corners are not in order around it", a, c)
			}
		}
	}
	return nil
}

// turn is positive if the way from a over b to c bends left, and negative if it bends right.
func turn(a, b, c Point) float64 {
	return eastOf(a, b)*(c.Lat-a.Lat) - (b.Lat-a.Lat)*eastOf(a, c)
}

// eastOf returns the degrees from a to b by the shorter way, which may cross the date line.
func eastOf(a, b Point) float64 {
	switch d := b.Lon - a.Lon; {
	case d > 180:
		return d - 360
	case d < -180:
		return d + 360
	default:
		return d
	}
}

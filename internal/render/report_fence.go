package render

import (
	"fmt"
	"math"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/cbs"
)

// This file draws a geofence. The page works offline, so there is no map under it.

const (
	fenceSize   = 260
	fenceMargin = 28
	kmPerDegree = 111.2 // of latitude
)

type fenceView struct {
	Outlines   []string // the points of each shape
	Scale      string
	ScaleWidth int
	Words      string
}

func (fenceView) Size() int   { return fenceSize }
func (fenceView) ScaleY() int { return fenceSize - 6 }

// offset is a place in km east and north of another.
type offset struct{ east, north float64 }

// fenceViewOf returns nil if the octets hold no shape.
func fenceViewOf(octets string) *fenceView {
	fence, _ := cbs.ParseFence([]byte(octets)) // a fault is a finding, and the shapes before it are drawn
	outlines := outlinesOf(fence.Shapes)
	if len(outlines) == 0 {
		return nil
	}
	low, high := outlines[0][0], outlines[0][0]
	for _, outline := range outlines {
		for _, p := range outline {
			low = offset{min(low.east, p.east), min(low.north, p.north)}
			high = offset{max(high.east, p.east), max(high.north, p.north)}
		}
	}
	extent := max(high.east-low.east, high.north-low.north, 0.01)
	pixelsPerKM := (fenceSize - 2*fenceMargin) / extent
	view := &fenceView{Words: shortened(fence.String(), 200)}
	for _, outline := range outlines {
		var points []string
		for _, p := range outline {
			x := fenceSize/2 + (p.east-(low.east+high.east)/2)*pixelsPerKM
			y := fenceSize/2 - (p.north-(low.north+high.north)/2)*pixelsPerKM
			points = append(points, fmt.Sprintf("%.1f,%.1f", x, y))
		}
		view.Outlines = append(view.Outlines, strings.Join(points, " "))
	}
	bar := math.Pow(10, math.Floor(math.Log10(extent)))
	view.Scale = fmt.Sprintf("%.3g km", bar)
	view.ScaleWidth = int(bar * pixelsPerKM)
	return view
}

// outlinesOf puts shapes on a plane that touches the earth at the first of them.
func outlinesOf(shapes []cbs.Shape) (outlines [][]offset) {
	var origin *cbs.Point
	project := func(p cbs.Point) offset {
		if origin == nil {
			origin = &p
		}
		east := math.Remainder(p.Lon-origin.Lon, 360) // the short way round, across the date line too
		return offset{east * kmPerDegree * math.Cos(origin.Lat*math.Pi/180), (p.Lat - origin.Lat) * kmPerDegree}
	}
	for _, shape := range shapes {
		var outline []offset
		for _, p := range shape.Polygon {
			outline = append(outline, project(p))
		}
		if shape.Centre != nil {
			outline = circle(project(*shape.Centre), shape.Radius)
		}
		if len(outline) > 0 {
			outlines = append(outlines, outline)
		}
	}
	return outlines
}

func circle(centre offset, radius float64) []offset {
	points := make([]offset, 36)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(points)))
		points[i] = offset{centre.east + radius*cos, centre.north + radius*sin}
	}
	return points
}

package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/internal/mast"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file draws the way of a warning: the CBC, the MMEs, the base stations by outcome, and their cells.

const (
	pictureWidth = 920
	lineHeight   = 17
	boxPadding   = 9
	boxGap       = 10
	linesInBox   = 4 // of names
	// mostStationsListed bounds the lists under the pictures of one page, at about 100 octets each.
	mostStationsListed = 25_000
)

// pictureColumns has the left edge and the width of each.
var pictureColumns = [...]struct{ x, width int }{{2, 140}, {176, 214}, {424, 320}, {778, 140}}

type picture struct {
	Boxes  []box
	Wires  []wire
	Lists  []stationList
	Height int
}

type box struct {
	X, Y, Width int
	Tone        string
	Lines       []string
}

type wire struct{ Path, Tone string }

// stationList names all of a group, one to a line.
type stationList struct{ Title, Text string }

func (picture) Width() int       { return pictureWidth }
func (b box) Height() int        { return len(b.Lines)*lineHeight + 2*boxPadding }
func (b box) Middle() int        { return b.X + b.Width/2 }
func (b box) Baseline(n int) int { return b.Y + boxPadding + (n+1)*lineHeight - 4 }

func newBox(column int, tone string, lines ...string) box {
	const pixelsPerLetter = 7
	b := box{X: pictureColumns[column].x, Width: pictureColumns[column].width, Tone: tone}
	for _, line := range lines {
		b.Lines = append(b.Lines, shortened(line, b.Width/pixelsPerLetter-2))
	}
	return b
}

func (p *picture) join(from, to box) {
	x, y := from.X+from.Width, from.Y+from.Height()/2
	toY := to.Y + to.Height()/2
	middle := (x + to.X) / 2
	p.Wires = append(p.Wires, wire{fmt.Sprintf("M%d %dC%d %[2]d %[3]d %[5]d %[4]d %[5]d", x, y, middle, to.X, toY), to.Tone})
}

// pictureOf returns nil for a warning that no base station's link shows. room is how many more may be listed.
func pictureOf(w *report.Warning, gaps []*mast.Gap, room *int) *picture {
	if w.Trace == nil {
		return nil
	}
	p := new(picture)
	cbc, mme := cbcBox(w), mmeBox(w, gaps)
	var stations, cells []box
	for _, g := range groupsOf(w.Trace) {
		own := stationsBox(g)
		own.Y = p.Height + 2
		p.Height += own.Height() + boxGap
		stations = append(stations, own)
		cells = append(cells, cellsBox(g, own))
		p.list(g, room)
	}
	p.Height = max(p.Height, cbc.Height()+boxGap, mme.Height()+boxGap)
	cbc.Y = (p.Height - cbc.Height() - boxGap + 4) / 2
	mme.Y = (p.Height - mme.Height() - boxGap + 4) / 2
	p.join(cbc, mme)
	for i := range stations {
		p.join(mme, stations[i])
		p.join(stations[i], cells[i])
	}
	p.Boxes = slices.Concat([]box{cbc, mme}, stations, cells)
	return p
}

func cbcBox(w *report.Warning) box {
	if len(w.Deliveries) == 0 {
		return newBox(0, "doubt", "CBC", "not in the input")
	}
	first := w.Deliveries[0]
	return newBox(0, "", "CBC", first.From.Node.String(), fmt.Sprint("PDU ", first.Request.Index))
}

func mmeBox(w *report.Warning, gaps []*mast.Gap) box {
	var lines []string
	for _, c := range w.Trace.Cores {
		lines = append(lines, coreName(c))
	}
	if len(lines) == 0 {
		lines = []string{PartyName(w.Deliveries[0].To)}
	}
	lines = fewLines(lines, len(lines))
	tone := ""
	var faults []string
	for _, g := range gaps {
		if words := fmt.Sprintf("✗ %s: %s", gapVerb(g), g.Field); g.Name == w.Name && g.Sure && !slices.Contains(faults, words) {
			tone = "bad"
			faults = append(faults, words)
		}
	}
	return newBox(1, tone, append(lines, faults...)...)
}

// fewLines returns the first of n lines, and a count of the rest.
func fewLines(lines []string, n int) []string {
	if n <= linesInBox {
		return lines
	}
	return append(lines[:linesInBox-1], fmt.Sprintf("and %d more", n-linesInBox+1))
}

// look gives an outcome a sign too, so that it shows without colour.
func look(outcome warning.Outcome) (tone, sign string) {
	switch outcome {
	case warning.HasFailed, warning.WasSilent:
		return "bad", "✗ "
	case warning.WasNotAsked, warning.HasPartly:
		return "doubt", "? "
	case warning.HasConfirmed:
		return "fine", "✓ "
	default:
		return "", ""
	}
}

func (g outcomeGroup) title() string {
	return phrase.Count(len(g.stations), "base station") + ": " + outcomeWords[g.outcome]
}

func stationsBox(g outcomeGroup) box {
	tone, sign := look(g.outcome)
	var names []string
	for _, r := range g.stations[:min(len(g.stations), linesInBox)] {
		names = append(names, r.Station.Brief())
	}
	return newBox(2, tone, slices.Insert(fewLines(names, len(g.stations)), 0, sign+g.title())...)
}

func cellsBox(g outcomeGroup, beside box) box {
	lines := []string{phrase.Count(g.cells, "cell")}
	switch {
	case g.outcome == warning.WasSilent:
		lines = []string{"not known"}
	case g.cells == 0:
		lines = []string{"no cell"}
	case g.slowest > 0:
		lines = append(lines, fmt.Sprintf("within %.4g ms", milliseconds(g.slowest)))
	}
	b := newBox(3, beside.Tone, lines...)
	b.Y = beside.Y + (beside.Height()-b.Height())/2
	return b
}

func (p *picture) list(g outcomeGroup, room *int) {
	const longest = 160
	var text strings.Builder
	n := min(len(g.stations), *room)
	if g.outcome == warning.HasConfirmed {
		n = min(n, max(*room-mostStationsListed/5, 0)) // the rest is kept for the faults of further warnings
	}
	*room -= n
	for _, r := range g.stations[:n] {
		text.WriteString(Escape(shortened(stationWords(r), longest)) + "\n")
	}
	if more := len(g.stations) - n; more > 0 {
		fmt.Fprintf(&text, "and %d more, which --format json lists\n", more)
	}
	p.Lists = append(p.Lists, stationList{g.title(), text.String()})
}

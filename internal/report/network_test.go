package report_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// network is a CBC, a pool of MMEs and their eNodeBs, which knows what is on the air and whether anything has gone wrong.
type network struct {
	*tape
	draw    *rapid.T
	mmes    int
	areas   []uint16 // of each eNodeB, from 1
	onAir   map[cbs.SerialNumber]map[int]bool
	sent    map[cbs.SerialNumber][]option
	isRough bool // it may have faults
	faults  int
}

func (n *network) errs() bool {
	hasFault := n.isRough && rapid.IntRange(0, 9).Draw(n.draw, "fault") == 9
	if hasFault {
		n.faults++
	}
	return hasFault
}

// stationsOf returns the eNodeBs to which a request goes, and whether each has a cell in its areas.
func (n *network) stationsOf(m *request) map[int]bool {
	all := map[int]bool{}
	for i, area := range n.areas {
		if len(m.TAIs) > 0 && !slices.Contains(m.TAIs, tais(area)[0]) {
			continue
		}
		all[i+1] = m.Area == nil || len(m.Area.Cells) == 0 || slices.Contains(m.Area.Cells, cells(uint32((i+1)<<8 | 1))[0])
	}
	return all
}

func (n *network) drawAreas() option {
	some := rapid.SliceOfNDistinct(rapid.IntRange(1, len(n.areas)), 1, len(n.areas), rapid.ID).Draw(n.draw, "eNodeBs")
	var codes []uint32
	var areas []uint16
	for _, e := range some {
		codes = append(codes, uint32(e<<8|1))
		areas = append(areas, n.areas[e-1])
	}
	slices.Sort(areas)
	areas = slices.Compact(areas)
	inCellsVia := func(m *request) {
		inCells(codes...)(m)
		via(areas...)(m)
	}
	return rapid.SampledFrom([]option{func(*request) {}, via(areas...), inTAs(areas...), inCellsVia}).Draw(n.draw, "areas")
}

func (n *network) startNew() {
	number := cbs.SerialNumber(len(n.sent)+1) << 4
	options := []option{serial(number), n.drawAreas()}
	n.sent[number] = options
	n.onAir[number] = map[int]bool{}
	stations := n.stationsOf(n.request(options...))
	for mme := 1; mme <= n.mmes; mme++ {
		n.at(mme).start(options...)
		for _, e := range slices.Sorted(maps.Keys(stations)) {
			switch {
			case n.errs():
				n.ask(e, options...) // it is silent
			case !stations[e], !n.onAir[number][e] && n.errs():
				n.ask(e, options...).lists(e)
			case n.isRough && n.errs():
				n.pass(e, append(options[:2:2], func(m *request) { m.RepetitionPeriod = 61 })...)
				n.onAir[number][e] = true
			default:
				n.pass(e, options...)
				n.onAir[number][e] = true
			}
		}
	}
}

func (n *network) stopOne() {
	number := rapid.SampledFrom(slices.Sorted(maps.Keys(n.sent))).Draw(n.draw, "stop")
	options := n.sent[number]
	n.at(rapid.IntRange(1, n.mmes).Draw(n.draw, "MME")).stop(options...)
	for _, e := range slices.Sorted(maps.Keys(n.stationsOf(n.request(options...)))) {
		switch {
		case !n.onAir[number][e]:
			n.tellKill(e, false, options...).cancels(e)
		case !n.errs():
			n.killAt(e, options...)
			delete(n.onAir[number], e)
		}
	}
}

func (n *network) restartOne() {
	e := rapid.IntRange(1, len(n.areas)).Draw(n.draw, "restart")
	cell := uint32(e<<8 | 1)
	for mme := 1; mme <= n.mmes; mme++ {
		n.at(mme).restarts(e, n.areas[e-1], cell).echo(cell, n.areas[e-1])
	}
	for _, number := range slices.Sorted(maps.Keys(n.sent)) {
		if !n.onAir[number][e] {
			continue
		}
		reload := []option{serial(number), viaENB(uint32(e)), inCells(cell)}
		n.start(reload...)
		if n.errs() {
			delete(n.onAir[number], e)
		} else {
			n.pass(e, reload...)
		}
	}
}

func TestAReportAgreesWithANetwork(t *testing.T) {
	testkit.Property(t, "1500", func(draw *rapid.T) {
		n := &network{
			tape: lte(t), draw: draw, onAir: map[cbs.SerialNumber]map[int]bool{}, sent: map[cbs.SerialNumber][]option{},
			mmes:    rapid.IntRange(1, 2).Draw(draw, "MMEs"),
			areas:   rapid.SliceOfN(rapid.Uint16Range(1, 3), 1, 4).Draw(draw, "areas"),
			isRough: rapid.Bool().Draw(draw, "rough"),
		}
		if rapid.Bool().Draw(draw, "apart") {
			n.apart()
		}
		hasSetups := rapid.Bool().Draw(draw, "setups")
		for i := 0; hasSetups && i < n.mmes*len(n.areas); i++ {
			n.at(1+i/len(n.areas)).setUp(1+i%len(n.areas), n.areas[i%len(n.areas)])
		}
		n.startNew()
		hasRestarts := false
		for _, step := range rapid.SliceOfN(rapid.IntRange(0, 2), 0, 5).Draw(draw, "steps") {
			n.wait(2 * time.Minute)
			[]func(){n.startNew, n.stopOne, n.restartOne}[step]()
			hasRestarts = hasRestarts || step == 2
		}
		r := n.stillUp(1).report()
		// After a restart the CBC's own link may leave it open which cells had a warning.
		switch got := r.Conclusion(false); {
		case n.faults > 0 && got == report.OK, n.faults == 0 && got == report.Trouble, n.faults == 0 && !hasRestarts && got != report.OK:
			draw.Fatalf("with %d faults: %s", n.faults, n.told())
		}
		for _, w := range r.Warnings {
			if isOn := len(n.onAir[w.Serial]) > 0; (w.OnAir == warning.No && isOn) || (w.OnAir == warning.Yes && !isOn) {
				draw.Fatalf("%#x is on the air in %v: %s", uint16(w.Serial), n.onAir[w.Serial], n.told())
			}
		}
	})
}

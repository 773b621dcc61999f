package report_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/warning"
	"github.com/sabpcompat/sabpcompat/sabp"
)

// A stand-in knows its cells, and a report only what the PDUs show of them.

func someOf[T comparable](t *rapid.T, label string, all ...T) []T {
	return rapid.SliceOfNDistinct(rapid.SampledFrom(all), 1, len(all), rapid.ID).Draw(t, label)
}

func oneOf[T any](t *rapid.T, label string, all ...T) T { return rapid.SampledFrom(all).Draw(t, label) }

func randomOfRNC(t *rapid.T, tape *tape) message {
	serials := []cbs.SerialNumber{0x10, 0x11, 0x20}
	number, areas := oneOf(t, "serial", serials...), someOf[uint16](t, "areas", 1, 2, 3, 4, 5)
	switch oneOf(t, "request", "write", "write", "replace", "kill", "status", "reset") {
	case "kill":
		return &sabp.Kill{MessageID: cmas, OldSerial: number, Areas: sacs(areas...)}
	case "status":
		return &sabp.MessageStatusQuery{MessageID: cmas, OldSerial: number, Areas: sacs(areas...)}
	case "reset":
		return &sabp.Reset{Areas: sacs(areas...)}
	case "replace":
		m := tape.alert(number, areas...)
		m.OldSerial = new(oneOf(t, "old", serials...))
		return m
	}
	m := tape.alert(number, areas...)
	m.Broadcasts = oneOf[uint16](t, "count", 0, 1, 3)
	m.Paging = rapid.Bool().Draw(t, "paging")
	m.ContentVoid = m.Paging && rapid.Bool().Draw(t, "void")
	return m
}

func randomOfMME(t *rapid.T, tape *tape) message {
	m := tape.request(asking, serial(oneOf[cbs.SerialNumber](t, "serial", 0x10, 0x20)))
	areas := someOf[uint16](t, "areas", 1, 2, 3, 4, 5)
	switch oneOf(t, "where", "everywhere", "stations", "areas", "areas", "cells", "cells alone", "reload") {
	case "stations":
		via(areas...)(m)
	case "areas":
		inTAs(areas...)(m)
	case "cells":
		via(areas...)(m)
		inCells(uint32(areas[0])<<8 | 1)(m)
	case "cells alone":
		inCells(someOf[uint32](t, "cells", 0x101, 0x201, 0x301, 0x401, 0x501)...)(m)
	case "reload":
		viaENB(uint32(areas[0]))(m)
		inCells(uint32(areas[0])<<8 | 1)(m)
	}
	switch oneOf(t, "request", "start", "start", "start", "etws", "test", "stop", "stop", "stop all") {
	case "etws":
		quake(m)
	case "test":
		m.Test = true
	case "stop":
		return stopOf(m)
	case "stop all":
		stop := stopOf(m)
		stop.StopAll = true
		return stop
	}
	m.Broadcasts = oneOf[uint16](t, "count", 0, 1, 3)
	m.RepetitionPeriod = oneOf(t, "period", 60, 60, 60, 0)
	return m
}

func TestAReportEndsInTheStateOfTheStandIn(t *testing.T) {
	for version, random := range map[string]func(*rapid.T, *tape) message{"13.0.0": randomOfRNC, "sbcap:18.0.0": randomOfMME} {
		testkit.Property(t, "2000", func(r *rapid.T) {
			tape := newTape(t, version)
			area := func(code uint16) compose.Area { return compose.Area{PLMN: plmn, LAC: 1, Code: code} }
			setup := node.Setup{Version: tape.ran, Serves: []compose.Area{area(1), area(2), area(3)}, Fails: []compose.Area{area(4)}, Cause: 9}
			n, err := node.NewStandIn(setup)
			testkit.Check(t, err)
			// A restart shows which tracking area each cell is in. Without that, some fates cannot be told.
			isMapped := rapid.Bool().Draw(r, "mapped")
			if isMapped {
				restarts, err := n.Restart()
				testkit.Check(t, err)
				for _, restart := range restarts {
					tape.came(restart)
				}
			}
			for range rapid.IntRange(4, 12).Draw(r, "steps") {
				// No sum of these is a multiple of the period, where the two clocks could differ.
				tape.wait(oneOf(r, "wait", 2001*time.Millisecond+time.Second/8, 70*time.Second+time.Second/8))
				var replies [][]byte
				if rapid.IntRange(0, 9).Draw(r, "restart") == 9 {
					replies, err = n.Restart()
				} else {
					tape.down(random(r, tape))
					e := n.Receive(tape.items[len(tape.items)-1].Data, tape.now)
					replies, err = e.Replies, e.Err
				}
				testkit.Check(t, err)
				for _, reply := range replies {
					tape.came(reply)
				}
			}
			onAir := n.OnAir(tape.now)
			requireSameState(r, tape, onAir, n.OnAir(tape.now.Add(time.Minute)), isMapped)
		})
	}
}

// requireSameState is given what the stand-in has on the air at the end, and a period later.
func requireSameState(t *rapid.T, tape *tape, onAir, later map[warning.Name][]warning.Area, isMapped bool) {
	warnings := tape.report().Warnings
	isRepeated := slices.ContainsFunc(warnings, func(w *report.Warning) bool { return w.ID == etws && w.Legs[0].Sent > 1 })
	isQueried := slices.ContainsFunc(tape.items, func(item input.Item) bool {
		m, _ := sabp.Decode(tape.cbc, item.Data) // one of SBc-AP is no query
		_, isQuery := m.(*sabp.MessageStatusQuery)
		return isQuery
	})
	for _, w := range warnings {
		var running []warning.Area
		for _, share := range w.Deliveries[0].Shares(tape.now) {
			if share.Fate == warning.Running {
				running = append(running, share.Areas...)
			}
			// The stand-in keeps a warning for a period after its last broadcast, which a count shows to be over.
			if share.Fate == warning.RanOut && isQueried {
				isDone := func(a warning.Area) bool {
					return slices.Contains(share.Areas, a) && !slices.Contains(later[w.Name], a)
				}
				onAir[w.Name] = slices.DeleteFunc(onAir[w.Name], isDone)
			}
		}
		want := warning.No
		if len(onAir[w.Name]) > 0 {
			want = warning.Yes
		}
		slices.SortFunc(onAir[w.Name], warning.Area.Compare)
		slices.SortFunc(running, warning.Area.Compare)
		if w.Deliveries[0].IsRelayed() {
			running = onAir[w.Name] // its areas are as the requests have named them
		}
		// A cell that no indication lists may not exist, or its base station may be silent.
		isUnlisted := func(p warning.Problem) bool { return p.Kind == warning.NotConfirmed }
		if w.OnAir == warning.Unknown && slices.ContainsFunc(w.Problems, isUnlisted) && want == warning.No {
			continue
		}
		// Nor is it followed cell by cell where a request repeats one warning and replaces another.
		mayBeReplaced := func(s warning.Share) bool { return s.InDoubt && isRepeated }
		isInDoubt := !isMapped || slices.ContainsFunc(w.Deliveries[0].Shares(tape.now), mayBeReplaced)
		if w.OnAir == warning.Unknown && isInDoubt && w.Deliveries[0].IsRelayed() {
			continue
		}
		if w.OnAir != want || !slices.Equal(running, onAir[w.Name]) {
			t.Fatalf("%v is on the air in %v, and the report says %s: %+v", w.Name, onAir[w.Name], w.OnAir, w.Deliveries[0].Shares(tape.now))
		}
	}
}

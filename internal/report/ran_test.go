package report_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

func lte(t *testing.T) *tape {
	t.Helper()
	return newTape(t, "sbcap:18.0.0")
}

func TestHowFarAStartGets(t *testing.T) {
	one, both := inTAs(1), inCells(0x101, 0x201)
	requireLives(t, []life{
		{"all confirm", lte(t).start(one).pass(1, one).pass(2, one), "ok; yes all"},
		{"at other addresses", lte(t).apart().start(one).pass(1, one), "ok; yes all"},
		{"S1AP alone", lte(t).pass(1, one), "ok; yes all"},
		{"one lists nothing", lte(t).start(one).pass(1, one).ask(2, one).lists(2), "trouble; yes part not-taken"},
		{"all list nothing", lte(t).start(one).ask(1, one).lists(1), "trouble; no none not-taken"},
		{"one is silent", lte(t).start(one).pass(1, one).ask(2, one).later(), "trouble; yes part unanswered"},
		{"all are silent", lte(t).start(one).ask(1, one).later(), "trouble; unknown unknown not-confirmed? unanswered"},
		{"an error", lte(t).start(one).ask(1, one).objects(1), "trouble; no none failed"},
		{"an error about a phone", lte(t).start(one).ask(1, one).objects(1, ie(8, "ignore", "7")).lists(1, 0x101), "ok; yes all"},
		{"a cell is missing", lte(t).start(both).pass(1, both), "open; yes part not-confirmed?"},
		{"one has none of the cells", lte(t).start(both).pass(1, both).pass(2, both).ask(3, both).lists(3), "ok; yes all"},
		{"one has none of the areas", lte(t).setUp(2, 2).start(one, via(1, 2)).pass(1, one).ask(2, one).lists(2), "ok; yes all"},
		{"one may have none", lte(t).start(one, via(1, 2)).setUp(1, 1).pass(1, one).ask(2, one).lists(2), "open; yes part not-taken?"},
		{"a cell that was not named", lte(t).start(inCells(0x101)).ask(1, inCells(0x101)).lists(1, 0x101, 0x102), "trouble; yes all outside-area"},
		{"a tracking area has no base station", lte(t).setUp(1, 1).start(inTAs(1, 2)).pass(1, inTAs(1, 2)), "open; yes part not-confirmed?"},
		{"it fails at first", lte(t).start(one).ask(1, one).lists(1).later().start(one).pass(1, one), "trouble; yes all not-taken"},
		{"it runs its course", lte(t).start(times(1)).pass(1, times(1)).wait(time.Hour), "ok; no all"},
		{"nothing to broadcast", lte(t).pass(1, func(m *request) { m.RepetitionPeriod = 0 }), "trouble; no none no-period"},
		{
			"a cell that had the last one", lte(t).ask(1).lists(1, 0x101, 0x102).pass(1, serial(0x20)),
			"open; yes all; yes part not-confirmed?",
		},
		{"without the concurrent indicator", lte(t).pass(1).pass(1, quake), "trouble; no all wiped-out; yes all"},
	})
}

func TestWhoShouldHaveBeenAsked(t *testing.T) {
	one := inTAs(1)
	requireLives(t, []life{
		{"one in the area", lte(t).setUp(2, 1).start(one).pass(1, one).stillUp(2), "trouble; yes part not-asked"},
		{"one that may be gone", lte(t).setUp(2, 1).start(one).pass(1, one).later(), "open; yes part not-asked?"},
		{"one elsewhere", lte(t).setUp(2, 2).start(one).pass(1, one).stillUp(2), "ok; yes all"},
		{"one that comes later", lte(t).start(one).pass(1, one).later().setUp(2, 1).stillUp(2), "ok; yes all"},
		{"any, for all cells", lte(t).stillUp(2).start().pass(1).later(), "open; yes part not-asked?"},
		{"none at all", lte(t).stillUp(1).start(one).later(), "open; yes accepted not-passed-on?"},
		{"no S1AP of that MME", lte(t).at(2).start(inTAs(2)).at(1).start(one).pass(1, one), "ok; yes accepted"},
		{"without the CBC's link", lte(t).setUp(2, 1).pass(1, one), "open; yes part not-asked?"},
		{"an area, without the CBC's link", lte(t).pass(1, inCells(0x101, 0x201)), "open; yes part not-confirmed?"},
		{"one too many", lte(t).setUp(2, 2).start(via(1)).pass(1).pass(2), "trouble; yes all outside-area"},
		{"no CBC has asked", lte(t).start(one).pass(1, one).pass(1, serial(0x20)), "open; yes all; yes all unasked?"},
		{
			"for its second area", lte(t).setUp(2, 1, 2).start(one).pass(2, one).later().start(inTAs(2)).pass(1, inTAs(2)).stillUp(2),
			"trouble; yes part not-asked",
		},
		{"one of another MME", lte(t).at(2).setUp(2, 1).at(1).start(one).pass(1, one).later(), "open; yes part not-asked?"},
		{"one of another MME, elsewhere", lte(t).at(2).setUp(2, 2).at(1).start(one).pass(1, one).later(), "ok; yes all"},
		{"a stop, without the CBC's link", lte(t).setUp(2, 1).pass(1, one).pass(2, one).later().killAt(1, one).later(), "open; unknown all stop-not-passed-on?"},
		{"too long after", lte(t).start(one).wait(time.Hour).pass(1, one), "open; yes all not-passed-on? unasked?"},
	})
}

func TestHowFarAStopGets(t *testing.T) {
	one := inTAs(1)
	started := func() *tape { return lte(t).start(one).pass(1, one).pass(2, one).wait(2 * time.Minute) }
	stopAll := func(tape *tape) *tape {
		return tape.down(&sbcap.StopRequest{MessageID: cmas, Serial: 1, StopAll: true}).up(&sbcap.StopResponse{MessageID: cmas, Serial: 1})
	}
	requireLives(t, []life{
		{"to all", started().stop(one).killAt(1, one).killAt(2, one), "ok; no all"},
		{"to one", started().stop(one).killAt(1, one).stillUp(1), "trouble; yes all stop-not-passed-on"},
		{"to one so far", started().stop(one).killAt(1, one), "open; unknown all stop-not-passed-on?"},
		{"slowly", started().stop(one).killAt(1, one).later().killAt(2, one), "ok; no all"},
		{"for another area", started().stop(inTAs(2)).stillUp(1), "open; yes all stop-missed?"},
		{"one is silent", started().stop(one).killAt(1, one).tellKill(2, false, one).later(), "trouble; unknown all stop-unanswered"},
		{"one had nothing", started().stop(one).killAt(1, one).tellKill(2, false, one).cancels(2), "open; no all nothing-to-stop?"},
		{"of a warning that is not in the input", started().stop(serial(0x99)).stillUp(1), "ok; yes all"},
		{
			"of all", stopAll(started()).tellKill(1, true, serial(1)).cancels(1, 0x101).tellKill(2, true, serial(1)).cancels(2, 0x201),
			"ok; no all",
		},
		{
			"of all, as of one", stopAll(started()).tellKill(1, false, serial(1)).cancels(1).stillUp(1),
			"trouble; yes all stop-not-passed-on",
		},
		{"in a cell that it does not name", lte(t).pass(1).later().killAt(1, inCells(0x102)), "trouble; no all outside-area"},
		{"of a warning from before", lte(t).setUp(1, 1).stop(one).stillUp(1), "open"},
		{
			"before its start", lte(t).start().pass(1).at(2).start().at(1).stop().killAt(1).at(2).later().pass(1),
			"trouble; yes all overtaken",
		},
		{"after a later start", stopAll(lte(t)).start(one).pass(1, one).tellKill(1, true, serial(1)).cancels(1, 0x101), "trouble; no all overtaken"},
		{"between two starts", lte(t).start().pass(1).stop().killAt(1).start().pass(1).stillUp(1), "ok; yes all"},
		{"after no answer", lte(t).ask(1).later().killAt(1), "trouble; no unknown unanswered"},
	})
}

func TestAPoolsDuplicates(t *testing.T) {
	one := inTAs(1)
	twice := func(tape *tape) *tape { return tape.start(one).pass(1, one).at(2).start(one).pass(1, one).later() }
	fromElsewhere := lte(t).start(one).pass(1, one).at(2).start(one).ask(2, one).lists(2, 0x101).later()
	requireLives(t, []life{
		{"both confirm", twice(lte(t)), "ok; yes all"},
		{"at other addresses", twice(lte(t).apart()), "ok; yes all"},
		{"one stop is enough", twice(lte(t)).stop(one).killAt(1, one).at(1).stop(one).tellKill(1, false, one).cancels(1), "ok; no all"},
		{"one base station at two addresses", fromElsewhere.at(1).stop(one).killAt(1, one).stillUp(1), "ok; no all"},
		{"the second lists nothing", lte(t).start(one).pass(1, one).at(2).start(one).ask(1, one).lists(1), "open; yes all not-taken?"},
		{"the links of only one", lte(t).start(one).pass(1, one).at(2).start(one), "ok; yes all"},
		{
			"a restart is told to both",
			twice(lte(t)).restarts(1, 1, 0x101).start(one).pass(1, one).at(1).restarts(1, 1, 0x101), "ok; yes all",
		},
	})
}

func TestOutagesAtTheMast(t *testing.T) {
	requireLives(t, []life{
		{"not reloaded", lte(t).pass(1).later().restarts(1, 1, 0x101), "trouble; no all not-reloaded"},
		{"reloaded", lte(t).pass(1).later().restarts(1, 1, 0x101).pass(1), "ok; yes all"},
		{"a cell fails", lte(t).pass(1).later().fails(1, 0x101), "trouble; no all out-of-service"},
		{"a cell has failed", lte(t).fails(1, 0x102).pass(1), "trouble; yes part out-of-service"},
		{"a new cell in its area", lte(t).pass(1, inTAs(1)).later().restarts(2, 1, 0x201), "open; yes part not-reloaded?"},
		{"a new cell elsewhere", lte(t).pass(1, inTAs(1)).later().restarts(2, 2, 0x201), "ok; yes all"},
		{"a new cell that gets it", lte(t).pass(1, inTAs(1)).later().restarts(2, 1, 0x201).pass(2, inCells(0x201)), "ok; yes all"},
		{"set up anew", lte(t).pass(1).later().setUp(1, 1), "open; unknown all fate-unknown?"},
		{
			"the MME drops the reload", lte(t).start().pass(1).later().restarts(1, 1, 0x101).echo(0x101, 1).start(viaENB(1)).stillUp(1),
			"trouble; no all not-asked not-passed-on? not-reloaded",
		},
	})
}

func TestWhatAnMMEChanges(t *testing.T) {
	period := func(n, extended int) option {
		return func(m *request) { m.RepetitionPeriod, m.ExtendedPeriod = n, extended }
	}
	fence := func(m *request) { m.Coordinates = testkit.Hex(t, "3028b53640a4bf600063") }
	same := func(*request) {}
	for _, c := range []struct {
		got, sent option
		want      string
	}{
		{fence, same, "[geofence: circle 37.414627,-122.080936 1.546875 km -> absent]"},
		{period(4095, 7200), period(4095, 0), "[period: 7200 s -> 4095 s]"},
		{period(4096, 0), period(4095, 0), "[]"},
		{period(4095, 7200), period(1, 7200), "[]"},
		{times(5), times(4), "[count: 5 -> 4]"},
		{same, func(m *request) { m.Concurrent = false }, "[concurrent indicator: set -> absent]"},
		{same, func(m *request) { testkit.Check(t, m.SetText("Flood", "")) }, `[text: "Flood warning" -> "Flood"]`},
		{inTAs(1), same, "[area: 001-01-1 -> no list, which means all cells]"},
		{inTAs(1, 2), inTAs(2, 1), "[]"},
		{inTAs(1, 2), inTAs(1), "[area: 001-01-2, 001-01-1 -> 001-01-1]"},
		{inTAs(1), inTAs(1, 3), "[area: 001-01-1 -> 001-01-3, 001-01-1]"},
		{func(m *request) { m.Test = true }, same, "[test flag: set -> a request to broadcast]"},
	} {
		r := lte(t).start(c.got).pass(1, c.sent).report()
		var found []string
		for _, g := range r.Gaps {
			found = append(found, fmt.Sprintf("%s: %s -> %s", g.Field, g.Got, g.Sent))
		}
		if got := fmt.Sprint(found); got != c.want || (got != "[]" && r.Conclusion(false) != "trouble") {
			t.Errorf("got %s and %s, want %s", got, r.Conclusion(false), c.want)
		}
	}
}

func TestAnMMEMayGiveEachItsOwnAreas(t *testing.T) {
	both := inTAs(1, 2)
	requireLives(t, []life{
		{"cells", lte(t).start(inCells(0x101, 0x201)).pass(1, inCells(0x101)).pass(2, inCells(0x201)), "ok; yes all"},
		{"its own", lte(t).setUp(1, 1).setUp(2, 2).start(both).pass(1, inTAs(1)).pass(2, inTAs(2)), "ok; yes all"},
		{"perhaps its own", lte(t).start(both).pass(1, inTAs(1)).pass(2, inTAs(2)), "open; yes all changed-on-the-way?"},
		{"too few", lte(t).setUp(1, 1, 2).setUp(2, 2).start(both).pass(1, inTAs(1)).pass(2, inTAs(2)), "trouble; yes all changed-on-the-way"},
	})
}

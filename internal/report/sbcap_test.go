package report_test

import (
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

var plmn = cbs.PLMN{0, 0xf1, 0x10}

const (
	cmas cbs.MessageID = 4371
	etws cbs.MessageID = 4352
)

func tais(codes ...uint16) (all []sbcap.TAI) {
	for _, code := range codes {
		all = append(all, sbcap.TAI{PLMN: plmn, TAC: code})
	}
	return all
}

// cells returns some that are written as their eNodeB's number, and then two hex digits.
func cells(codes ...uint32) (all []sbcap.Cell) {
	for _, code := range codes {
		all = append(all, sbcap.Cell{PLMN: plmn, ID: code})
	}
	return all
}

func enb(id uint32) sbcap.ENB { return sbcap.ENB{PLMN: plmn, ID: id} }

type (
	request = sbcap.WriteReplaceRequest
	option  func(*request)
)

func via(codes ...uint16) option { return func(m *request) { m.TAIs = tais(codes...) } }
func viaENB(id uint32) option    { return func(m *request) { m.ENB = new(enb(id)) } }
func times(n uint16) option      { return func(m *request) { m.Broadcasts = n } }
func serial(n cbs.SerialNumber) option {
	return func(m *request) { m.Serial = n }
}

func inCells(codes ...uint32) option {
	return func(m *request) { m.Area = &sbcap.WarningArea{Cells: cells(codes...)} }
}

func inTAs(codes ...uint16) option {
	return func(m *request) {
		m.TAIs = tais(codes...)
		m.Area = &sbcap.WarningArea{TAIs: tais(codes...)}
	}
}

func inEmergency(areas ...sbcap.EmergencyArea) option {
	return func(m *request) { m.Area = &sbcap.WarningArea{EmergencyAreas: areas} }
}

func asking(m *request) { m.SendIndication = true }

func quake(m *request) {
	m.MessageID = etws
	m.Concurrent = false
	m.Broadcasts = 100
	m.Type = new(cbs.WarningType(0x0180))
}

func (t *tape) request(options ...option) *request {
	m := &request{MessageID: cmas, Serial: 0x10, RepetitionPeriod: 60, Concurrent: true}
	testkit.Check(t, m.SetText("Flood warning", ""))
	for _, set := range options {
		set(m)
	}
	return m
}

// start sends a request, which the MME accepts.
func (t *tape) start(options ...option) *tape {
	m := t.request(options...)
	return t.down(m).up(&sbcap.WriteReplaceResponse{MessageID: m.MessageID, Serial: m.Serial})
}

func stopOf(m *request) *sbcap.StopRequest {
	return &sbcap.StopRequest{
		MessageID: m.MessageID, Serial: m.Serial, TAIs: m.TAIs, Area: m.Area, SendIndication: m.SendIndication,
		TAIs5GS: m.TAIs5GS, Area5GS: m.Area5GS, NR: m.NR,
	}
}

func (t *tape) stop(options ...option) *tape {
	m := t.request(options...)
	return t.down(stopOf(m)).up(&sbcap.StopResponse{MessageID: m.MessageID, Serial: m.Serial})
}

func (t *tape) restart(cell uint32, areas ...uint16) *tape {
	return t.wait(time.Minute).echo(cell, areas...)
}

func (t *tape) echo(cell uint32, areas ...uint16) *tape {
	return t.up(&sbcap.RestartIndication{Cells: cells(cell), ENB: enb(cell >> 8), TAIs: tais(areas...)})
}

type coverage = sbcap.Coverage[sbcap.TAI, sbcap.Cell, sbcap.Cell]

func (t *tape) scheduled(list *coverage, empty ...sbcap.ENB) *tape {
	return t.up(&sbcap.WriteReplaceIndication{MessageID: cmas, Serial: 0x10, Scheduled: list, Empty: empty})
}

func under(area uint16, codes ...uint32) *coverage {
	return &coverage{TAIs: []sbcap.Group[sbcap.TAI, sbcap.Cell]{{Area: tais(area)[0], Cells: cells(codes...)}}}
}

func (t *tape) cancelled(cell uint32, broadcasts uint16, empty ...sbcap.ENB) *tape {
	type count = sbcap.Count[sbcap.Cell]
	list := &sbcap.Coverage[sbcap.TAI, count, count]{Cells: []count{{Cell: cells(cell)[0], Broadcasts: broadcasts}}}
	return t.up(&sbcap.StopIndication{MessageID: cmas, Serial: 0x10, Cancelled: list, Empty: empty})
}

func list(codes ...uint32) *coverage { return &coverage{Cells: cells(codes...)} }

// underEmergency lists cells under emergency area 7.
func underEmergency(codes ...uint32) *coverage {
	return &coverage{EmergencyAreas: []sbcap.Group[sbcap.EmergencyArea, sbcap.Cell]{{Area: 7, Cells: cells(codes...)}}}
}

func upTo(n uint16) (codes []uint16) {
	for code := range n {
		codes = append(codes, code+1)
	}
	return codes
}

func TestWhereAStopApplies(t *testing.T) {
	mme := func() *tape { return newTape(t, "sbcap:18.0.0") }
	both := inCells(0x101, 0x201)
	of5GS := func(m *request) { m.TAIs5GS = []sbcap.TAI5GS{{PLMN: plmn, TAC: 1}} }
	all := &sbcap.StopRequest{MessageID: 1, StopAll: true}
	requireLives(t, []life{
		{"one area after the other", mme().start(inTAs(1, 2)).stop(inTAs(1)).stop(inTAs(2)), "ok; no accepted"},
		{"one of two areas", mme().start(inTAs(1, 2)).stop(inTAs(1)), "ok; yes accepted"},
		{"one cell of an area", mme().start(inTAs(1)).stop(via(1), inCells(0x101)), "ok; yes accepted"},
		{"the same base stations", mme().start(via(1), inCells(0x101)).stop(via(1)), "ok; no accepted"},
		{"an area that may have the cell", mme().start(inCells(0x101)).stop(inTAs(1)), "open; unknown accepted fate-unknown?"},
		{
			"an area that is known to have it", mme().start(serial(0x20), inTAs(1)).start(inCells(0x101)).
				up(&sbcap.WriteReplaceIndication{MessageID: cmas, Serial: 0x20, Scheduled: under(1, 0x101)}).stop(inTAs(1)),
			"ok; yes all; no accepted",
		},
		{"only the area, of whole base stations", mme().start(via(1)).stop(inTAs(1)), "open; unknown accepted fate-unknown?"},
		{"an emergency area", mme().start(inTAs(1)).stop(inEmergency(1)), "open; unknown accepted fate-unknown?"},
		{"the same number in 5GS", mme().start(of5GS).stop(via(1)), "open; yes accepted stop-missed?"},
		{"another update", mme().start(inTAs(1)).stop(inTAs(1), serial(0x11)), "ok; yes accepted"},
		{"all warnings", mme().start(inTAs(1)).start(serial(0x20)).down(all).up(&sbcap.StopResponse{MessageID: 1}), "ok; no accepted; no accepted"},
		{"no answer", mme().start().down(stopOf(mme().request())), "trouble; unknown accepted stop-unanswered"},
		{
			"an unknown area", mme().start(inTAs(1, 2)).down(stopOf(mme().request(inTAs(1, 2)))).
				up(&sbcap.StopResponse{MessageID: cmas, Serial: 0x10, UnknownTAIs: tais(2)}),
			"trouble; yes accepted stop-failed",
		},
		{"through another MME of the pool", mme().start(inTAs(1)).at(2).stop(inTAs(1)), "ok; no accepted"},
		{"at only one of two MMEs", mme().start().at(2).start().stop(), "open; unknown accepted fate-unknown?"},
		{"at both", mme().start().at(2).start().stop().at(1).stop(), "ok; no accepted"},
		{"a long list", mme().start(inTAs(upTo(40)...)).stop(inTAs(upTo(40)...)), "ok; no accepted"},
		{"all but one of a long list", mme().start(inTAs(upTo(40)...)).stop(inTAs(upTo(39)...)), "ok; yes accepted"},
		{"each cell through its own area", mme().start(via(1, 2), both).stop(via(1), inCells(0x101)).stop(via(2), inCells(0x201)), "ok; no accepted"},
		{"all cells through one area", mme().start(via(1, 2), both).stop(via(1), both), "open; unknown accepted fate-unknown?"},
		{"fewer base stations", mme().start(via(1, 2), inEmergency(7)).stop(via(1), inEmergency(7)), "open; unknown accepted fate-unknown?"},
		{
			"those of the first request only", mme().start(via(1), inEmergency(7)).start(via(2), inEmergency(7)).stop(via(1), inEmergency(7)),
			"open; unknown accepted fate-unknown?",
		},
		{
			"each by itself", mme().start(via(1), inEmergency(7)).start(via(2), inEmergency(7)).
				stop(via(1), inEmergency(7)).stop(via(2), inEmergency(7)),
			"ok; no accepted",
		},
		{
			"those of both requests", mme().start(via(1), inEmergency(7)).start(via(2), inEmergency(7)).stop(via(1, 2), inEmergency(7)),
			"ok; no accepted",
		},
		{
			"a base station that was given two areas", mme().start(viaENB(1), inEmergency(7)).start(viaENB(1), inEmergency(8)).stop(inEmergency(7)),
			"open; unknown accepted fate-unknown?",
		},
		{"started again", mme().start(inTAs(1)).stop(inTAs(1)).start(inTAs(1)), "ok; yes accepted"},
	})
}

func TestWhatAStartDoes(t *testing.T) {
	mme := func() *tape { return newTape(t, "sbcap:18.0.0") }
	alone := func(m *request) { m.Concurrent = false }
	nrCell := func(m *request) { m.Area5GS = &sbcap.WarningArea5GS{NRCells: []sbcap.NRCell{{PLMN: plmn, ID: 1}}} }
	requireLives(t, []life{
		{"beside another", mme().start().start(serial(0x20)), "ok; yes accepted; yes accepted"},
		{"an update", mme().start().start(serial(0x11), alone, times(9)), "ok; no accepted; yes accepted"},
		{"ETWS over CMAS", mme().start(inTAs(1)).start(quake, inTAs(1)), "trouble; no accepted wiped-out; yes accepted"},
		{"in one of its cells", mme().start(inTAs(1)).start(quake, via(1), inCells(0x101)), "trouble; yes accepted wiped-out; yes accepted"},
		{"in a cell that may be one", mme().start(inTAs(1)).start(quake, inCells(0x101)), "open; yes accepted wiped-out?; yes accepted"},
		{"in another area", mme().start(inTAs(1)).start(quake, via(2), inCells(0x201)), "ok; yes accepted; yes accepted"},
		{"when it is over", mme().start(times(1)).wait(time.Hour).start(quake), "ok; no accepted; yes accepted"},
		{"ETWS that is repeated", mme().start(quake).start().start(quake), "ok; yes accepted; yes accepted"},
		{
			"ETWS that is refused", mme().start().down(mme().request(quake)).
				up(&sbcap.WriteReplaceResponse{MessageID: etws, Serial: 0x10, Cause: sbcap.MMECapacityExceeded}),
			"trouble; yes accepted; no none failed",
		},
		{
			"ETWS that lists the same cell", mme().start(asking, via(1)).scheduled(list(0x101)).start(quake, asking, via(2)).
				up(&sbcap.WriteReplaceIndication{MessageID: etws, Serial: 0x10, Scheduled: list(0x101)}),
			"trouble; no all wiped-out; yes all",
		},
		{
			"ETWS that lists another", mme().start(asking, via(1)).scheduled(list(0x101)).start(quake, asking, via(2)).
				up(&sbcap.WriteReplaceIndication{MessageID: etws, Serial: 0x10, Scheduled: list(0x201)}),
			"ok; yes all; yes all",
		},
		{
			"ETWS that settles a doubt", mme().start(inCells(0x101)).start(quake, asking, via(1)).
				up(&sbcap.WriteReplaceIndication{MessageID: etws, Serial: 0x10, Scheduled: list(0x101)}),
			"trouble; no accepted wiped-out; yes all",
		},
		{"a repetition starts nothing", mme().start(times(2)).wait(time.Minute).start(times(9)).wait(time.Minute), "ok; no accepted"},
		{"nor in one of all cells", mme().start(times(2)).start(inCells(0x101)).wait(time.Hour), "ok; no accepted"},
		{
			"one MME of a pool refuses", mme().start(inTAs(1)).at(2).down(mme().request(inTAs(1))).
				up(&sbcap.WriteReplaceResponse{MessageID: cmas, Serial: 0x10, Cause: sbcap.MMECapacityExceeded}),
			"trouble; yes accepted failed",
		},
		{"ETWS is repeated, with a further cell", mme().start(quake, inCells(0x101)).start(inCells(0x101)).start(quake, inCells(0x101, 0x201)), "ok; yes accepted; yes accepted"},
		{"ETWS is repeated in a wider area", mme().start(quake, inCells(0x101)).start(inCells(0x101)).start(quake), "open; yes accepted; unknown accepted fate-unknown? wiped-out?"},
		{
			"an extended period", mme().start(times(1), func(m *request) { m.ExtendedPeriod = 7200 }).wait(time.Hour), "ok; yes accepted",
		},
		{"paging alone", mme().start(quake, times(0), func(m *request) { m.Content, m.Scheme = nil, nil }), "ok; yes accepted"},
		{"nothing at all", mme().start(func(m *request) { m.Content, m.Scheme = nil, nil }), "trouble; no none no-content"},
		{"NR without its selector", mme().start(nrCell), "trouble; no none no-cell"},
		{"a cell of another base station", mme().start(viaENB(2), inCells(0x101)), "trouble; no none no-cell"},
		{"an area that is not sent to", mme().start(inTAs(2), via(1)), "open; unknown accepted not-confirmed?"},
		{"data", mme().start(func(m *request) { m.Scheme = new(cbs.Scheme(0x44)) }), "open; yes accepted not-text?"},
		{
			"another text on the next day", mme().start(times(1)).wait(25 * time.Hour).start(func(m *request) { _ = m.SetText("Other", "") }),
			"ok; yes accepted",
		},
	})
}

func TestWhatIndicationsShow(t *testing.T) {
	mme := func() *tape { return newTape(t, "sbcap:18.0.0") }
	requireLives(t, []life{
		{"they add up", mme().start(asking, inTAs(1, 2)).scheduled(under(1, 0x101)).scheduled(under(2, 0x201)), "ok; yes all"},
		{"an area is missing", mme().start(asking, inTAs(1, 2)).scheduled(under(1, 0x101)), "open; yes part not-confirmed?"},
		{"none comes", mme().start(asking, inTAs(1)), "open; yes accepted no-indication?"},
		{"a base station fails", mme().start(asking, inTAs(1)).scheduled(under(1, 0x101), enb(2)), "trouble; yes part not-taken"},
		{"one that has none of the cells", mme().start(asking, via(1), inCells(0x101)).scheduled(list(0x101), enb(2)), "ok; yes all"},
		{"one that has", mme().start(asking, inCells(0x101, 0x201)).scheduled(list(0x101), enb(2)), "trouble; yes part not-taken"},
		{"with no list at all", mme().start(asking, inTAs(1)).scheduled(nil), "trouble; no none not-taken"},
		{"cells, and then their areas", mme().start(asking, inTAs(1, 2)).scheduled(list(0x101, 0x201)).stop(inTAs(1)).stop(inTAs(2)), "ok; no all"},
		{"the only cell stops", mme().start(asking, inTAs(1)).scheduled(under(1, 0x101)).stop(inCells(0x101)), "ok; no all"},
		{"after the stop", mme().start(asking, inTAs(1)).stop(inTAs(1)).scheduled(under(1, 0x101)), "ok; no all"},
		{"a count", mme().start(inTAs(1)).wait(time.Hour).stop(inTAs(1)).cancelled(0x101, 60), "ok; no all"},
		{"a count of 0", mme().start(inTAs(1)).wait(time.Hour).stop(inTAs(1)).cancelled(0x101, 0), "open; no unknown never-broadcast?"},
		{"nothing to stop", mme().start(inTAs(1)).stop(inTAs(1)).cancelled(0x101, 1, enb(2)), "open; no part nothing-to-stop?"},
		{"too few cells for the areas", mme().start(asking, inTAs(1, 2)).scheduled(list(0x101)).scheduled(list(0x101)), "open; yes part not-confirmed?"},
		{
			"before the answer", mme().down(mme().request(asking, inTAs(1))).scheduled(under(1, 0x101)).
				up(&sbcap.WriteReplaceResponse{MessageID: cmas, Serial: 0x10}),
			"ok; yes all",
		},
		{
			"each MME of a pool lists a part", mme().start(asking, inTAs(1, 2)).at(2).start(asking, inTAs(1, 2)).
				scheduled(under(2, 0x201)).at(1).scheduled(under(1, 0x101)),
			"ok; yes all",
		},
		{
			"further base stations get it", mme().start(asking, via(1), inEmergency(7)).scheduled(underEmergency(0x101)).
				start(asking, via(2), inEmergency(7)),
			"open; yes part not-confirmed?",
		},
		{"one that may lie outside", mme().start(asking, via(1), inEmergency(7)).scheduled(underEmergency(0x101), enb(2)), "open; yes part not-taken?"},
		{"an area that was stopped has it again", mme().start().stop(inTAs(3)).start(asking).scheduled(under(3, 0x301)), "ok; yes all"},
		{
			"an emergency area through two MMEs", mme().start(asking, via(1), inEmergency(7)).at(2).start(asking, via(2), inEmergency(7)).
				at(1).scheduled(underEmergency(0x101)),
			"open; yes accepted no-indication?",
		},
		{
			"a base station takes it from the other MME", mme().start(asking, inTAs(1)).scheduled(under(1, 0x101), enb(2)).
				at(2).start(asking, inTAs(1)).scheduled(under(1, 0x101, 0x201)),
			"trouble; yes all not-taken",
		},
		{
			"an update does not reach a cell", mme().start(asking, inTAs(1)).scheduled(under(1, 0x101, 0x201)).
				start(asking, inTAs(1), serial(0x11), times(9), func(m *request) { m.Concurrent = false }).
				up(&sbcap.WriteReplaceIndication{MessageID: cmas, Serial: 0x11, Scheduled: under(1, 0x101)}),
			"open; unknown all fate-unknown?; yes all",
		},
		{"of a warning from before", mme().stop().scheduled(nil, enb(1)), "open"},
	})
}

func TestWhatTheIndicationOfAStopShows(t *testing.T) {
	in := func(codes ...uint32) *tape {
		return newTape(t, "sbcap:18.0.0").start(asking, inTAs(1)).scheduled(under(1, codes...)).wait(time.Hour)
	}
	mme := func() *tape { return newTape(t, "sbcap:18.0.0") }
	stopAll := func(t *tape) *tape {
		return t.down(&sbcap.StopRequest{MessageID: cmas, Serial: 0x10, StopAll: true, SendIndication: true}).
			up(&sbcap.StopResponse{MessageID: cmas, Serial: 0x10})
	}
	type count = sbcap.Count[sbcap.Cell]
	ofFirst := &sbcap.StopIndication{MessageID: cmas, Serial: 0x10, Cancelled: &sbcap.Coverage[sbcap.TAI, count, count]{
		TAIs: []sbcap.Group[sbcap.TAI, count]{{Area: tais(1)[0], Cells: []count{{Cell: cells(0x101)[0], Broadcasts: 1}}}},
	}}
	empty := &sbcap.StopIndication{MessageID: cmas, Serial: 0x10, Empty: []sbcap.ENB{enb(1)}}
	requireLives(t, []life{
		{"of all warnings", stopAll(in(0x101)).cancelled(0x101, 0), "ok; no all"},
		{"of all, and none comes", stopAll(in(0x101)), "open; no all no-indication?"},
		{"of all, and a base station is silent", stopAll(in(0x101, 0x201)).cancelled(0x101, 0), "open; unknown all fate-unknown?"},
		{
			"of all, under the name of one", stopAll(mme().start(inTAs(1)).stop(inTAs(1)).start(serial(0x20), inTAs(2))).cancelled(0x201, 0, enb(1)),
			"ok; no accepted; no accepted",
		},
		{"of all, twice", stopAll(stopAll(in(0x101))).cancelled(0x101, 0), "ok; no all"},
		{"of a stop that is not in the input", in(0x101).cancelled(0x101, 60), "open; unknown all fate-unknown?"},
		{"a count of 0 at once", mme().start(inTAs(1)).stop(asking, inTAs(1)).cancelled(0x101, 0), "open; no unknown not-confirmed?"},
		{"the area", mme().start(inTAs(1)).stop(asking, inTAs(1)).up(ofFirst), "ok; no all"},
		{"one of two areas", mme().start(inTAs(1, 2)).stop(asking, inTAs(1, 2)).up(ofFirst), "open; no accepted no-indication?"},
		{"empty after the last broadcast", mme().start(inTAs(1), times(3)).wait(130*time.Second).stop(asking, inTAs(1)).up(empty), "ok; no accepted"},
		{"empty after a restart", in(0x101).restart(0x101, 1).stop(asking, inTAs(1)).up(empty), "ok; no all"},
		{"every cell", in(0x101).stop(asking, inTAs(1)).cancelled(0x101, 60), "ok; no all"},
		{"none comes", in(0x101).stop(asking, inTAs(1)), "open; no all no-indication?"},
		{"a cell had nothing to stop", in(0x101, 0x102).stop(asking, inTAs(1)).cancelled(0x101, 60), "ok; no all"},
		{"a base station is silent", in(0x101, 0x201).stop(asking, inTAs(1)).cancelled(0x101, 60), "open; unknown all fate-unknown?"},
		{"it answers through another MME", in(0x101, 0x201).stop(asking, inTAs(1)).cancelled(0x101, 60).at(2).cancelled(0x201, 60), "ok; no all"},
		{"the answer is lost", in(0x101).down(stopOf(in(0x101).request(asking, inTAs(1)))).cancelled(0x101, 60), "trouble; no all stop-unanswered"},
		{"a count of 0 may be none", in(0x101).stop(asking, inTAs(1)).cancelled(0x101, 0), "open; no all never-broadcast?"},
		{"it comes after a new start", in(0x101).stop(inTAs(1)).start(inTAs(1)).cancelled(0x101, 60), "ok; yes all"},
		{"a stop of one cell leaves others empty", in(0x101, 0x201).stop(asking, via(1), inCells(0x101)).cancelled(0x101, 60, enb(2)), "ok; yes all"},
	})
}

func TestRestartsOfCells(t *testing.T) {
	mme := func() *tape { return newTape(t, "sbcap:18.0.0") }
	reload := []option{viaENB(1), inCells(0x101)}
	twoAreas := &sbcap.RestartIndication{Cells: cells(0x101, 0x102), ENB: enb(1), TAIs: tais(1, 2)}
	ofNR := &sbcap.RestartIndication{
		Cells: make([]sbcap.Cell, 1), TAIs: make([]sbcap.TAI, 1), NRCells: []sbcap.NRCell{{PLMN: plmn, ID: 1}},
	}
	inSeven := &sbcap.RestartIndication{Cells: cells(0x201), ENB: enb(2), TAIs: tais(2), EmergencyAreas: []sbcap.EmergencyArea{7}}
	requireLives(t, []life{
		{"in its area", mme().start(inTAs(1)).restart(0x101, 1), "trouble; yes accepted not-reloaded"},
		{"in one of two", mme().start(inTAs(1)).restart(0x101, 1, 2), "trouble; yes accepted not-reloaded"},
		{"of which some are reloaded", mme().start(inTAs(1)).up(twoAreas).start(reload...), "open; yes accepted not-reloaded?"},
		{"the ones that had it", mme().start(asking, inTAs(1)).scheduled(under(1, 0x101)).up(twoAreas).start(reload...), "ok; yes all"},
		{"one of its two areas is reloaded", mme().start(inTAs(1, 2)).up(twoAreas).start(inTAs(1), viaENB(1)), "open; yes accepted not-reloaded?"},
		{"and then the other", mme().start(inTAs(1, 2)).up(twoAreas).start(inTAs(1), viaENB(1)).start(inTAs(2), viaENB(1)), "ok; yes accepted"},
		{
			"twice, with a cell that never had it", mme().start(asking, inTAs(1)).scheduled(under(1, 0x101)).
				up(twoAreas).start(asking, inTAs(1), viaENB(1)).scheduled(under(1, 0x101)).wait(time.Minute).
				up(twoAreas).start(asking, inTAs(1), viaENB(1)).scheduled(under(1, 0x101)),
			"ok; yes all",
		},
		{
			"the other MME has listed it", mme().start(asking, inTAs(1)).scheduled(under(1, 0x101)).
				at(2).start(asking, inTAs(1)).scheduled(under(1, 0x201)).up(twoAreas).start(reload...),
			"ok; yes all",
		},
		{"of NR, with zeros for the rest", mme().start().up(ofNR), "ok; yes accepted"},
		{"in its emergency area", mme().start(inEmergency(7)).up(inSeven), "trouble; yes accepted not-reloaded"},
		{"outside its tracking areas", mme().start(via(1), inEmergency(7)).up(inSeven), "open; yes accepted not-reloaded?"},
		{"of an MME that was not given it", mme().start().at(2).restart(0x101, 1), "open; yes accepted not-reloaded?"},
		{"reloaded through another area", mme().start(inTAs(1)).restart(0x101, 1).start(via(2), inCells(0x101)), "open; yes accepted not-confirmed?"},
		{
			"the reload is not indicated", mme().start(asking, inTAs(1)).scheduled(under(1, 0x101)).restart(0x101, 1).start(append(reload, asking)...),
			"open; yes all no-indication?",
		},
		{"in another", mme().start(inTAs(1)).restart(0x201, 2), "ok; yes accepted"},
		{"anywhere", mme().start().restart(0x201, 2), "trouble; yes accepted not-reloaded"},
		{"where it was stopped", mme().start().stop(inTAs(2)).restart(0x201, 2), "ok; yes accepted"},
		{"when it is over", mme().start(times(1)).restart(0x101, 1), "ok; no accepted"},
		{"reloaded, and stopped", mme().start(inTAs(1)).restart(0x101, 1, 2).start(reload...).stop(inTAs(1)), "ok; no accepted"},
		{"reloaded by its area", mme().start(inTAs(1)).restart(0x101, 1).start(inTAs(1), viaENB(1)).stop(inTAs(1)), "ok; no accepted"},
		{"another is reloaded", mme().start(inTAs(1)).restart(0x101, 1).start(viaENB(2), inCells(0x201)), "trouble; yes accepted not-reloaded"},
		{"a second time", mme().start(inTAs(1)).restart(0x101, 1).start(reload...).restart(0x101, 1), "trouble; yes accepted not-reloaded"},
		{"told by both MMEs", mme().start(inTAs(1)).restart(0x101, 1).start(reload...).at(2).wait(2*time.Second).echo(0x101, 1), "ok; yes accepted"},
		{"told by the other alone", mme().start(inTAs(1)).at(2).restart(0x101, 1), "trouble; yes accepted not-reloaded"},
		{"reloaded through the other", mme().start(inTAs(1)).at(2).restart(0x101, 1).start(reload...), "ok; yes accepted"},
		{
			"a short reload is indicated", mme().start(inTAs(1)).restart(0x101, 1).start(append(reload, asking, times(1))...).
				scheduled(&coverage{Cells: cells(0x101)}).wait(time.Hour),
			"ok; yes accepted",
		},
		{
			"a test is no reload", mme().start(inCells(0x101)).restart(0x101, 1).start(inCells(0x101), func(m *request) { m.Test = true }),
			"trouble; no accepted not-reloaded",
		},
		{
			"a failed cell is given it", mme().up(&sbcap.FailureIndication{Cells: cells(0x101), ENB: enb(1)}).start(inCells(0x101)),
			"trouble; no none out-of-service",
		},
	})
}

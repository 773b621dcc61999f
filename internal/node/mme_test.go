package node_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/warning"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

type request = sbcap.WriteReplaceRequest

// summary has the cause, the cells and the base stations of an MME's two replies.
func summary(t *testing.T, n *node.StandIn, e node.Event) string {
	t.Helper()
	response, err := sbcap.Decode(n.Version, e.Replies[0])
	testkit.Check(t, err)
	words := response.(*sbcap.WriteReplaceResponse).Cause.String()
	if len(e.Replies) == 1 {
		return words
	}
	p, err := core.Decode(n.Version, e.Replies[1])
	testkit.Check(t, err)
	indication := warning.IndicationOf(p)
	for _, c := range indication.Cells {
		words += fmt.Sprintf(" %x", c.Area.Code)
	}
	for _, station := range indication.Stations {
		words += fmt.Sprintf(" !%x", station.Code)
	}
	return words
}

func TestWhereAnMMEBroadcasts(t *testing.T) {
	plmn := area(0, 1).PLMN
	tais := func(code uint16) []sbcap.TAI { return []sbcap.TAI{{PLMN: plmn, TAC: code}} }
	cell := func(id uint32) *sbcap.WarningArea {
		return &sbcap.WarningArea{Cells: []sbcap.Cell{{PLMN: plmn, ID: id}}}
	}
	const ok = "message-accepted"
	for name, c := range map[string]struct {
		change func(*request)
		isOpen bool // it serves any area, and not just 1 and 2
		want   string
		onAir  int // cells, after a minute
		shows  bool
	}{
		"everywhere":      {change: func(*request) {}, want: ok + " 101 201", onAir: 2, shows: true},
		"by its stations": {change: func(m *request) { m.TAIs = tais(2) }, want: ok + " 201", onAir: 1, shows: true},
		"in a cell":       {change: func(m *request) { m.Area = cell(0x201) }, want: ok + " 201 !1", onAir: 1, shows: true},
		"in any cell":     {change: func(m *request) { m.Area = cell(0x7702) }, isOpen: true, want: ok + " 7702", onAir: 1, shows: true},
		"in an area that it lacks": {
			change: func(m *request) { m.Area = &sbcap.WarningArea{TAIs: tais(9)} }, want: ok + " !1 !2",
		},
		"a cell that is not sent to": {change: func(m *request) { m.TAIs, m.Area = tais(1), cell(0x201) }, want: ok + " !1"},
		"one station, whatever the areas": {
			change: func(m *request) { m.TAIs, m.ENB = tais(9), &sbcap.ENB{PLMN: plmn, ID: 2} }, want: ok + " 201", onAir: 1, shows: true,
		},
		"an area of 5GS":    {change: func(m *request) { m.TAIs5GS = []sbcap.TAI5GS{{PLMN: plmn, TAC: 1}} }, want: "tracking-area-not-valid"},
		"NR":                {change: func(m *request) { m.NR = true }, isOpen: true, want: ok + " 101", onAir: 1, shows: true},
		"a test":            {change: func(m *request) { m.Test = true }, want: ok + " 101 201"},
		"once":              {change: func(m *request) { m.RepetitionPeriod, m.Broadcasts = 0, 1 }, want: ok + " 101 201", shows: true},
		"twice":             {change: func(m *request) { m.Broadcasts = 2 }, want: ok + " 101 201", shows: true},
		"no period":         {change: func(m *request) { m.RepetitionPeriod = 0 }, want: ok + " !1 !2"},
		"no count":          {change: func(m *request) { m.Concurrent = false }, want: ok + " !1 !2"},
		"no count, in ETWS": {change: func(m *request) { m.Concurrent, m.Type = false, new(cbs.WarningType(0x180)) }, want: ok + " 101 201"},
	} {
		setup := node.Setup{Version: testkit.Version(t, "sbcap:18.0.0")}
		if !c.isOpen {
			setup.Serves = []compose.Area{area(0, 1), area(0, 2)}
		}
		n := standIn(t, setup)
		m := &request{RepetitionPeriod: 10, Concurrent: true, SendIndication: true}
		testkit.Check(t, m.SetText("Hi", ""))
		c.change(m)
		data, err := sbcap.Encode(n.Version, m)
		testkit.Check(t, err)
		e := n.Receive(data, second(0))
		onAir := n.OnAir(second(60))[warning.Name{}]
		if got := summary(t, n, e); got != c.want || len(onAir) != c.onAir || e.Shown.HasContent != c.shows {
			t.Errorf("%s: got %q, on the air in %v, and shown as %+v", name, got, onAir, e.Shown)
		}
	}
}

func TestOnlyAConcurrentWarningLeavesTheOthers(t *testing.T) {
	for _, concurrent := range []bool{false, true} {
		n := standIn(t, node.Setup{Version: testkit.Version(t, "sbcap:18.0.0")})
		for serial := range cbs.SerialNumber(2) {
			m := &request{Serial: serial, RepetitionPeriod: 10, Broadcasts: 9, Concurrent: concurrent}
			testkit.Check(t, m.SetText("Hi", ""))
			data, err := sbcap.Encode(n.Version, m)
			testkit.Check(t, err)
			n.Receive(data, second(0))
		}
		if onAir := n.OnAir(second(1)); (len(onAir) == 2) != concurrent || onAir[warning.Name{Serial: 1}] == nil {
			t.Errorf("concurrent %v: got %v", concurrent, onAir)
		}
	}
}

func TestNoRNCServesAReservedLAC(t *testing.T) {
	v := testkit.Version(t, "rel13")
	request := testkit.Hex(t, "00050010 000001 000f0009000000f11000000002")
	got, err := sabp.Decode(v, standIn(t, node.Setup{Version: v}).Receive(request, second(0)).Replies[0])
	want := []sabp.AreaFailure{{Area: area(0, 2).ServiceArea(), Cause: sabp.ServiceAreaIdentityNotValid}}
	if failure, ok := got.(*sabp.ResetFailure); !ok || !slices.Equal(failure.Failures, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

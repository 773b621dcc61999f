package node_test

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/transport"
	"github.com/sabpcompat/sabpcompat/releases"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

func area(lac, code uint16) compose.Area {
	return compose.Area{PLMN: cbs.PLMN{0, 0xf1, 0x10}, LAC: lac, Code: code}
}

func standIn(t testing.TB, setup node.Setup) *node.StandIn {
	t.Helper()
	n, err := node.NewStandIn(setup)
	testkit.Check(t, err)
	return n
}

func second(n int) time.Time { return time.Unix(int64(n), 0) }

func TestItDoesWhatCheckPredicts(t *testing.T) {
	proofs := 0
	for _, p := range testkit.Protocols {
		formats := compat.Formats(releases.All(p))
		for i, a := range formats {
			for _, b := range formats[:i] {
				changes, err := compat.Changes(a[0], b[0])
				testkit.Check(t, err)
				for _, change := range changes {
					for _, example := range change.Examples {
						proofs++
						holdAgainstCheck(t, example)
					}
				}
			}
		}
	}
	if t.Logf("%d proofs", proofs); proofs < 500 {
		t.Error("that is too few")
	}
}

func holdAgainstCheck(t *testing.T, example compat.Example) {
	t.Helper()
	checked, err := compat.Check(example.Data, example.From, example.To, compat.Options{})
	testkit.Check(t, err)
	e := standIn(t, node.Setup{Version: example.To}).Receive(example.Data, second(0))
	name := fmt.Sprintf("%s from %s to %s is %s", e.Message, example.From, example.To, checked.Verdict)
	var want [][]byte
	if checked.Reply != nil {
		want = append(want, checked.Reply.Data)
	}
	if checked.Verdict == compat.Rejected || e.Part != traffic.Request {
		if e.Acted || !cmp.Equal(want, e.Replies) {
			t.Errorf("%s: acted %v, and replied %x", name, e.Acted, e.Replies)
		}
		return
	}
	if !e.Acted || e.Err != nil || len(e.Replies) == 0 || len(want) > 0 && !bytes.Equal(want[0], e.Replies[0]) {
		t.Errorf("%s: got %+v", name, e)
	}
	sent, err := core.Decode(example.From, example.Data)
	testkit.Check(t, err)
	for _, f := range checked.Findings {
		if f.Rule == compat.RuleContentMisread && e.Shown.Problem() == "" && e.Shown.Text == traffic.ShownBy(sent).Text {
			t.Errorf("%s, and shows %+v as it was sent", name, e.Shown)
		}
	}
}

func TestAnRNCKeepsTheBroadcastsOfEachArea(t *testing.T) {
	one, two, broken, foreign := area(1, 1).ServiceArea(), area(1, 2).ServiceArea(), area(1, 3).ServiceArea(), area(1, 4).ServiceArea()
	in := func(areas ...sabp.ServiceArea) []sabp.ServiceArea { return areas }
	write := func(serial cbs.SerialNumber, old *cbs.SerialNumber, count uint16, areas ...sabp.ServiceArea) sabp.Message {
		m := &sabp.WriteReplace{NewSerial: serial, OldSerial: old, Areas: areas, RepetitionPeriod: 10, Broadcasts: count}
		testkit.Check(t, m.SetText("Hi", ""))
		return m
	}
	counts := func(a sabp.ServiceArea, n uint16, info sabp.CountInfo) []sabp.AreaCount {
		return []sabp.AreaCount{{Area: a, Broadcasts: n, Info: info}}
	}
	fails := func(a sabp.ServiceArea, cause sabp.Cause) []sabp.AreaFailure {
		return []sabp.AreaFailure{{Area: a, Cause: cause}}
	}
	unknown := sabp.ValidCNMessageNotIdentified
	steps := []struct {
		at            int
		request, want sabp.Message
	}{
		{0, write(0x10, nil, 0, one), &sabp.WriteReplaceComplete{NewSerial: 0x10, Completed: counts(one, 0, 0)}},
		{1, write(0x11, nil, 2, one, two), &sabp.WriteReplaceFailure{
			NewSerial: 0x11, Failures: fails(one, sabp.MessageReferenceAlreadyUsed), Completed: counts(two, 0, 0),
		}},
		{2, write(0x20, nil, 0, broken), &sabp.WriteReplaceFailure{NewSerial: 0x20, Failures: fails(broken, sabp.RNCCapacityExceeded)}},
		{2, &sabp.LoadQuery{Areas: in(one, foreign)}, &sabp.LoadQueryFailure{
			Failures: fails(foreign, sabp.ServiceAreaIdentityNotValid), Loads: []sabp.AreaLoad{{Area: one, Bandwidth: 20480 - 68}},
		}},
		{25, &sabp.MessageStatusQuery{OldSerial: 0x10, Areas: in(one)}, &sabp.MessageStatusQueryComplete{OldSerial: 0x10, Completed: counts(one, 3, 0)}},
		{25, &sabp.MessageStatusQuery{OldSerial: 0x12, Areas: in(one)}, &sabp.MessageStatusQueryComplete{
			OldSerial: 0x12, Completed: counts(one, 0, sabp.CountUnknown),
		}},
		{25, &sabp.MessageStatusQuery{OldSerial: 0x11, Areas: in(two)}, &sabp.MessageStatusQueryFailure{OldSerial: 0x11, Failures: fails(two, unknown)}},
		{30, write(0x11, new(cbs.SerialNumber(0x10)), 0, one, two), &sabp.WriteReplaceFailure{
			NewSerial: 0x11, Failures: fails(two, unknown), Completed: counts(one, 4, 0),
		}},
		{1e6, &sabp.Kill{OldSerial: 0x11, Areas: in(one)}, &sabp.KillComplete{OldSerial: 0x11, Completed: counts(one, 65535, sabp.CountOverflow)}},
		{1e6, &sabp.Kill{OldSerial: 0x11, Areas: in(one)}, &sabp.KillFailure{OldSerial: 0x11, Failures: fails(one, unknown)}},
		{1e6, write(0x10, nil, 0, one), &sabp.WriteReplaceComplete{NewSerial: 0x10, Completed: counts(one, 0, 0)}},
		{1e6, &sabp.Reset{Areas: in(one)}, &sabp.ResetComplete{Areas: in(one)}},
		{1e6, &sabp.LoadQuery{Areas: in(one)}, &sabp.LoadQueryComplete{Loads: []sabp.AreaLoad{{Area: one, Bandwidth: 20480}}}},
	}
	for _, v := range testkit.Definitions(schema.SABP) {
		n := standIn(t, node.Setup{
			Version: v, Serves: []compose.Area{area(1, 1), area(1, 2)}, Fails: []compose.Area{area(1, 3)}, Cause: uint8(sabp.RNCCapacityExceeded),
		})
		for i, step := range steps {
			data, err := sabp.Encode(v, step.request)
			testkit.Check(t, err)
			got, err := sabp.Decode(v, n.Receive(data, second(step.at)).Replies[0])
			if diff := cmp.Diff(step.want, got); err != nil || diff != "" {
				t.Errorf("%s, step %d: %v\n%s", v, i, err, diff)
			}
		}
	}
}

func TestAnMMEAnswersAtOnceAndIndicatesLater(t *testing.T) {
	type count = sbcap.Count[sbcap.Cell]
	one, broken, foreign := area(0, 1).TAI(), area(0, 3).TAI(), area(0, 4).TAI()
	cell := sbcap.Cell{PLMN: one.PLMN, ID: 0x101}
	write := func(serial cbs.SerialNumber, concurrent bool, tais ...sbcap.TAI) *sbcap.WriteReplaceRequest {
		m := &sbcap.WriteReplaceRequest{Serial: serial, TAIs: tais, RepetitionPeriod: 10, Broadcasts: 99, Concurrent: concurrent}
		testkit.Check(t, m.SetText("Hi", ""))
		return m
	}
	first := write(1, false, one, broken, foreign)
	first.SendIndication = true
	stop := func(serial cbs.SerialNumber) sbcap.Message {
		return &sbcap.StopRequest{Serial: serial, TAIs: []sbcap.TAI{one}, SendIndication: true}
	}
	v := testkit.Version(t, "sbcap:18.0.0")
	n := standIn(t, node.Setup{Version: v, Serves: []compose.Area{area(0, 1)}, Fails: []compose.Area{area(0, 3)}, Cause: 10})
	for i, step := range [][]sbcap.Message{
		{first, &sbcap.WriteReplaceResponse{Serial: 1, UnknownTAIs: []sbcap.TAI{foreign}}, &sbcap.WriteReplaceIndication{
			Serial: 1, Empty: []sbcap.ENB{{PLMN: one.PLMN, ID: 3}},
			Scheduled: &sbcap.Coverage[sbcap.TAI, sbcap.Cell, sbcap.Cell]{TAIs: []sbcap.Group[sbcap.TAI, sbcap.Cell]{{Area: one, Cells: []sbcap.Cell{cell}}}},
		}},
		{write(2, false, foreign), &sbcap.WriteReplaceResponse{Serial: 2, Cause: sbcap.TrackingAreaNotValid}},
		{write(2, false, broken), &sbcap.WriteReplaceResponse{Serial: 2, Cause: sbcap.WarningBroadcastNotOperational}},
		{write(2, true), &sbcap.WriteReplaceResponse{Serial: 2}},
		{stop(1), &sbcap.StopResponse{Serial: 1}, &sbcap.StopIndication{Serial: 1, Cancelled: &sbcap.Coverage[sbcap.TAI, count, count]{
			TAIs: []sbcap.Group[sbcap.TAI, count]{{Area: one, Cells: []count{{Cell: cell, Broadcasts: 5}}}},
		}}},
		{write(3, false, one), &sbcap.WriteReplaceResponse{Serial: 3}},
		{stop(2), &sbcap.StopResponse{Serial: 2}, &sbcap.StopIndication{Serial: 2, Empty: []sbcap.ENB{{PLMN: one.PLMN, ID: 1}}}},
	} {
		data, err := sbcap.Encode(v, step[0])
		testkit.Check(t, err)
		var got []sbcap.Message
		for _, reply := range n.Receive(data, second(10*i)).Replies {
			m, err := sbcap.Decode(v, reply)
			testkit.Check(t, err)
			got = append(got, m)
		}
		if diff := cmp.Diff(step[1:], got); diff != "" {
			t.Errorf("step %d:\n%s", i, diff)
		}
	}
}

func TestAnIEToBeNotifiedIsInTheNormalAnswer(t *testing.T) {
	v := testkit.Version(t, "rel13")
	request := testkit.Hex(t, "00050015 000002 000f0009000000f11000010002 0063800100")
	got, err := sabp.Decode(v, standIn(t, node.Setup{Version: v}).Receive(request, second(0)).Replies[0])
	if complete, ok := got.(*sabp.ResetComplete); !ok || complete.Diagnostics.IEs[0].ID != 99 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestStateIsBounded(t *testing.T) {
	v := testkit.Version(t, "rel13")
	n := standIn(t, node.Setup{Version: v})
	w := compose.Warning{Text: new("Hi"), Period: 1, Count: 1}
	for code := range 65535 {
		w.Areas = append(w.Areas, area(1, uint16(code)))
	}
	failed := func(id, at int) int {
		w.ID = cbs.MessageID(id)
		data, err := compose.Encode(v, w)
		testkit.Check(t, err)
		return n.Receive(data, second(at)).Failed
	}
	total := 0
	for id := range 8 {
		total += failed(id, 10)
	}
	if total != 8*65535-500_000 || failed(9, 20) != 0 {
		t.Errorf("%d areas failed, or the room did not come back", total)
	}
}

func TestOnlyLoopbackIsSentToWithoutLive(t *testing.T) {
	for text, loopback := range map[string]bool{
		"127.0.0.1:1": true, "127.9.9.9:1": true, "[::1]:1": true, "[::ffff:127.0.0.1]:1": true, "localhost:1": true,
		"192.0.2.7:1": false, "127.0.0.1,192.0.2.7:1": false, "0.0.0.0:1": false, ":1": false, "localhost.example:1": false,
	} {
		address, err := transport.ParseAddress(schema.SBcAP, text)
		testkit.Check(t, err)
		if (node.MaySend(address, false) == nil) != loopback || node.MaySend(address, true) != nil {
			t.Errorf("%s is judged wrongly", text)
		}
	}
}

func FuzzReceive(f *testing.F) {
	for _, c := range testkit.Vectors(f, "vectors/codec.jsonl") {
		if len(c.Hex) < 200 {
			f.Add(uint8(len(c.Hex)), []byte(c.Hex))
		}
	}
	versions := append(testkit.Definitions(schema.SABP), testkit.Definitions(schema.SBcAP)...)
	f.Fuzz(func(t *testing.T, version uint8, data []byte) {
		v := versions[int(version)%len(versions)]
		e := standIn(t, node.Setup{Version: v}).Receive(data, second(0))
		if e.Err != nil || e.Acted && len(e.Replies) == 0 {
			t.Fatalf("%s: got %+v", v, e)
		}
		for _, reply := range e.Replies {
			if _, err := core.Decode(v, reply); err != nil {
				t.Fatal(err)
			}
		}
	})
}

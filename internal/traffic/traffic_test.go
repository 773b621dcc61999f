package traffic_test

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

func encode(t *testing.T, m sabp.Message) []byte {
	t.Helper()
	return testkit.Encode(t, testkit.Version(t, "rel13"), m)
}

// pdus reads words such as "q12": a request (q), an answer (a) or an Error-Indication (e), from node 1 to node 2.
func pdus(t *testing.T, script string) (all []traffic.PDU) {
	t.Helper()
	kinds := map[byte]sabp.Message{'q': &sabp.Reset{Areas: testkit.SACs(1)}, 'a': &sabp.ResetComplete{Areas: testkit.SACs(1)}, 'e': &sabp.ErrorIndication{}}
	address := func(n byte) netip.AddrPort { return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, n}), 3452) }
	for i, word := range strings.Fields(script) {
		item := new(input.Item)
		item.Data = encode(t, kinds[word[0]])
		item.Src = address(word[1])
		item.Dst = address(word[2])
		all = append(all, traffic.PDU{Item: item, Index: i + 1})
	}
	return all
}

func TestWhoHasSentAnErrorIndication(t *testing.T) {
	for script, want := range map[string]string{
		"q12 e21 e12":         "CRC",
		"a21 e12":             "RC",
		"q12 e21 a12":         "CRR", // a stray answer, after the error
		"q12 a12 e21 e12":     "CRRC",
		"a12 q12 e21":         "RCR",
		"q12 e13 e31":         "CCR", // on a new link, a node is what it is elsewhere
		"q12 q23 e21 e23":     "CCRC",
		"e12 q21 q21 a12 e12": "RCCRR",
	} {
		// check reads its input once, and report twice.
		for _, readsTwice := range []bool{false, true} {
			tracker, err := traffic.NewTracker(testkit.Version(t, "rel13"), testkit.Version(t, "rel13"), schema.SABP)
			testkit.Check(t, err)
			if readsTwice {
				for _, p := range pdus(t, script) {
					testkit.Check(t, tracker.Add(p))
				}
				tracker.Settle()
			}
			got := ""
			for _, p := range pdus(t, script) {
				got += map[compat.Side]string{compat.CBC: "C", compat.RAN: "R"}[tracker.Route(p).Hop.From.Side]
			}
			if got != want {
				t.Errorf("%s, read twice %v: got %s, want %s", script, readsTwice, got, want)
			}
		}
	}
}

func TestEachDirectionHasItsOwnPair(t *testing.T) {
	cbc, rnc := testkit.Version(t, "rel4"), testkit.Version(t, "rel13")
	tracker, err := traffic.NewTracker(cbc, rnc, schema.SABP)
	testkit.Check(t, err)
	all := pdus(t, "q12 a21")
	if down, up := tracker.Route(all[0]), tracker.Route(all[1]); down.Pairs[0].To() != rnc || up.Pairs[0].To() != cbc || up.Hop != down.Hop.Back {
		t.Errorf("got %+v and %+v", down, up)
	}
}

func TestTooManyLinksAreMergedAndThatIsSaid(t *testing.T) {
	tracker, err := traffic.NewTracker(nil, nil, schema.SABP)
	testkit.Check(t, err)
	p := pdus(t, "q12")[0]
	for i := range traffic.MaxLinks + 100 {
		if tracker.Merged != (i > traffic.MaxLinks) {
			t.Fatalf("after %d links, merged is %v", i, tracker.Merged)
		}
		p.Dst = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, byte(1 + i>>16), byte(i >> 8), byte(i)}), 3452)
		testkit.Check(t, tracker.Add(p))
	}
	if n := len(tracker.All()); n != traffic.MaxLinks+3 {
		t.Errorf("there are %d parties", n)
	}
}

func reference(t *testing.T, m sabp.Message) traffic.Reference {
	t.Helper()
	p, err := core.Decode(testkit.Version(t, "rel13"), encode(t, m))
	testkit.Check(t, err)
	return traffic.ReferenceOf(p)
}

func TestAnAnswerFindsItsRequest(t *testing.T) {
	kill := func(serial cbs.SerialNumber, code uint16) sabp.Message {
		return &sabp.Kill{OldSerial: serial, Areas: testkit.SACs(code)}
	}
	killed := func(serial cbs.SerialNumber, code uint16) sabp.Message {
		return &sabp.KillComplete{OldSerial: serial, Completed: []sabp.AreaCount{{Area: testkit.SACs(code)[0]}}}
	}
	for name, c := range map[string]struct {
		answer  sabp.Message
		after   time.Duration
		want    int
		guessed bool
	}{
		"by its serial number":      {answer: killed(2, 1), want: 3},
		"by its areas":              {answer: killed(1, 2), want: 2},
		"the first of equals":       {answer: killed(1, 1), want: 1},
		"a repetition, much later":  {answer: killed(1, 1), after: time.Minute, want: 4},
		"none":                      {answer: killed(9, 1)},
		"not another procedure":     {answer: &sabp.ResetComplete{Areas: testkit.SACs(1)}},
		"an error that names it":    {answer: &sabp.ErrorIndication{Serial: new(cbs.SerialNumber(2))}, want: 3},
		"an error that names none":  {answer: &sabp.ErrorIndication{}, want: 1, guessed: true},
		"an indication answers not": {answer: &sabp.Restart{Areas: testkit.SACs(1)}},
	} {
		var pending traffic.Pending[int]
		sent := time.Unix(1e9, 0)
		for i, request := range []sabp.Message{kill(1, 1), kill(1, 2), kill(2, 1), kill(1, 1)} {
			pending.Add(reference(t, request), sent, i+1)
		}
		got := 0
		w, guessed := pending.Answer(reference(t, c.answer), sent.Add(c.after))
		if w != nil {
			got = w.Value
		}
		if got != c.want || guessed != c.guessed || pending.Len() != 4-min(got, 1) {
			t.Errorf("%s: got %d, guessed %v, and %d are left", name, got, guessed, pending.Len())
		}
	}
}

func TestAnMMEFailsInItsOrdinaryResponse(t *testing.T) {
	v := testkit.Version(t, "sbcap:18.0.0")
	for cause, want := range map[sbcap.Cause]traffic.Result{sbcap.MessageAccepted: traffic.Complete, sbcap.UnspecifiedError: traffic.Failed} {
		data, err := sbcap.Encode(v, &sbcap.StopResponse{Cause: cause})
		testkit.Check(t, err)
		p, err := core.Decode(v, data)
		testkit.Check(t, err)
		if got := traffic.ReferenceOf(p); got.Result != want || got.Part != traffic.Response {
			t.Errorf("%s: got %+v", cause, got)
		}
	}
}

package proxy_test

import (
	"bytes"
	"encoding/hex"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/sabp"
)

func TestOrderIsKeptHoweverPDUsAreWritten(t *testing.T) {
	cbc, rnc := newRig(t).link()
	var burst []byte
	for serial := 1; serial <= 50; serial++ {
		burst = append(burst, cbc.encode(warning(t, serial, serial))...)
	}
	for _, octet := range cbc.encode(warning(t, 0, 1)) {
		cbc.write([]byte{octet})
	}
	cbc.write(burst)
	for serial := range 51 {
		m := receive[*sabp.WriteReplace](rnc)
		if got, _ := m.Text(); int(m.NewSerial) != serial || got != text {
			t.Fatalf("got %d with %q, want %d", m.NewSerial, got, serial)
		}
	}
}

func TestTheLargestRequest(t *testing.T) {
	cbc, rnc := newRig(t).link()
	m := warning(t, 1, 65535)
	cbc.send(m)
	if got := receive[*sabp.WriteReplace](rnc); !slices.Equal(got.Areas, m.Areas) {
		t.Error("the areas differ")
	}
}

func TestTheRNCsOwnConnection(t *testing.T) {
	rnc, cbc := newRig(t, "listen-cbc=", "dial-rnc=", "listen-rnc=127.0.0.1:0", "dial-cbc=RNC").link()
	sent := &sabp.ErrorIndication{MessageID: &warning(t, 1, 1).MessageID, Diagnostics: &sabp.Diagnostics{
		IEs: []sabp.IEDiagnostic{{Occurrence: sabp.Occurrence{ID: 13, Repetition: new(5)}}},
	}}
	rnc.send(sent)
	if diff := cmp.Diff(sent, receive[*sabp.ErrorIndication](cbc)); diff != "" {
		t.Error(diff)
	}
}

func TestAHalfCloseIsPassedOn(t *testing.T) {
	cbc, rnc := newRig(t).link()
	cbc.send(warning(t, 7, 1))
	testkit.Check(t, cbc.CloseWrite())
	m := receive[*sabp.WriteReplace](rnc)
	rnc.expectClosed()
	rnc.send(complete(m))
	receive[*sabp.WriteReplaceComplete](cbc)
	testkit.Check(t, rnc.Close())
	cbc.expectClosed()
}

func TestNothingVanishes(t *testing.T) {
	r := newRig(t)
	cbc, rnc := r.link()

	void := warning(t, 1, 3)
	void.ContentVoid = true
	cbc.send(void)
	if got := receive[*sabp.WriteReplaceFailure](cbc); len(got.Failures) != 3 || got.Failures[2].Area != void.Areas[2] || got.NewSerial != 1 {
		t.Errorf("a refused request got %+v", got)
	}
	r.waitForLog("broadcast-would-change")

	cbc.write(rnc.encode(warning(t, 2, 2)))
	if got := receive[*sabp.WriteReplaceFailure](cbc); got.Failures[1].Cause != sabp.TransferSyntaxError {
		t.Errorf("a request of the wrong version got %+v", got)
	}
	cbc.write(testkit.Hex(t, "00010003 00ffff"))
	if got := receive[*sabp.ErrorIndication](cbc); *got.Cause != sabp.TransferSyntaxError {
		t.Errorf("a request without IEs got %+v", got)
	}
	rnc.write(testkit.Hex(t, "20014003 00ffff"))
	r.waitForLog("hex=2001400300ffff")

	paging := warning(t, 3, 1)
	paging.Paging = true
	cbc.send(paging)
	if got := receive[*sabp.WriteReplace](rnc); got.NewSerial != 3 {
		t.Errorf("the RNC's first PDU is %+v", got)
	}
	rnc.send(complete(paging))
	receive[*sabp.WriteReplaceComplete](cbc)
	r.stop()
	r.waitForLog("converted=1 lossy=1 refused=1 undecodable=3")
}

func TestGarbageIsAnsweredAndClosesTheLink(t *testing.T) {
	r := newRig(t)
	cbc, rnc := r.link()
	cbc.write([]byte("GET / HTTP/1.1\r\n"))
	receive[*sabp.ErrorIndication](cbc)
	cbc.expectClosed()
	rnc.expectClosed()
	r.waitForLog(hex.EncodeToString([]byte("GET / HTTP/1.1\r\n")))
}

func TestEitherNodeDyingInsideAPDU(t *testing.T) {
	for _, die := range []func(*node){(*node).abort, func(n *node) { testkit.Check(t, n.Close()) }} {
		for dying := range 2 {
			r := newRig(t)
			var nodes [2]*node
			nodes[0], nodes[1] = r.link()
			exchange(nodes[0], nodes[1], 1)
			nodes[dying].write([]byte{0x20, 0x05, 0x40, 0x10, 0x00})
			die(nodes[dying])
			nodes[1-dying].expectClosed()
			r.waitForLog("connection closed")
		}
	}
}

// fill writes requests until the sender is made to wait, and returns how many went whole.
func fill(cbc *node) int {
	data := cbc.encode(warning(cbc, 1, 5000))
	for sent := range 5000 {
		testkit.Check(cbc, cbc.SetWriteDeadline(time.Now().Add(500*time.Millisecond)))
		if _, err := cbc.Write(data); err != nil {
			return sent
		}
	}
	cbc.Fatal("175 MB went into a link that nobody reads")
	return 0
}

func TestANodeThatStopsReadingSlowsTheSender(t *testing.T) {
	cbc, rnc := newRig(t, "drain-timeout=1ms").link()
	for range fill(cbc) {
		if _, err := rnc.reader.Next(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestANodeThatNeverReadsAgainLosesItsLink(t *testing.T) {
	r := newRig(t, "pdu-timeout=300ms", "drain-timeout=1ms")
	cbc, _ := r.link()
	data := cbc.encode(warning(t, 1, 5000))
	go func() { _, _ = io.Copy(io.Discard, cbc) }() // the failures
	for err := error(nil); err == nil; {
		_, err = cbc.Write(data)
	}
	r.waitForLog("not forwarded: cannot write")
}

func TestAStartedPDUHasATimeLimitAndAnIdleLinkHasNone(t *testing.T) {
	r := newRig(t, "pdu-timeout=300ms")
	cbc, rnc := r.link()
	exchange(cbc, rnc, 1)
	time.Sleep(2 * r.config.PDUTimeout)
	exchange(cbc, rnc, 2)
	cbc.write([]byte{0, 5, 0})
	cbc.expectClosed()
	r.waitForLog("did not arrive in time")
	r.waitForLog("hex=000500")
}

func TestLimitsOnSizeAndConnections(t *testing.T) {
	r := newRig(t, "max-connections=1", "max-pdu-size=2000")
	cbc, rnc := r.link()
	r.dial().expectClosed()
	exchange(cbc, rnc, 1)
	cbc.write(cbc.encode(warning(t, 2, 1000))[:10])
	receive[*sabp.ErrorIndication](cbc)
	rnc.expectClosed()
	r.waitForLog("limit on connections")
	r.waitForLog("limit of 2000 octets")
}

func TestOnlyAllowedSourcesGetThrough(t *testing.T) {
	for settings, allowed := range map[string]bool{
		"allow=127.0.0.2":                         false,
		"allow=127.0.0.0/8":                       true,
		"allow-cbc=::ffff:127.0.0.1":              true,
		"allow-cbc=::ffff:127.0.0.0/104":          true,
		"allow-cbc=127.0.0.2 allow-rnc=127.0.0.1": false,
		"allow-cbc=127.0.0.2 allow=127.0.0.1":     false,
		"allow-rnc=127.0.0.2":                     true,
	} {
		r := newRig(t, strings.Fields(settings)...)
		if allowed {
			cbc, rnc := r.link()
			exchange(cbc, rnc, 1)
			continue
		}
		r.dial().expectClosed()
		r.stop()
		r.waitForLog("connected=0 not_allowed=1")
	}
}

func TestLargePDUsShareABudgetAndOrdinaryOnesPass(t *testing.T) {
	r := newRig(t)
	huge := []byte{0, 0, 0}
	for range 40 {
		huge = append(append(huge, 0xc4), make([]byte, 64<<10)...)
	}
	for range 5 {
		cbc, _ := r.link()
		_, _ = cbc.Write(huge) // those over the budget are closed meanwhile
	}
	r.waitForLog("too large for now")
	cbc, rnc := r.link()
	cbc.send(warning(t, 1, 65535))
	rnc.send(complete(receive[*sabp.WriteReplace](rnc)))
	receive[*sabp.WriteReplaceComplete](cbc)
	r.waitForLog(" octets=")
	for line := range strings.Lines(r.log.String()) {
		if len(line) > 10_000 {
			t.Errorf("a line of %d octets: %.200s", len(line), line)
		}
	}
}

func TestObservingChangesNothing(t *testing.T) {
	r := newRig(t, "observe=true")
	cbc, rnc := r.link()
	sent := slices.Concat(cbc.encode(warning(t, 1, 1)), testkit.Hex(t, "00010003 00ffff"), []byte("garbage"), cbc.encode(warning(t, 2, 1)))
	cbc.write(sent)
	testkit.Check(t, cbc.CloseWrite())
	if got, err := io.ReadAll(rnc); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("got %x, %v", got, err)
	}
	r.waitForLog("verdict=rejected repairable=true")
}

func TestMetrics(t *testing.T) {
	r := newRig(t, "metrics=127.0.0.1:0")
	cbc, rnc := r.link()
	exchange(cbc, rnc, 1)
	r.waitForMetric(`sabpcompat_pdus_total{from="cbc",result="converted"} 1\n`)
	r.waitForMetric(`sabpcompat_requests_answered_total 1\n`)
	r.waitForMetric(`sabpcompat_answer_seconds_count 1\n`)
	if got := r.metrics("/healthz"); got != "ok\n" {
		t.Errorf("the health is %q", got)
	}
}

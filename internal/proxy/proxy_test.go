package proxy_test

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"net"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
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
	rnc, cbc := newRig(t, func(c *proxy.Config) { c.Routes[0].From = compat.RAN }).link()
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

func TestAnUnreachableNodeClosesTheConnection(t *testing.T) {
	r := newRig(t)
	testkit.Check(t, r.upstream.Close())
	cbc := r.dial()
	cbc.expectClosed()
	r.waitForLog("cannot reach the other end")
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
	cbc, rnc := newRig(t, func(c *proxy.Config) { c.DrainTimeout = time.Millisecond }).link()
	for range fill(cbc) {
		if _, err := rnc.reader.Next(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestANodeThatNeverReadsAgainLosesItsLink(t *testing.T) {
	r := newRig(t, func(c *proxy.Config) { c.PDUTimeout, c.DrainTimeout = 300*time.Millisecond, time.Millisecond })
	cbc, _ := r.link()
	fill(cbc)
	cbc.expectClosed()
	r.waitForLog("not forwarded: cannot write")
}

func TestAStartedPDUHasATimeLimitAndAnIdleLinkHasNone(t *testing.T) {
	r := newRig(t, func(c *proxy.Config) { c.PDUTimeout = 300 * time.Millisecond })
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
	r := newRig(t, func(c *proxy.Config) { c.MaxConnections, c.MaxPDUSize = 1, 2000 })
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
	r := newRig(t, func(c *proxy.Config) { c.Allow = []netip.Prefix{netip.MustParsePrefix("127.0.0.2/32")} })
	r.dial().expectClosed()
	r.stop()
	r.waitForLog("connected=0 not_allowed=1")

	cbc, rnc := newRig(t, func(c *proxy.Config) { c.Allow = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")} }).link()
	exchange(cbc, rnc, 1)
}

func TestBadConfigurationsOpenNothing(t *testing.T) {
	for want, adjust := range map[string]func(*proxy.Config){
		"--allow":      func(c *proxy.Config) { c.Routes[0].Listen = ":0" },
		"--allow CIDR": func(c *proxy.Config) { c.Metrics = "0.0.0.0:0" },
		"no default":   func(c *proxy.Config) { c.Routes = nil },
		"SABP only":    func(c *proxy.Config) { c.CBC = sbcap.V930() },
		"HOST:PORT":    func(c *proxy.Config) { c.Routes[0].Dial = "rnc" },
		"loop":         func(c *proxy.Config) { c.Routes[0].Dial = c.Routes[0].Listen },
		"positive":     func(c *proxy.Config) { c.PDUTimeout = 0 },
		"no such file": func(c *proxy.Config) { c.Record = filepath.Join(t.TempDir(), "none", "a.pcapng") },
	} {
		config := configFor("127.0.0.1:1", io.Discard)
		adjust(&config)
		if _, err := proxy.Listen(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestStoppingFinishesWhatIsUnderWay(t *testing.T) {
	r := newRig(t, func(c *proxy.Config) { c.DrainTimeout = patience })
	cbc, rnc := r.link()
	idle, _ := r.link()
	first, second := cbc.encode(warning(t, 1, 1)), cbc.encode(warning(t, 2, 1))
	cbc.write(append(first, second[:20]...))
	pending := receive[*sabp.WriteReplace](rnc)
	r.cancel()
	idle.expectClosed()
	if conn, err := net.DialTCP("tcp", nil, r.Addr(0).(*net.TCPAddr)); err == nil {
		t.Error("a connection was accepted while stopping", conn.Close())
	}
	rnc.send(complete(pending))
	receive[*sabp.WriteReplaceComplete](cbc)
	cbc.write(second[20:])
	rnc.send(complete(receive[*sabp.WriteReplace](rnc)))
	receive[*sabp.WriteReplaceComplete](cbc)
	cbc.expectClosed()
}

func TestObservingChangesNothing(t *testing.T) {
	r := newRig(t, func(c *proxy.Config) { c.Observe = true })
	cbc, rnc := r.link()
	sent := slices.Concat(cbc.encode(warning(t, 1, 1)), testkit.Hex(t, "00010003 00ffff"), []byte("garbage"), cbc.encode(warning(t, 2, 1)))
	cbc.write(sent)
	testkit.Check(t, cbc.CloseWrite())
	if got, err := io.ReadAll(rnc); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("got %x, %v", got, err)
	}
	r.waitForLog("verdict=rejected repairable=true")
}

func TestTheRecordIsReadableAtAnyMoment(t *testing.T) {
	path := filepath.Join(t.TempDir(), "link.pcapng")
	testkit.Check(t, os.WriteFile(path, []byte("an earlier record"), 0o600))
	r := newRig(t, func(c *proxy.Config) { c.Record = path })
	cbc, rnc := r.link()
	exchange(cbc, rnc, 1)

	recorded, err := os.ReadFile(path)
	testkit.Check(t, err)
	var sizes []int
	ports := []uint16{uint16(r.Addr(0).(*net.TCPAddr).Port), uint16(r.upstream.Addr().(*net.TCPAddr).Port)}
	capture.Read(bufio.NewReader(bytes.NewReader(recorded)), ports, func(e *capture.Event) bool {
		testkit.Check(t, e.Err)
		sizes = append(sizes, len(e.Data))
		return true
	})
	if kept, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "link-*.pcapng")); !slices.Equal(sizes, []int{147, 1308, 35, 35}) || len(kept) != 1 {
		t.Errorf("recorded PDUs of %v octets, and kept %q", sizes, kept)
	}
}

func TestAStalledLogHoldsNobodyUp(t *testing.T) {
	reader, writer := io.Pipe()
	reported := make(chan int, 1)
	q := proxy.NewLogQueue(writer, func(dropped int) { reported <- dropped })
	const lines, size = 50, 1 << 20
	for range lines {
		_, err := q.Write(make([]byte, size))
		testkit.Check(t, err)
	}
	written := make(chan int64)
	go func() {
		n, _ := io.Copy(io.Discard, reader)
		written <- n
	}()
	dropped := <-reported
	q.Close()
	testkit.Check(t, writer.Close())
	if n := int(<-written / size); dropped == 0 || n+dropped != lines {
		t.Errorf("%d lines written and %d dropped, of %d", n, dropped, lines)
	}
}

func TestMetrics(t *testing.T) {
	r := newRig(t, func(c *proxy.Config) { c.Metrics = "127.0.0.1:0" })
	cbc, rnc := r.link()
	exchange(cbc, rnc, 1)
	exchange(cbc, rnc, 2) // by now the first is counted
	r.waitForLog("serving metrics")
	address := regexp.MustCompile(`serving metrics" address=(\S+)`).FindStringSubmatch(r.log.String())[1]
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	for path, want := range map[string]string{"/healthz": "ok", "/metrics": `sabpcompat_pdus_total{from="cbc",result="converted"} `} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+address+path, nil)
		testkit.Check(t, err)
		response, err := client.Do(request)
		testkit.Check(t, err)
		body, err := io.ReadAll(response.Body)
		if err = errors.Join(err, response.Body.Close()); err != nil || !strings.Contains(string(body), want) || strings.Contains(string(body), want+"0") {
			t.Errorf("%s: got %.300s, %v", path, body, err)
		}
	}
}

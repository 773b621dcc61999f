package proxy_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/testkit/peer"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// dialect is a pair of versions that need transcoding, and a request and its answer between them.
type dialect struct {
	protocol        schema.Protocol
	node, cbc, ran  string
	request, answer string // JER, with a verb for the serial number and one for any areas
	area            string
}

var dialects = map[schema.Protocol]dialect{
	schema.SABP: {
		protocol: schema.SABP, node: "rnc", cbc: "13.0.0", ran: "3.4.0",
		area: `{"pLMNidentity":"00f110","lac":"0001","sac":"0001"}`,
		request: `{"initiatingMessage":{"procedureCode":1,"criticality":"reject","value":{"protocolIEs":[
			{"id":6,"criticality":"reject","value":"1112"},{"id":10,"criticality":"reject","value":"%04x"},
			{"id":15,"criticality":"reject","value":[%s]}]}}}`,
		answer: "2001401f000003 000600021112 000a0002%04x 0008000c00000000f110000100010000",
	},
	schema.SBcAP: {
		protocol: schema.SBcAP, node: "mme", cbc: "sbcap:18.0.0", ran: "sbcap:9.0.0",
		area: `{"tai":{"pLMNidentity":"00f110","tAC":"0001"}}`,
		request: `{"initiatingMessage":{"procedureCode":0,"criticality":"reject","value":{"protocolIEs":[
			{"id":5,"criticality":"reject","value":"1112"},{"id":11,"criticality":"reject","value":"%04x"},
			{"id":14,"criticality":"reject","value":[%s]},
			{"id":10,"criticality":"reject","value":60},{"id":7,"criticality":"reject","value":3}]}}}`,
		answer: "20000014000003 000500021112 000b0002%04x 0001400100",
	},
}

func (d dialect) settings(dial string, more ...string) []string {
	own := []string{"cbc=" + d.cbc, d.node + "=" + d.ran, "listen-cbc=127.0.0.1:0", "dial-" + d.node + "=" + dial, "answer-timeout=2m"}
	return append(own, more...)
}

func (d dialect) requestFor(t testing.TB, serial, areas int) []byte {
	t.Helper()
	list := strings.Join(slices.Repeat([]string{d.area}, areas), ",")
	p, err := core.DecodeJSON(testkit.Version(t, d.cbc), fmt.Appendf(nil, d.request, serial, list))
	testkit.Check(t, err)
	data, err := p.MarshalBinary()
	testkit.Check(t, err)
	return data
}

func (d dialect) answerTo(serial int32) []byte {
	data, _ := hex.DecodeString(strings.ReplaceAll(fmt.Sprintf(d.answer, serial), " ", ""))
	return data
}

// next receives a PDU, which must decode strictly.
func next(c peer.Conn, v *schema.Version) (traffic.Reference, error) {
	m, err := c.Receive()
	if err != nil {
		return traffic.Reference{}, err
	}
	p, err := core.Decode(v, m.Data)
	return traffic.ReferenceOf(p), err
}

// bench is a proxy with a node at each side, on either transport.
type bench struct {
	*running
	dialect
	cbcEnd, ranEnd peer.Conn
}

func newBench(t *testing.T, p schema.Protocol, more ...string) *bench {
	t.Helper()
	b := &bench{dialect: dialects[p]}
	upstream := peer.Listen(t, p, "127.0.0.1")
	config, err := configure(b.settings(upstream.Address(), more...)...)
	b.running = start(t, config, err)
	b.connect(upstream, b.Addr(0, 0).String(), "")
	return b
}

func (b *bench) connect(upstream peer.Listener, address, from string) {
	b.Helper()
	var err error
	b.cbcEnd, err = peer.Dial(b.protocol, address, from)
	testkit.Check(b, err)
	b.Cleanup(b.cbcEnd.Abort)
	if upstream != nil {
		b.ranEnd, err = upstream.Accept()
		testkit.Check(b, err)
		b.Cleanup(b.ranEnd.Abort)
	}
}

func (b *bench) ask(serials ...int) {
	b.Helper()
	for _, serial := range serials {
		testkit.Check(b, b.cbcEnd.Send(b.requestFor(b, serial, 1), 0))
	}
}

// take has the RNC or MME read requests.
func (b *bench) take(serials ...int) {
	b.Helper()
	for _, serial := range serials {
		if got, err := next(b.ranEnd, testkit.Version(b, b.ran)); err != nil || int(got.Serial) != serial {
			b.Fatalf("the node got %+v, %v; want request %d", got, err, serial)
		}
	}
}

func (b *bench) reply(serial int32) { testkit.Check(b, b.ranEnd.Send(b.answerTo(serial), 0)) }

func (b *bench) expect(serial int, result traffic.Result) {
	b.Helper()
	if got, err := next(b.cbcEnd, testkit.Version(b, b.cbc)); err != nil || int(got.Serial) != serial || got.Result != result {
		b.Fatalf("the CBC got %+v, %v; want %s for %d\n%s", got, err, result, serial, b.log.String())
	}
}

func expectEnd(t *testing.T, c peer.Conn) {
	t.Helper()
	if m, err := c.Receive(); err == nil {
		t.Fatalf("got %x, want the end", m.Data)
	}
}

func TestOnBothTransportsANodeThatLeavesHasItsRequestsReported(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		b := newBench(t, p)
		b.ask(1, 2, 3)
		b.take(1, 2, 3)
		b.reply(2)
		b.expect(2, traffic.Complete)
		testkit.Check(t, b.ranEnd.Close())
		expectEnd(t, b.cbcEnd) // and no failure is made up
		testkit.Check(t, b.cbcEnd.Close())
		b.stop()
		b.waitForLog("requests=3 requests_answered=1 requests_refused=0 requests_unanswered=2")
		b.waitForLog(`level=ERROR msg="request unanswered"`)
		b.waitForLog(`message_id=4370 serial_number=3 reason="the connection has ended`)
	})
}

func TestOnBothTransportsASilentNodeIsReportedAndItsLateAnswerPassedOn(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		b := newBench(t, p, "answer-timeout=50ms", "metrics=127.0.0.1:0")
		b.ask(1)
		b.take(1)
		b.waitForMetric("sabpcompat_requests_unanswered_total 1\n")
		b.reply(1)
		b.expect(1, traffic.Complete)
		b.waitForLog("no request is waiting")
	})
}

func TestOnBothTransportsStoppingForwardsNothingNewAndDeliversWhatIsOwed(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		b := newBench(t, p, "drain-timeout=2m")
		b.ask(1, 2)
		b.take(1, 2)
		go b.Stop()
		b.waitForLog("stopping")
		b.ask(3)
		b.expect(3, traffic.Failed)
		b.reply(1)
		b.reply(2)
		b.expect(1, traffic.Complete)
		b.expect(2, traffic.Complete)
		expectEnd(t, b.ranEnd)
		expectEnd(t, b.cbcEnd)
		b.waitForLog("requests=3 requests_answered=2 requests_refused=1 requests_unanswered=0")
	})
}

func TestOnBothTransportsAnUnreachableNodeMeansAFailure(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		b := &bench{dialect: dialects[p]}
		request := b.requestFor(t, 7, 1)
		config, err := configure(b.settings("127.0.0.1:1")...)
		b.running = start(t, config, err)
		b.connect(nil, b.Addr(0, 0).String(), "")
		testkit.Check(t, b.cbcEnd.Send(request, 0))
		m, err := b.cbcEnd.Receive()
		testkit.Check(t, err)
		if got, err := core.Decode(config.Links[0].CBC, m.Data); err != nil || !strings.Contains(got.Body().String(), "not-operational") {
			t.Errorf("got %s, %v", got.Body(), err)
		}
		expectEnd(t, b.cbcEnd)
		b.waitForLog("connection refused")
	})
}

func TestSCTPKeepsWholeMessagesTheirStreamAndThePPID(t *testing.T) {
	peer.NeedSCTP(t)
	b := newBench(t, schema.SBcAP)
	for stream, areas := range []int{1, 700, 11_000, 65535} {
		request := b.requestFor(t, stream, areas)
		want, err := compat.Transcode(request, testkit.Version(t, b.cbc), testkit.Version(t, b.ran), compat.Options{})
		testkit.Check(t, err)
		testkit.Check(t, b.cbcEnd.Send(request, uint16(stream)))
		got, err := b.ranEnd.Receive()
		if err != nil || !bytes.Equal(got.Data, want.Data) || bytes.Equal(got.Data, request) || int(got.Stream) != stream || got.PPID != 24 {
			t.Fatalf("%d areas: got %d octets on stream %d with PPID %d, %v", areas, len(got.Data), got.Stream, got.PPID, err)
		}
		testkit.Check(t, b.ranEnd.Send(b.answerTo(int32(stream)), 7))
		if got, err = b.cbcEnd.Receive(); err != nil || got.Stream != 7 || got.PPID != 24 {
			t.Fatalf("the answer is %+v, %v", got, err)
		}
	}
	// A message has its own end, so garbage does not cost the association.
	testkit.Check(t, b.cbcEnd.Send([]byte("garbage"), 0))
	b.expect(traffic.Absent, traffic.Errored)
	b.ask(9)
	b.take(9)
	b.reply(9)
	b.expect(9, traffic.Complete)
	testkit.Check(t, b.cbcEnd.Close())
	expectEnd(t, b.ranEnd)
}

func TestSCTPWithSeveralAddressesAtEveryEnd(t *testing.T) {
	peer.NeedSCTP(t)
	b := &bench{dialect: dialects[schema.SBcAP]}
	upstream := peer.Listen(t, b.protocol, "127.0.0.5/127.0.0.6")
	config, err := configure(b.settings(upstream.Address(), "listen-cbc=127.0.0.3,127.0.0.4:0", "dial-from=127.0.0.7")...)
	b.running = start(t, config, err)
	for serial, host := range []string{"127.0.0.3", "127.0.0.4"} {
		b.connect(upstream, fmt.Sprintf("%s:%d", host, b.Addr(0, 0).Port()), "127.0.0.8/127.0.0.9")
		b.ask(serial)
		b.take(serial)
		b.reply(int32(serial))
		b.expect(serial, traffic.Complete)
	}
}

func TestAKernelThatLacksItsModuleSaysWhatToDo(t *testing.T) {
	if peer.HasSCTP() {
		t.Skip("the kernel has SCTP")
	}
	config, err := configure(dialects[schema.SBcAP].settings("127.0.0.1:1")...)
	testkit.Check(t, err)
	_, err = proxy.Start(t.Context(), config, nil)
	if !errors.Is(err, transport.ErrNoSCTP) || !strings.Contains(err.Error(), "modprobe") && !strings.Contains(err.Error(), "Linux") {
		t.Errorf("got %v", err)
	}
}

package proxy_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/cli"
	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/setting"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
	"github.com/sabpcompat/sabpcompat/sabp"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience only keeps a broken test from hanging.
const patience = 30 * time.Second

func output(args ...string) string {
	var out bytes.Buffer
	cli.Run(args, nil, &out, &out)
	return out.String()
}

// logBuffer is a log that can be read while it is written.
type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *logBuffer) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// running is a proxy and its log.
type running struct {
	testing.TB
	*proxy.Server
	log     logBuffer
	journal *journal.Journal
	stop    func()
}

func open(name string, _ schema.Protocol) (*schema.Version, error) { return releases.Open(name) }

// configure reads settings such as "observe=true". A later one overrides an earlier, and an empty one removes it.
func configure(settings ...string) (proxy.Config, error) {
	values := setting.Values{}
	for _, s := range settings {
		name, text, _ := strings.Cut(s, "=")
		if values[name] = (setting.Value{Texts: []string{text}}); text == "" {
			delete(values, name)
		}
	}
	return proxy.Configure(context.Background(), values, open)
}

func start(t testing.TB, config proxy.Config, err error) *running {
	t.Helper()
	testkit.Check(t, err)
	r := &running{TB: t}
	var out io.Writer = &r.log
	if _, isBenchmark := t.(*testing.B); isBenchmark {
		out = io.Discard
	}
	r.journal = journal.New(out, config.JSONLog)
	r.Server, err = proxy.Start(t.Context(), config, r.journal)
	testkit.Check(t, err)
	r.stop = sync.OnceFunc(func() {
		r.Stop()
		r.journal.Close()
	})
	t.Cleanup(r.stop)
	return r
}

// rig is a proxy between a Rel-13 CBC and an R99 RNC, on loopback.
type rig struct {
	*running
	config   proxy.Link
	upstream *net.TCPListener
}

func listen(t testing.TB) *net.TCPListener {
	t.Helper()
	l, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	testkit.Check(t, err)
	t.Cleanup(func() { _ = l.Close() })
	return l
}

var usual = []string{"cbc=rel13", "rnc=r99", "listen-cbc=127.0.0.1:0", "dial-rnc=127.0.0.1:1", "answer-timeout=1m"}

// newRig takes settings as configure does. In them, RNC stands for the address of the stand-in.
func newRig(t testing.TB, settings ...string) *rig {
	t.Helper()
	r := &rig{upstream: listen(t)}
	settings = slices.Concat(usual, []string{"dial-rnc=RNC"}, settings)
	for i := range settings {
		settings[i] = strings.Replace(settings[i], "=RNC", "="+r.upstream.Addr().String(), 1)
	}
	config, err := configure(settings...)
	r.running = start(t, config, err)
	r.config = config.Links[0]
	return r
}

// metrics returns what an endpoint's path says.
func (r *running) metrics(path string) string {
	r.Helper()
	r.waitForLog("serving metrics")
	address := regexp.MustCompile(`serving metrics" address=(\S+)`).FindStringSubmatch(r.log.String())[1]
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + address + path)
	testkit.Check(r, err)
	body, err := io.ReadAll(response.Body)
	testkit.Check(r, errors.Join(err, response.Body.Close()))
	return string(body)
}

func (r *running) waitForMetric(want string) {
	r.Helper()
	for deadline := time.Now().Add(patience); !regexp.MustCompile(want).MatchString(r.metrics("/metrics")); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.Fatalf("the metrics lack %q:\n%s", want, r.metrics("/metrics"))
		}
	}
}

func (r *running) waitForLog(want string) {
	r.Helper()
	for deadline := time.Now().Add(patience); !strings.Contains(r.log.String(), want); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.Fatalf("the log lacks %.200q:\n%.3000s", want, r.log.String())
		}
	}
}

// node stands in for a CBC or an RNC. It decodes strictly in its own version.
type node struct {
	testing.TB
	*net.TCPConn
	version *schema.Version
	reader  *core.Reader
}

func newNode(t testing.TB, conn *net.TCPConn, err error, v *schema.Version) *node {
	t.Helper()
	testkit.Check(t, err)
	testkit.Check(t, conn.SetDeadline(time.Now().Add(patience)))
	t.Cleanup(func() { _ = conn.Close() })
	return &node{t, conn, v, core.NewReader(conn)}
}

func (r *rig) versions() (near, far *schema.Version) {
	if r.config.Routes[0].From == compat.RAN {
		return r.config.RAN, r.config.CBC
	}
	return r.config.CBC, r.config.RAN
}

func (r *rig) dial() *node {
	r.Helper()
	conn, err := net.DialTCP("tcp", nil, net.TCPAddrFromAddrPort(r.Addr(0, 0)))
	near, _ := r.versions()
	return newNode(r.TB, conn, err, near)
}

// link returns the node that connects to the proxy, and the one that it connects to.
func (r *rig) link() (near, far *node) {
	r.Helper()
	near = r.dial()
	conn, err := r.upstream.AcceptTCP()
	_, v := r.versions()
	return near, newNode(r.TB, conn, err, v)
}

func (n *node) encode(m sabp.Message) []byte {
	n.Helper()
	data, err := sabp.Encode(n.version, m)
	testkit.Check(n, err)
	return data
}

func (n *node) write(data []byte) {
	n.Helper()
	_, err := n.Write(data)
	testkit.Check(n, err)
}

func (n *node) send(m sabp.Message) {
	n.Helper()
	n.write(n.encode(m))
}

func receive[M sabp.Message](n *node) M {
	n.Helper()
	data, err := n.reader.Next()
	testkit.Check(n, err)
	m, err := sabp.Decode(n.version, data)
	got, ok := m.(M)
	if !ok {
		n.Fatalf("got %T (%v), want %T", m, err, got)
	}
	return got
}

func (n *node) expectClosed() {
	n.Helper()
	data, err := n.reader.Next()
	if timeout, ok := errors.AsType[net.Error](err); err == nil || ok && timeout.Timeout() {
		n.Fatalf("got %x (%v), want the connection closed", data, err)
	}
}

// abort closes with a reset, as a node that dies does.
func (n *node) abort() { testkit.Check(n, errors.Join(n.SetLinger(0), n.Close())) }

const text = "Flood warning"

func warning(t testing.TB, serial, areas int) *sabp.WriteReplace {
	t.Helper()
	m := &sabp.WriteReplace{MessageID: 4371, NewSerial: cbs.SerialNumber(serial), RepetitionPeriod: 60, Areas: make([]sabp.ServiceArea, areas)}
	for i := range m.Areas {
		m.Areas[i] = sabp.ServiceArea{PLMN: cbs.PLMN{0x00, 0xf1, 0x10}, LAC: 1, SAC: uint16(i)}
	}
	testkit.Check(t, m.SetText(text, "en"))
	return m
}

func complete(m *sabp.WriteReplace) *sabp.WriteReplaceComplete {
	return &sabp.WriteReplaceComplete{MessageID: m.MessageID, NewSerial: m.NewSerial, Completed: []sabp.AreaCount{{Area: m.Areas[0]}}}
}

// exchange passes one warning and its answer over a link.
func exchange(cbc, rnc *node, serial int) {
	cbc.Helper()
	cbc.send(warning(cbc, serial, 2))
	rnc.send(complete(receive[*sabp.WriteReplace](rnc)))
	if got := receive[*sabp.WriteReplaceComplete](cbc); int(got.NewSerial) != serial {
		cbc.Fatalf("got the answer to %d, want %d", got.NewSerial, serial)
	}
}

package proxy

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/sabpcompat/sabpcompat/compat"
)

type connectionResult int

const (
	connected connectionResult = iota
	notAllowed
	overLimit
	unreachable
)

var connectionResults = [...]string{"connected", "not_allowed", "over_limit", "unreachable"}

// What can become of a PDU, beside an outcome or a verdict.
const (
	undecodable = "undecodable"
	lost        = "lost" // to a connection that failed or was closing
)

var pduResults = []string{
	compat.Exact.String(), compat.Converted.String(), compat.Lossy.String(), compat.Refused.String(),
	compat.OK.String(), compat.Ignored.String(), compat.Misread.String(), compat.Rejected.String(), undecodable, lost,
}

// metrics keeps one set of counts, for Prometheus and for the last line of the log.
type metrics struct {
	open        *atomic.Int64
	connections [len(connectionResults)]atomic.Int64
	pdus        map[pduKey]*atomic.Int64

	listener net.Listener
	server   *http.Server
	served   chan struct{}
}

type pduKey struct {
	from   compat.Side
	result string
}

func newMetrics(open *atomic.Int64) *metrics {
	m := &metrics{open: open, pdus: map[pduKey]*atomic.Int64{}}
	for _, result := range pduResults {
		m.pdus[pduKey{compat.CBC, result}], m.pdus[pduKey{compat.RAN, result}] = new(atomic.Int64), new(atomic.Int64)
	}
	return m
}

func (m *metrics) count(from compat.Side, result string) { m.pdus[pduKey{from, result}].Add(1) }

// totals returns the counts as slog's keys and values.
func (m *metrics) totals() []any {
	var totals []any
	for i, result := range connectionResults {
		totals = append(totals, result, m.connections[i].Load())
	}
	for _, result := range pduResults {
		if n := m.pdus[pduKey{compat.CBC, result}].Load() + m.pdus[pduKey{compat.RAN, result}].Load(); n > 0 {
			totals = append(totals, result, n)
		}
	}
	return totals
}

func (m *metrics) registry() *prometheus.Registry {
	r := prometheus.NewRegistry()
	value := func(n *atomic.Int64) func() float64 { return func() float64 { return float64(n.Load()) } }
	counter := func(name, help string, labels prometheus.Labels, n *atomic.Int64) {
		r.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help, ConstLabels: labels}, value(n)))
	}
	for i, result := range connectionResults {
		counter("sabpcompat_connections_total", "Connections, by what became of them.", prometheus.Labels{"result": result}, &m.connections[i])
	}
	for key, n := range m.pdus {
		counter("sabpcompat_pdus_total", "PDUs, by sender and by what became of them.",
			prometheus.Labels{"from": sideName(key.from), "result": key.result}, n)
	}
	r.MustRegister(
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "sabpcompat_connections_open", Help: "Links that are open now."}, value(m.open)),
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return r
}

func (m *metrics) listen(c *Config) error {
	if c.Metrics == "" {
		return nil
	}
	l, err := c.listen(c.Metrics)
	if err == nil {
		m.listener = l
	}
	return err
}

// serve answers /metrics, and /healthz with 200 until ctx ends.
func (m *metrics) serve(ctx context.Context, c *Config) {
	if m.listener == nil {
		return
	}
	mux := http.NewServeMux()
	mux.Handle("/metrics", promhttp.HandlerFor(m.registry(), promhttp.HandlerOpts{}))
	mux.HandleFunc("/healthz", func(w http.ResponseWriter, _ *http.Request) {
		if ctx.Err() != nil {
			http.Error(w, "stopping", http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	guarded := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if source, err := netip.ParseAddrPort(r.RemoteAddr); err != nil || !source.Addr().IsLoopback() && !c.allows(source.Addr()) {
			http.Error(w, "this source is not allowed", http.StatusForbidden)
			return
		}
		mux.ServeHTTP(w, r)
	})
	const timeout = 10 * time.Second
	m.server = &http.Server{Handler: guarded, ReadTimeout: timeout, WriteTimeout: timeout, IdleTimeout: 12 * timeout}
	m.served = make(chan struct{})
	c.Log.Info("serving metrics", "address", m.listener.Addr().String())
	go func() {
		defer close(m.served)
		if err := m.server.Serve(m.listener); ctx.Err() == nil {
			c.Log.Error("the metrics server failed", "error", err)
		}
	}()
}

func (m *metrics) close() {
	switch {
	case m.server != nil:
		_ = m.server.Close()
		<-m.served
	case m.listener != nil:
		_ = m.listener.Close()
	}
}

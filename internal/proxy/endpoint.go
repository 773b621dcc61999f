package proxy

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// endpoint serves /metrics and /healthz.
type endpoint struct {
	address  string
	listener net.Listener
	allowed  atomic.Pointer[transport.Allowed]
	server   *http.Server
	served   chan struct{}
}

// endpointFor returns the present endpoint if that will do, or one that is not served yet, or nil.
func (s *Server) endpointFor(ctx context.Context, config Config) (*endpoint, error) {
	if config.Metrics == nil {
		return nil, nil
	}
	address := config.Metrics.String()
	if s.endpoint != nil && s.endpoint.address == address {
		return s.endpoint, nil
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	return &endpoint{address: address, listener: listener, served: make(chan struct{})}, nil
}

// useEndpoint serves e, which may be nil, in the place of the present one.
func (s *Server) useEndpoint(e *endpoint, allowed transport.Allowed) {
	if e != nil {
		e.allowed.Store(&allowed)
	}
	if e == s.endpoint {
		return
	}
	if s.endpoint != nil {
		_ = s.endpoint.server.Close() // a scrape may be cut short, and nothing else
		<-s.endpoint.served
	}
	s.endpoint = e
	if e == nil {
		return
	}
	const timeout = 10 * time.Second
	e.server = &http.Server{Handler: e.guard(s.handler()), ReadTimeout: timeout, WriteTimeout: timeout, IdleTimeout: 12 * timeout}
	s.log.Info("serving metrics", "address", e.listener.Addr().String())
	go func() {
		defer close(e.served)
		if err := e.server.Serve(e.listener); !errors.Is(err, http.ErrServerClosed) {
			s.log.Error("the metrics server failed", "error", err)
		}
	}()
}

func (s *Server) handler() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{s}, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("/metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("/healthz", func(w http.ResponseWriter, _ *http.Request) {
		if s.stopping.Load() {
			http.Error(w, "stopping", http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	return mux
}

func (e *endpoint) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		source, err := netip.ParseAddrPort(r.RemoteAddr)
		if err != nil || !source.Addr().IsLoopback() && !e.allowed.Load().Has(source.Addr()) {
			http.Error(w, "this source is not allowed", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

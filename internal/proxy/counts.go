package proxy

import (
	"log/slog"
	"slices"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

type connectionResult int

const (
	connected connectionResult = iota
	notAllowed
	overLimit
	unreachable
)

var connectionResults = [...]string{"connected", "not_allowed", "over_limit", "unreachable"}

// pduResult is what became of a PDU: an outcome, a verdict, or one of these.
type pduResult string

const (
	undecodable pduResult = "undecodable"
	lost        pduResult = "lost" // to a connection that failed or was closing
)

var pduResults = [...]pduResult{
	"exact", "converted", "lossy", "refused", "ok", "ignored", "misread", "rejected", undecodable, lost,
}

// counts are those of one link, for Prometheus and for the last line of the log.
type counts struct {
	labels             prometheus.Labels
	open               atomic.Int64
	connections        [len(connectionResults)]atomic.Int64
	pdus               [compat.RAN + 1][len(pduResults)]atomic.Int64 // by sender
	faulty, mismatches [compat.RAN + 1]atomic.Int64
	indications        [compat.RAN + 1][len(indicationKinds)]atomic.Int64
	answers            [len(answerResults)]atomic.Int64

	requests                      atomic.Int64
	answered, refused, unanswered atomic.Int64
	answerTime                    prometheus.Histogram
}

func newCounts(link string) *counts {
	c := new(counts)
	if link != "" {
		c.labels = prometheus.Labels{"link": link}
	}
	c.answerTime = prometheus.NewHistogram(prometheus.HistogramOpts{
		Name:        "sabpcompat_answer_seconds",
		Help:        "Time from forwarding a request to its answer.",
		ConstLabels: c.labels,
		Buckets:     []float64{.001, .005, .025, .1, .25, .5, 1, 2.5, 5, 10, 30},
	})
	return c
}

func (c *counts) pdu(from compat.Side, result pduResult) {
	c.pdus[from][slices.Index(pduResults[:], result)].Add(1)
}

func (c *counts) answer(result traffic.Result) {
	c.answers[slices.Index(answerResults[:], result)].Add(1)
}

func (c *counts) indication(from compat.Side, kind indicationKind) {
	c.indications[from][slices.Index(indicationKinds[:], kind)].Add(1)
}

// totals adds up the counts of every link that there has been.
func (s *Server) totals() []slog.Attr {
	var totals []slog.Attr
	add := func(name string, always bool, of func(*counts) int64) {
		var sum int64
		for _, c := range s.counts {
			sum += of(c)
		}
		if always || sum > 0 {
			totals = append(totals, slog.Int64(name, sum))
		}
	}
	for i, result := range connectionResults {
		add(result, true, func(c *counts) int64 { return c.connections[i].Load() })
	}
	for i, result := range pduResults {
		add(string(result), false, func(c *counts) int64 { return c.pdus[compat.CBC][i].Load() + c.pdus[compat.RAN][i].Load() })
	}
	add("requests", true, func(c *counts) int64 { return c.requests.Load() })
	add("requests_answered", true, func(c *counts) int64 { return c.answered.Load() })
	add("requests_refused", true, func(c *counts) int64 { return c.refused.Load() })
	add("requests_unanswered", true, func(c *counts) int64 { return c.unanswered.Load() })
	for i, result := range answerResults {
		add("answers_"+string(result), false, func(c *counts) int64 { return c.answers[i].Load() })
	}
	add("faulty", false, func(c *counts) int64 { return c.faulty[compat.CBC].Load() + c.faulty[compat.RAN].Load() })
	add("version_mismatches", false, func(c *counts) int64 { return c.mismatches[compat.CBC].Load() + c.mismatches[compat.RAN].Load() })
	if n := s.recordsLost.Load(); n > 0 {
		totals = append(totals, slog.Int64("records_lost", n))
	}
	return totals
}

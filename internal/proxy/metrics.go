package proxy

import (
	"maps"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/sabpcompat/sabpcompat/compat"
)

// collector gives Prometheus the counts of the links that there are now.
type collector struct{ *Server }

// Describe says nothing, since the links and so the labels change with a reload.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) {
	process := sample{out: out}
	process.counter("records_lost_total", "PDUs that could not be recorded.", c.recordsLost.Load())
	process.counter("log_lines_lost_total", "Lines that could not be logged.", c.log.Lost())
	for i, result := range [...]string{"applied", "refused"} {
		process.with("result", result).counter("reloads_total", "Reloads, by what became of them.", c.reloads[i].Load())
	}
	for _, l := range *c.live.Load() {
		l.collect(sample{out, l.counts.labels})
	}
}

func (l *link) collect(s sample) {
	n := l.counts
	s.send(prometheus.GaugeValue, "connections_open", "Connections that are open now.", n.open.Load())
	for i, result := range connectionResults {
		s.with("result", result).counter("connections_total", "Connections, by what became of them.", n.connections[i].Load())
	}
	for _, side := range [...]compat.Side{compat.CBC, compat.RAN} {
		from := s.with("from", l.sideName(side))
		for i, result := range pduResults {
			from.with("result", string(result)).counter("pdus_total", "PDUs, by sender and by what became of them.", n.pdus[side][i].Load())
		}
		for i, kind := range indicationKinds {
			from.with("kind", string(kind)).counter("indications_total", "Indications, by sender and kind.", n.indications[side][i].Load())
		}
		from.counter("faulty_pdus_total", "PDUs with a mistake of their sender's, which were left to the receiver.", n.faulty[side].Load())
		from.counter("version_mismatches_total", "PDUs that speak against their sender's configured version.", n.mismatches[side].Load())
	}
	for i, result := range answerResults {
		s.with("result", string(result)).counter("answers_total", "Answers of the nodes, by what they say.", n.answers[i].Load())
	}
	s.counter("requests_total", "Requests that were read.", n.requests.Load())
	s.counter("requests_answered_total", "Requests whose answer was passed on.", n.answered.Load())
	s.counter("requests_refused_total", "Requests that got a failure from the proxy.", n.refused.Load())
	s.counter("requests_unanswered_total", "Requests whose sender got no answer in time.", n.unanswered.Load())
	n.answerTime.Collect(s.out)
}

// sample sends values under some labels.
type sample struct {
	out    chan<- prometheus.Metric
	labels prometheus.Labels
}

func (s sample) with(label, value string) sample {
	labels := prometheus.Labels{label: value}
	maps.Copy(labels, s.labels)
	return sample{s.out, labels}
}

func (s sample) counter(name, help string, n int64) { s.send(prometheus.CounterValue, name, help, n) }

func (s sample) send(kind prometheus.ValueType, name, help string, n int64) {
	desc := prometheus.NewDesc("sabpcompat_"+name, help, nil, s.labels)
	s.out <- prometheus.MustNewConstMetric(desc, kind, float64(n))
}

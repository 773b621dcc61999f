package proxy

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// pdu is a PDU that a node has sent. Its octets are valid until that node's next is read.
type pdu struct {
	transport.Message
	subject
	news
	arrived  time.Time
	waited   time.Duration    // for earlier connections, before it was read
	body     []byte           // Data, without any octets that follow the PDU in its SCTP message
	mistakes []compat.Finding // of its sender, which leave it readable
}

// subject is what the log says of a PDU, which outlasts its octets.
type subject struct {
	traffic.Reference
	from    *end
	name    string
	stops   bool // any warning
	endsAll bool // in its areas, whatever identifier it names
}

var decoded = sync.Pool{New: func() any { return new(core.PDU) }}

// open reads what a PDU is about, and counts it if it is a request.
func (e *end) open(m transport.Message) *pdu {
	p := &pdu{Message: m, subject: subject{from: e}, arrived: time.Now(), body: m.Data}
	e.notePPID(m.PPID)
	var envelope capture.Origin
	if !e.HasHalfClose() {
		p.body, envelope.Surplus = capture.CutSurplus(m.Data)
	}
	p.decode(func() {
		d := decoded.Get().(*core.PDU)
		var shape uint64
		if d.Decode(e.pair.From(), p.body) == nil {
			shape = shapeOf(d)
		} else {
			traffic.Read(d, e.pair.From(), p.body) // whatever was read before an error will do
		}
		p.Reference = traffic.ReferenceOf(d, e.pair.To())
		p.name = d.Name()
		if procedure, _ := e.pair.From().Procedure(d.Header().Code); p.Part == traffic.Request {
			p.stops = e.link.protocol().Purpose(procedure) == schema.ForStopping
			p.endsAll = p.stops && (procedure.IsReset() || d.Find(schema.RoleStopAll).Exists())
		}
		p.mistakes = append(compat.MistakeFindings(d), traffic.EnvelopeFindings(&envelope)...)
		p.readNews(d)
		if e.link.watches[e.side].see(p, shape) {
			e.link.counts.mismatches[e.side].Add(1)
		}
		if len(m.Data) <= transport.OrdinarySize {
			decoded.Put(d)
		}
	})
	if p.Part == traffic.Request {
		e.link.counts.requests.Add(1)
	}
	return p
}

// notePPID logs the first wrong one of a connection.
func (e *end) notePPID(ppid capture.PPID) {
	o := capture.Origin{Protocol: e.link.protocol(), PPID: ppid}
	if e.hasOtherPPID || !o.HasOtherPPID() {
		return
	}
	e.hasOtherPPID = true
	what := "the proxy sets the right one"
	if e.link.Observe {
		what = "it is passed on, and the receiver may drop such PDUs without a word"
	}
	e.log.Warn("the node sends a wrong PPID; "+what, findingsAttr(traffic.EnvelopeFindings(&o)))
}

// decode runs work that decodes the PDU, within the budget for memory.
func (p *pdu) decode(work func()) { p.from.link.server.budget.Decode(len(p.Data), work) }

func (s *subject) log(level slog.Level, text string, details ...slog.Attr) {
	attrs := slices.Concat([]slog.Attr{slog.String("message", s.name)}, s.Attrs(), details)
	s.from.log.LogAttrs(context.Background(), level, text, attrs...)
}

func (p *pdu) logWhole(level slog.Level, text string, details ...slog.Attr) {
	p.log(level, text, append(details, journal.Octets(p.Data))...)
}

// turnDown deals with a PDU that has nowhere to go. A request gets a failure.
func (p *pdu) turnDown(why string, details ...slog.Attr) error {
	var reply *compat.Reply
	if p.Part == traffic.Request {
		p.decode(func() { reply = p.from.pair.Unavailable(p.body) })
	}
	return p.refuse(lost, reply, why, details...)
}

// refuse logs a PDU that is not forwarded, and sends its sender the reply, if there is one.
func (p *pdu) refuse(result pduResult, reply *compat.Reply, why string, details ...slog.Attr) error {
	counts := p.from.link.counts
	counts.pdu(p.from.side, result)
	if reply != nil {
		details = append(details, slog.String("reply", reply.Message))
	}
	p.logWhole(slog.LevelError, "not forwarded: "+why, details...)

	var err error
	if reply != nil {
		err = p.from.send(transport.Message{Data: reply.Data, Stream: p.Stream})
	}
	switch {
	case p.Part != traffic.Request && err != nil:
		p.log(slog.LevelError, "the reply was not delivered", errorAttr(err))
	case p.Part != traffic.Request:
	case err != nil:
		p.unanswered("it was not forwarded, and the failure could not be delivered", errorAttr(err))
	case reply == nil:
		p.unanswered("it was not forwarded, and its version has no message to say so")
	default:
		counts.refused.Add(1)
	}
	return err
}

// unanswered reports a request whose sender will get no answer.
func (s *subject) unanswered(why string, details ...slog.Attr) {
	s.from.link.counts.unanswered.Add(1)
	if s.stops {
		details = append(details, slog.String("risk", "the warning may not have stopped"))
	}
	s.log(slog.LevelError, "request unanswered", append([]slog.Attr{slog.String("reason", why)}, details...)...)
}

func errorAttr(err error) slog.Attr { return slog.String("error", err.Error()) }

// findingsAttr words the first few findings that are more than a conversion.
func findingsAttr(findings []compat.Finding) slog.Attr {
	const most = 10
	var parts []string
	for _, f := range findings {
		if f.Effect == compat.EffectConverted {
			continue
		}
		if len(parts) == most {
			parts = append(parts, "and more")
			break
		}
		words := "[" + string(f.Rule) + "] " + strings.TrimPrefix(f.Path+": ", ": ") + f.Message
		if f.Hint != "" {
			words += "; " + render.Hint(f.Hint)
		}
		parts = append(parts, words)
	}
	return slog.String("findings", strings.Join(parts, " | "))
}

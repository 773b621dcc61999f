package proxy

import (
	"cmp"
	"errors"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// pump carries one direction of a connection.
type pump struct {
	*connection
	from, to   *end
	transcoded compat.Transcoded
}

// run returns io.EOF if the sender has finished cleanly.
func (p *pump) run() error {
	for {
		in, err := p.from.next()
		if err != nil {
			return p.readFailed(err)
		}
		if err = p.handle(in); err != nil {
			p.fail() // reading goes on, since the node may still bring answers that it owes
		}
		if len(in.Data) > transport.OrdinarySize {
			p.transcoded = compat.Transcoded{} // an idle link need not hold a large buffer
		}
	}
}

var framingFailures = map[error]string{
	core.ErrMalformed: "framing is lost",
	core.ErrTruncated: "the connection ended inside a PDU",
	core.ErrTooLarge:  "a PDU is too large",
}

func (p *pump) readFailed(err error) error {
	log := p.from.log
	framing, isFraming := errors.AsType[*core.Error](err)
	isLate := errors.Is(err, os.ErrDeadlineExceeded)
	isOverBudget := errors.Is(err, transport.ErrOverBudget)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, transport.ErrInterrupted):
	case p.from.link.Observe && p.from.HasHalfClose() && (isFraming || isLate || isOverBudget):
		log.Warn("framing is lost; forwarding the rest unread", errorAttr(err))
		return p.copyRest()
	case isFraming:
		log.Error(framingFailures[framing.Err]+"; closing", errorAttr(err))
		p.answerUnread()
	case isOverBudget:
		log.Error("a PDU is too large for now; closing", errorAttr(err))
		p.answerUnread()
	case isLate:
		log.Error("a started PDU did not arrive in time; closing", "limit", p.from.link.PDUTimeout.String())
	default:
		log.Error("the connection failed; closing", errorAttr(err))
	}
	return err
}

// answerUnread tells a node that its PDU could not be read. The start of that is enough to go by.
func (p *pump) answerUnread() {
	start := p.from.Unread()
	if reply := p.from.pair.Refusal(start[:min(len(start), transport.OrdinarySize)], nil); reply != nil {
		_ = p.from.send(transport.Message{Data: reply.Data}) // it is closing whether or not this gets through
	}
}

// copyRest keeps a trial from breaking a link that would work without the proxy.
func (p *pump) copyRest() error {
	p.from.busy.Store(false)
	for {
		if err := p.from.Wait(time.Time{}); err != nil {
			return err
		}
		octets := transport.Message{Data: p.from.Unread()}
		p.from.recordReceived(octets)
		if err := p.to.send(octets); err != nil {
			p.from.log.Error("cannot write to the other end; closing", errorAttr(err))
			return err
		}
		p.from.Skip()
	}
}

// handle takes one PDU. The error is that of a connection which can no longer be written to.
func (p *pump) handle(in *pdu) error {
	if in.Part == traffic.Request && (!p.from.turn.await(p.stop, in) || !p.takesRequests()) {
		return in.turnDown("the connection is closing")
	}
	request, isGuess := p.from.owes.answer(in)
	if isGuess {
		in.details = append(in.details, slog.String("pairing", "a guess, since the answer does not name its request"))
	}
	in.tellNews(request != nil)
	judge := p.transcode
	if p.from.link.Observe {
		judge = p.observe
	}
	passed, err := judge(in)
	if request != nil {
		settle(request, in, passed)
	}
	return err
}

// settle reports the fate of a request whose answer has come, and has been passed on or not.
func settle(request *owed, answer *pdu, passed bool) {
	counts := answer.from.link.counts
	took := answer.arrived.Sub(request.Sent)
	counts.answerTime.Observe(took.Seconds())
	details := []slog.Attr{
		slog.String("answer", answer.name),
		slog.String("result", string(answer.Result)),
		slog.Float64("latency_ms", float64(took.Microseconds())/1000),
	}
	details = append(details, answer.details...)
	if !passed {
		request.Value.unanswered("its answer came, and could not be passed on", details...)
		return
	}
	level := slog.LevelInfo
	if answer.Result != traffic.Complete {
		level = slog.LevelWarn
	}
	counts.answered.Add(1)
	request.Value.log(level, "request answered", details...)
}

// forward sends data in the place of a PDU, and counts that under result if it succeeds.
func (p *pump) forward(in *pdu, data []byte, result pduResult) (passed bool, err error) {
	isRequest := in.Part == traffic.Request
	if isRequest {
		// The entry comes first, since the answer may be here before the write returns.
		in.log(slog.LevelInfo, "forwarding a request")
		p.to.owes.begin(in)
	}
	out := transport.Message{Data: data, Stream: in.Stream}
	if p.from.link.Observe {
		out.PPID = in.PPID
	}
	err = p.to.send(out)
	if err == nil {
		p.from.link.counts.pdu(p.from.side, result)
		if isRequest {
			p.to.owes.commit()
		}
		return true, nil
	}
	if isRequest && !p.to.owes.withdraw() {
		in.Part = traffic.Indication // an answer has been taken for its own meanwhile
	}
	if errors.Is(err, transport.ErrTooLargeToSend) {
		return false, in.turnDown("it is too large", errorAttr(err))
	}
	return false, cmp.Or(in.turnDown("cannot write to the other end; closing", errorAttr(err)), err)
}

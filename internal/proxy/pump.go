package proxy

import (
	"context"
	"encoding/hex"
	"errors"
	"io"
	"log/slog"
	"os"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

// pump carries one direction of a link.
type pump struct {
	from, to   *end
	pair       *compat.Pair
	transcoded compat.Transcoded
}

// run returns io.EOF if the sender has finished cleanly.
func (p *pump) run() error {
	p.pair = p.from.pairs[p.from.side]
	for {
		data, err := p.from.next()
		if err != nil {
			return p.readFailed(err)
		}
		if p.from.config.Observe {
			err = p.observe(data)
		} else {
			err = p.transcode(data)
		}
		if err != nil {
			return err
		}
		p.noteAnswer(data)
		if len(data) > 1<<16 {
			p.transcoded = compat.Transcoded{} // an idle link need not hold a large buffer
		}
	}
}

var framingFailures = map[error]string{
	core.ErrMalformed: "framing is lost", core.ErrTruncated: "the connection ended inside a PDU", core.ErrTooLarge: "a PDU is too large",
}

func (p *pump) readFailed(err error) error {
	var framing *core.Error
	switch log := p.from.log; {
	case errors.Is(err, io.EOF) || p.from.stopped():
	case p.from.config.Observe && (errors.As(err, &framing) || errors.Is(err, os.ErrDeadlineExceeded)):
		log.Warn("framing is lost; forwarding the rest unread", "error", err)
		return p.copyRest()
	case errors.As(err, &framing):
		log.Error(framingFailures[framing.Err]+"; closing", "error", err)
		if reply := p.pair.Refusal(p.from.reader.Buffered(), nil); reply != nil {
			_ = p.from.send(reply.Data) // the link is closing whether or not this gets through
		}
	case errors.Is(err, os.ErrDeadlineExceeded):
		log.Error("a started PDU did not arrive in time; closing", "limit", p.from.config.PDUTimeout.String())
	default:
		log.Error("the connection failed; closing", "error", err)
	}
	return err
}

// copyRest keeps a trial from breaking a link that would work without the proxy.
func (p *pump) copyRest() error {
	held := p.from.reader.Buffered()
	p.from.reader, p.from.readDeadline = core.NewReader(p.from), time.Time{}
	p.from.busy.Store(false)
	for buf := make([]byte, 32<<10); ; {
		if len(held) > 0 {
			p.from.recorder.write(p.from.remote, p.from.local, held)
			if err := p.write(held, held); err != nil {
				return err
			}
		}
		n, err := p.from.Read(buf)
		if held = buf[:n]; n == 0 && err != nil {
			return err
		}
	}
}

func (p *pump) observe(data []byte) error {
	var checked compat.Checked
	if err := p.pair.Check(&checked, data, p.from.config.Options); err != nil {
		p.logPDU(slog.LevelWarn, "forwarded, but does not decode", data, "error", err)
		return p.forward(data, data, undecodable)
	}
	if len(checked.Findings) > 0 {
		p.logPDU(slog.LevelWarn, "forwarded unchanged", data, "verdict", checked.Verdict.String(),
			"repairable", checked.Repairable, "findings", describe(checked.Findings))
	}
	return p.forward(data, data, checked.Verdict.String())
}

func (p *pump) transcode(data []byte) error {
	result := &p.transcoded
	options := p.from.config.Options
	options.Brief = true
	err := p.pair.Transcode(result, data, options)
	if err == nil && result.Outcome >= compat.Lossy {
		err = p.pair.Transcode(result, data, p.from.config.Options) // again, for the wording
	}
	switch {
	case err != nil:
		p.from.metrics.count(p.from.side, undecodable)
		return p.refuse(data, nil, "not forwarded: does not decode", "error", err)
	case result.Outcome == compat.Refused:
		p.from.metrics.count(p.from.side, result.Outcome.String())
		return p.refuse(data, result.Findings, "not forwarded: refused", "findings", describe(result.Findings))
	case result.Outcome == compat.Lossy:
		p.logPDU(slog.LevelWarn, "lossy", data, "findings", describe(result.Findings))
	}
	return p.forward(data, result.Data, result.Outcome.String())
}

func (p *pump) refuse(data []byte, findings []compat.Finding, message string, details ...any) error {
	reply := p.pair.Refusal(data, findings)
	if reply == nil {
		p.logPDU(slog.LevelError, message, data, details...)
		return nil
	}
	p.logPDU(slog.LevelError, message, data, append(details, "reply", reply.Message)...)
	err := p.from.send(reply.Data)
	if err != nil {
		p.from.log.Error("the reply was not delivered", "error", err, "hex", hex.EncodeToString(reply.Data))
	}
	return err
}

// forward writes data, and counts it under result if that succeeds.
func (p *pump) forward(received, data []byte, result string) error {
	if h, err := core.ParseHeader(data); err == nil && h.Kind == schema.Initiating {
		if procedure, _ := p.pair.To().Procedure(h.Code); procedure.Answered() {
			p.to.owed.Add(1)
			if p.to.finished.Load() {
				// TCP does not say whether that node still reads, and it can no longer answer.
				p.logPDU(slog.LevelWarn, "forwarding to a node that has closed its side", received)
			}
		}
	}
	err := p.write(received, data)
	if err == nil {
		p.from.metrics.count(p.from.side, result)
	}
	return err
}

func (p *pump) write(received, data []byte) error {
	err := p.to.send(data)
	if err != nil {
		p.from.metrics.count(p.from.side, lost)
		p.logPDU(slog.LevelError, "not forwarded: cannot write to the other end; closing", received, "error", err)
	}
	return err
}

// noteAnswer counts a response, or an Error-Indication in its place, against what the sender owed.
func (p *pump) noteAnswer(data []byte) {
	h, _ := core.ParseHeader(data)
	if (h.Kind != schema.Initiating || compat.Sender(h, p.pair.From()) == compat.EitherSide) && p.from.owed.Load() > 0 {
		p.from.owed.Add(-1)
	}
}

func (p *pump) logPDU(level slog.Level, message string, data []byte, details ...any) {
	pdu, _ := core.Decode(p.pair.From(), data) // the name is there even after an error
	details = append([]any{"message", pdu.Name()}, details...)
	p.from.log.Log(context.Background(), level, message, append(details, "hex", hex.EncodeToString(data))...)
}

func describe(findings []compat.Finding) string {
	var parts []string
	for _, f := range findings {
		if f.Effect != compat.EffectConverted {
			words := "[" + string(f.Rule) + "] " + f.Path + ": " + f.Message
			if f.Hint != "" {
				words += "; " + render.Hint(f.Hint)
			}
			parts = append(parts, words)
		}
	}
	return strings.Join(parts, " | ")
}

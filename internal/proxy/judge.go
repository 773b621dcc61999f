package proxy

import (
	"log/slog"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// This file decides what is forwarded in the place of a PDU.

func (p *pump) observe(in *pdu) (passed bool, err error) {
	var checked compat.Checked
	in.decode(func() { err = p.from.pair.Check(&checked, in.body, p.from.link.Options) })
	if err != nil {
		in.logWhole(slog.LevelWarn, "forwarded, but does not decode", errorAttr(err))
		return p.forward(in, in.Data, undecodable)
	}
	findings := checked.Findings
	if in.hasSurplus() {
		findings = append(findings, in.mistakes[len(in.mistakes)-1])
	}
	if len(findings) > 0 {
		in.logWhole(slog.LevelWarn, "forwarded unchanged", slog.String("verdict", checked.Verdict.String()),
			slog.Bool("repairable", checked.Repairable), findingsAttr(findings))
	}
	if slices.ContainsFunc(findings, traffic.IsMistake) {
		in.countFault()
	}
	return p.forward(in, in.Data, pduResult(checked.Verdict.String()))
}

func (p *pdu) hasSurplus() bool { return len(p.body) < len(p.Data) }

func (p *pdu) countFault() { p.from.link.counts.faulty[p.from.side].Add(1) }

// convert fills p.transcoded. fault is what would have had the PDU refused, if that is left to its receiver.
func (p *pump) convert(in *pdu) (fault []slog.Attr, err error) {
	pair := p.from.pair
	options := p.from.link.Options
	result := &p.transcoded
	brief := options
	brief.Brief = true
	err = pair.Transcode(result, in.body, brief)
	if err == nil && result.Outcome >= compat.Lossy {
		err = pair.Transcode(result, in.body, options) // again, for the wording
	}
	if result.Outcome != compat.Refused || options.Strict {
		return nil, err
	}
	why := findingsAttr(result.Findings)
	if err != nil {
		why = errorAttr(err)
	}
	if !pair.Forgive(result, in.body, options) {
		return nil, err
	}
	return []slog.Attr{why}, nil
}

// refusesSurplus reports whether the octets after a PDU keep it from being forwarded. A conversion
// leaves them behind, which must not happen to a second PDU.
func (p *pump) refusesSurplus(in *pdu) bool {
	if !in.hasSurplus() {
		return false
	}
	surplus := in.Data[len(in.body):]
	size, err := core.Size(surplus)
	isPDU := err == nil && size > core.HeaderSize+1 && size <= len(surplus)
	return p.from.link.Options.Strict || (isPDU && p.transcoded.Outcome != compat.Exact)
}

func (p *pump) transcode(in *pdu) (passed bool, err error) {
	result := &p.transcoded
	var fault []slog.Attr
	var reply *compat.Reply
	in.decode(func() {
		fault, err = p.convert(in)
		switch {
		case result.Outcome == compat.Refused:
			reply = p.from.pair.Refusal(in.body, result.Findings)
		case p.refusesSurplus(in):
			*result = compat.Transcoded{Outcome: compat.Refused, Findings: in.mistakes}
			reply = p.from.pair.Refusal(in.Data, nil)
		}
	})
	outcome := pduResult(result.Outcome.String())
	switch {
	case err != nil:
		return false, in.refuse(undecodable, reply, "does not decode", errorAttr(err))
	case result.Outcome == compat.Refused:
		return false, in.refuse(outcome, reply, "refused", findingsAttr(result.Findings))
	case result.Outcome == compat.Lossy:
		in.logWhole(slog.LevelWarn, "lossy", findingsAttr(result.Findings))
	}
	data := result.Data
	how := "converted"
	if result.Outcome == compat.Exact {
		data = in.Data
		how = "as it is"
	}
	if fault == nil && len(in.mistakes) > 0 {
		fault = []slog.Attr{findingsAttr(in.mistakes)}
	}
	if fault != nil {
		in.countFault()
		in.logWhole(slog.LevelWarn, "a faulty PDU is forwarded "+how+", for its receiver to judge", fault...)
	}
	return p.forward(in, data, outcome)
}

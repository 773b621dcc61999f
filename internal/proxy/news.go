package proxy

import (
	"fmt"
	"log/slog"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file tells what the nodes say of their warnings and cells.

// indicationKind is what a PDU that nobody waits for tells.
type indicationKind string

const (
	ofFailure indicationKind = "failure"
	ofRestart indicationKind = "restart"
	ofError   indicationKind = "error"
	ofWarning indicationKind = "warning" // where one was scheduled or cancelled
	ofOther   indicationKind = "other"
)

var (
	indicationKinds = [...]indicationKind{ofFailure, ofRestart, ofError, ofWarning, ofOther}
	answerResults   = [...]traffic.Result{traffic.Complete, traffic.Failed, traffic.Errored}
)

// news is what a PDU that is no request says.
type news struct {
	kind    indicationKind // "" for a response
	details []slog.Attr
}

// readNews takes a PDU as far as it has been decoded. An answer in which any area has failed is a failure.
func (p *pdu) readNews(d *core.PDU) {
	if p.Part == traffic.Request || d.Name() == "" {
		return
	}
	protocol := d.Version().Protocol()
	var answer *warning.Answer
	if p.Part == traffic.Response && warning.Relays(protocol) {
		answer = warning.AnswerOf(d) // an MME may accept a request for some of its areas
	}
	causes, failed := traffic.CausesOf(d, answer, 0)
	if len(causes) > 0 {
		p.details = append(p.details, slog.String("cause", strings.Join(causes, ",")))
	}
	if p.Part == traffic.Response {
		if failed > 0 {
			p.Result = traffic.Failed
			p.details = append(p.details, slog.Int("failed_areas", failed))
		}
		return
	}
	if code, ok := protocol.ErrorIndication(); ok && code == d.Header().Code {
		p.kind = ofError
		return
	}
	p.readIndication(warning.IndicationOf(d))
}

func (p *pdu) readIndication(i *warning.Indication) {
	switch {
	case i == nil:
		p.kind = ofOther
		return
	case i.IsOfWarning():
		p.kind = ofWarning
		return
	case i.News == warning.OutOfOrder:
		p.kind = ofFailure
	default:
		p.kind = ofRestart
		p.details = append(p.details, slog.Bool("warnings_lost", i.News == warning.Restarted))
	}
	const most = 8
	var names []string
	for _, c := range i.Cells[:min(len(i.Cells), most)] {
		names = append(names, c.Area.String())
	}
	if len(i.Cells) > most {
		names = append(names, fmt.Sprint("and ", len(i.Cells)-most, " more"))
	}
	p.details = append(p.details, slog.String("areas", strings.Join(names, ", ")))
}

// tellNews counts a PDU that is no request, and logs it if it is bad news that no request's line will tell.
func (p *pdu) tellNews(isPaired bool) {
	counts := p.from.link.counts
	if p.Part == traffic.Response || isPaired {
		counts.answer(p.Result)
	}
	if p.kind != "" {
		counts.indication(p.from.side, p.kind)
	}
	switch {
	case p.kind == ofFailure:
		p.log(slog.LevelError, "failure indication: areas cannot broadcast", p.details...)
	case p.kind == ofRestart:
		p.log(slog.LevelWarn, "restart indication", p.details...)
	case isPaired:
	case p.kind == ofError:
		p.log(slog.LevelWarn, "error indication, for no request that is waiting", p.details...)
	case p.Part == traffic.Response:
		p.log(slog.LevelWarn, "an answer for which no request is waiting", append(p.details, slog.String("result", string(p.Result)))...)
	}
}

package node

import (
	"math"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/sabp"
)

// rnc follows clause 8 of TS 25.419.
type rnc struct{ *site }

// bandwidth is that of an idle area, in bit/s: the most that 9.2.13 can report.
const bandwidth = 20480

// tally gathers what a request comes to in each of its areas.
type tally struct {
	diagnostics *sabp.Diagnostics
	failures    []sabp.AreaFailure
	counts      []sabp.AreaCount
	loads       []sabp.AreaLoad
	reset       []sabp.ServiceArea
}

func (r rnc) carryOut(request, notice *core.PDU, e *Event) (bool, error) {
	t := tally{diagnostics: diagnosticsOfRNC(notice)}
	var answer sabp.Message
	switch m := sabp.Read(request).(type) {
	case *sabp.WriteReplace:
		answer = r.writeReplace(m, &t)
		if len(t.counts) > 0 {
			e.Shown = traffic.ShownBy(request)
			e.Paging = pagingOf(m.Paging, m.WarningType)
		}
	case *sabp.Kill:
		answer = r.kill(m, &t)
	case *sabp.MessageStatusQuery:
		answer = r.status(m, &t)
	case *sabp.LoadQuery:
		answer = r.load(m, &t)
	case *sabp.Reset:
		answer = r.reset(m, &t)
	default:
		return false, nil
	}
	e.Areas = len(t.counts) + len(t.loads) + len(t.reset)
	e.Failed = len(t.failures)
	data, err := sabp.Encode(r.Version, answer)
	if err == nil {
		e.Replies = append(e.Replies, data)
	}
	return true, err
}

func pagingOf(pages bool, kind *cbs.WarningType) string {
	switch {
	case !pages:
		return ""
	case kind == nil:
		return "of no warning type"
	}
	return kind.String()
}

func diagnosticsOfRNC(notice *core.PDU) *sabp.Diagnostics {
	if notice == nil {
		return nil
	}
	switch m := sabp.Read(notice).(type) {
	case *sabp.WriteReplaceFailure:
		return m.Diagnostics
	case *sabp.KillFailure:
		return m.Diagnostics
	case *sabp.MessageStatusQueryFailure:
		return m.Diagnostics
	case *sabp.LoadQueryFailure:
		return m.Diagnostics
	case *sabp.ResetFailure:
		return m.Diagnostics
	}
	return nil
}

// each calls work for the areas that are served and in order, and fails the others.
func (r rnc) each(areas []sabp.ServiceArea, t *tally, work func(compose.Area)) {
	for _, sa := range areas {
		switch a := (compose.Area{PLMN: sa.PLMN, LAC: sa.LAC, Code: sa.SAC}); {
		case r.fails[a]:
			t.fail(a, sabp.Cause(r.Cause))
		case !r.knows(a):
			t.fail(a, sabp.ServiceAreaIdentityNotValid)
		default:
			work(a)
		}
	}
}

func (t *tally) fail(a compose.Area, cause sabp.Cause) {
	t.failures = append(t.failures, sabp.AreaFailure{Area: a.ServiceArea(), Cause: cause})
}

// count reports how often one version of a message has gone out.
func (t *tally) count(a compose.Area, b *broadcast, version cbs.SerialNumber, now time.Time) {
	entry := sabp.AreaCount{Area: a.ServiceArea(), Broadcasts: b.doneUpToLimit(now)}
	switch {
	case b.serial != version:
		entry.Broadcasts = 0
		entry.Info = sabp.CountUnknown
	case b.done(now) > math.MaxUint16:
		entry.Info = sabp.CountOverflow
	}
	t.counts = append(t.counts, entry)
}

// referredTo matches a message by its identifier and the twelve leftmost bits of its serial number (8.2.2).
func referredTo(id cbs.MessageID, serial cbs.SerialNumber) func(*broadcast) bool {
	return func(b *broadcast) bool { return b.id == id && b.serial>>4 == serial>>4 }
}

func (r rnc) writeReplace(m *sabp.WriteReplace, t *tally) sabp.Message {
	fresh := &broadcast{id: m.MessageID, serial: m.NewSerial, started: r.air.now}
	if !m.ContentVoid {
		fresh.period = time.Duration(m.RepetitionPeriod) * time.Second
		fresh.count = int(m.Broadcasts)
		fresh.bits = 8 * len(cbs.Trim(m.Content))
	}
	r.each(m.Areas, t, func(a compose.Area) { r.writeIn(a, fresh, m.OldSerial, t) })
	if len(t.failures) > 0 {
		return &sabp.WriteReplaceFailure{
			MessageID: m.MessageID, NewSerial: m.NewSerial, Failures: t.failures, Completed: t.counts, Diagnostics: t.diagnostics,
		}
	}
	return &sabp.WriteReplaceComplete{MessageID: m.MessageID, NewSerial: m.NewSerial, Completed: t.counts, Diagnostics: t.diagnostics}
}

func (r rnc) writeIn(a compose.Area, fresh *broadcast, replaces *cbs.SerialNumber, t *tally) {
	var old *broadcast
	if replaces != nil {
		if old = r.air.find(a, referredTo(fresh.id, *replaces)); old == nil {
			t.fail(a, sabp.ValidCNMessageNotIdentified)
			return
		}
	}
	if used := r.air.find(a, referredTo(fresh.id, fresh.serial)); used != nil && used != old {
		t.fail(a, sabp.MessageReferenceAlreadyUsed)
		return
	}
	r.air.end(a, func(b *broadcast) bool { return b == old })
	switch {
	case !r.air.start(a, fresh):
		t.fail(a, sabp.RNCMemoryExceeded)
	case old != nil:
		t.count(a, old, *replaces, r.air.now)
	default:
		t.counts = append(t.counts, sabp.AreaCount{Area: a.ServiceArea()})
	}
}

// countIn counts a message in each area, and ends it there if told to.
func (r rnc) countIn(m *sabp.Kill, t *tally, end bool) (*sabp.KillComplete, *sabp.KillFailure) {
	meant := referredTo(m.MessageID, m.OldSerial)
	r.each(m.Areas, t, func(a compose.Area) {
		b := r.air.find(a, meant)
		if b == nil {
			t.fail(a, sabp.ValidCNMessageNotIdentified)
			return
		}
		t.count(a, b, m.OldSerial, r.air.now)
		if end {
			r.air.end(a, meant)
		}
	})
	if len(t.failures) > 0 {
		return nil, &sabp.KillFailure{
			MessageID: m.MessageID, OldSerial: m.OldSerial, Failures: t.failures, Completed: t.counts, Diagnostics: t.diagnostics,
		}
	}
	return &sabp.KillComplete{MessageID: m.MessageID, OldSerial: m.OldSerial, Completed: t.counts, Diagnostics: t.diagnostics}, nil
}

func (r rnc) kill(m *sabp.Kill, t *tally) sabp.Message {
	complete, failure := r.countIn(m, t, true)
	if failure != nil {
		return failure
	}
	return complete
}

func (r rnc) status(m *sabp.MessageStatusQuery, t *tally) sabp.Message {
	complete, failure := r.countIn((*sabp.Kill)(m), t, false)
	if failure != nil {
		return (*sabp.MessageStatusQueryFailure)(failure)
	}
	return (*sabp.MessageStatusQueryComplete)(complete)
}

func (r rnc) load(m *sabp.LoadQuery, t *tally) sabp.Message {
	r.each(m.Areas, t, func(a compose.Area) {
		free := bandwidth
		for _, b := range r.air.in(a) {
			if b.period > 0 {
				free -= int(math.Ceil(float64(b.bits) / b.period.Seconds()))
			}
		}
		t.loads = append(t.loads, sabp.AreaLoad{Area: a.ServiceArea(), Bandwidth: max(free, 0)})
	})
	if len(t.failures) > 0 {
		return &sabp.LoadQueryFailure{Failures: t.failures, Loads: t.loads, Diagnostics: t.diagnostics}
	}
	return &sabp.LoadQueryComplete{Loads: t.loads, Diagnostics: t.diagnostics}
}

func (r rnc) reset(m *sabp.Reset, t *tally) sabp.Message {
	r.each(m.Areas, t, func(a compose.Area) {
		r.air.end(a, every)
		t.reset = append(t.reset, a.ServiceArea())
	})
	if len(t.failures) > 0 {
		return &sabp.ResetFailure{Failures: t.failures, Areas: t.reset, Diagnostics: t.diagnostics}
	}
	return &sabp.ResetComplete{Areas: t.reset, Diagnostics: t.diagnostics}
}

func (r rnc) restart() ([][]byte, error) {
	m := &sabp.Restart{Recovery: sabp.DataLost}
	for _, a := range r.Serves {
		m.Areas = append(m.Areas, a.ServiceArea())
	}
	data, err := sabp.Encode(r.Version, m)
	return [][]byte{data}, err
}

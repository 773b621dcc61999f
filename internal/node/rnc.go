package node

import (
	"encoding/binary"
	"math"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/warning"
	"github.com/sabpcompat/sabpcompat/sabp"
)

// rnc follows clause 8 of TS 25.419.
type rnc struct {
	*site
	serves, fails map[sabp.ServiceArea]bool
}

func newRNC(s *site) procedures {
	setOf := func(areas []compose.Area) map[sabp.ServiceArea]bool {
		set := map[sabp.ServiceArea]bool{}
		for _, a := range areas {
			set[a.ServiceArea()] = true
		}
		return set
	}
	return rnc{s, setOf(s.Serves), setOf(s.Fails)}
}

// bandwidth is that of an idle area, in bit/s: the most that 9.2.13 can report.
const bandwidth = 20480

// tally gathers what a request comes to in each of its areas.
type tally struct {
	diagnostics *sabp.Diagnostics
	failures    []sabp.AreaFailure
	counts      []sabp.AreaCount
	loads       []sabp.AreaLoad
	done        []warning.Area
}

func (r rnc) carryOut(request, notice *core.PDU, e *Event) (bool, error) {
	t := tally{diagnostics: diagnosticsOfRNC(notice)}
	asked := warning.RequestOf(request)
	var answer sabp.Message
	switch m := sabp.Read(request).(type) {
	case *sabp.WriteReplace:
		answer = r.writeReplace(m, &t)
		if len(t.done) > 0 {
			e.show(request, asked)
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
	if asked != nil {
		r.air.Do(r.peer, r.now, *asked, t.done)
	}
	e.Areas = len(t.done)
	e.Failed = len(t.failures)
	data, err := sabp.Encode(r.Version, answer)
	if err == nil {
		e.Replies = append(e.Replies, data)
	}
	return true, err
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

// each calls work for the areas that are served and in order, and fails the others. work
// returns the cause of a failure, or nil. It is told whether the request has named the area before.
func (r rnc) each(areas []sabp.ServiceArea, t *tally, work func(a warning.Area, again bool) *sabp.Cause) {
	seen := make(map[sabp.ServiceArea]bool, len(areas))
	for _, sa := range areas {
		var cause *sabp.Cause
		switch {
		case r.fails[sa]:
			cause = new(sabp.Cause(r.Cause))
		case !r.knows(sa):
			cause = new(sabp.ServiceAreaIdentityNotValid)
		default:
			cause = work(warning.OfServiceArea(sa), seen[sa])
		}
		if cause != nil {
			t.failures = append(t.failures, sabp.AreaFailure{Area: sa, Cause: *cause})
			continue
		}
		seen[sa] = true
		t.done = append(t.done, warning.OfServiceArea(sa))
	}
}

// knows reports whether the RNC serves an area. None has a reserved LAC (9.2.11).
func (r rnc) knows(a sabp.ServiceArea) bool {
	isReserved := r.peer.Protocol.Reserved(schema.RoleLAC, binary.BigEndian.AppendUint16(nil, a.LAC))
	return !isReserved && (len(r.serves) == 0 || r.serves[a])
}

// count reports how often one update of a message has gone out.
func (t *tally) count(a warning.Area, b warning.Broadcast, update cbs.SerialNumber) {
	entry := sabp.AreaCount{Area: a.ServiceArea(), Broadcasts: upToLimit(b.Done)}
	switch {
	case b.Serial != update:
		entry.Broadcasts = 0
		entry.Info = sabp.CountUnknown
	case b.Done > math.MaxUint16:
		entry.Info = sabp.CountOverflow
	}
	t.counts = append(t.counts, entry)
}

func (r rnc) writeReplace(m *sabp.WriteReplace, t *tally) sabp.Message {
	room := r.room(len(m.Areas))
	r.each(m.Areas, t, func(a warning.Area, again bool) *sabp.Cause {
		var old warning.Broadcast
		if m.OldSerial != nil {
			var has bool
			if old, has = r.held(warning.Name{ID: m.MessageID, Serial: *m.OldSerial}, a); !has {
				return new(sabp.ValidCNMessageNotIdentified)
			}
		}
		used, isUsed := r.held(warning.Name{ID: m.MessageID, Serial: m.NewSerial}, a)
		switch {
		case again, isUsed && (m.OldSerial == nil || used.Name != old.Name):
			return new(sabp.MessageReferenceAlreadyUsed)
		case len(t.done) >= room:
			return new(sabp.RNCMemoryExceeded)
		case m.OldSerial != nil:
			t.count(a, old, *m.OldSerial)
		default:
			t.counts = append(t.counts, sabp.AreaCount{Area: a.ServiceArea()})
		}
		return nil
	})
	if len(t.failures) > 0 {
		return &sabp.WriteReplaceFailure{
			MessageID: m.MessageID, NewSerial: m.NewSerial, Failures: t.failures, Completed: t.counts, Diagnostics: t.diagnostics,
		}
	}
	return &sabp.WriteReplaceComplete{MessageID: m.MessageID, NewSerial: m.NewSerial, Completed: t.counts, Diagnostics: t.diagnostics}
}

// countIn counts a message in each area.
func (r rnc) countIn(m *sabp.Kill, t *tally) (*sabp.KillComplete, *sabp.KillFailure) {
	r.each(m.Areas, t, func(a warning.Area, _ bool) *sabp.Cause {
		b, has := r.held(warning.Name{ID: m.MessageID, Serial: m.OldSerial}, a)
		if !has {
			return new(sabp.ValidCNMessageNotIdentified)
		}
		t.count(a, b, m.OldSerial)
		return nil
	})
	if len(t.failures) > 0 {
		return nil, &sabp.KillFailure{
			MessageID: m.MessageID, OldSerial: m.OldSerial, Failures: t.failures, Completed: t.counts, Diagnostics: t.diagnostics,
		}
	}
	return &sabp.KillComplete{MessageID: m.MessageID, OldSerial: m.OldSerial, Completed: t.counts, Diagnostics: t.diagnostics}, nil
}

func (r rnc) kill(m *sabp.Kill, t *tally) sabp.Message {
	complete, failure := r.countIn(m, t)
	if failure != nil {
		return failure
	}
	return complete
}

func (r rnc) status(m *sabp.MessageStatusQuery, t *tally) sabp.Message {
	complete, failure := r.countIn((*sabp.Kill)(m), t)
	if failure != nil {
		return (*sabp.MessageStatusQueryFailure)(failure)
	}
	return (*sabp.MessageStatusQueryComplete)(complete)
}

func (r rnc) load(m *sabp.LoadQuery, t *tally) sabp.Message {
	used := map[warning.Area]int{}
	for a, b := range r.air.All(r.peer, r.now.Time) {
		if b.Period > 0 {
			used[a] += int(math.Ceil(float64(b.Bits) / b.Period.Seconds()))
		}
	}
	r.each(m.Areas, t, func(a warning.Area, _ bool) *sabp.Cause {
		t.loads = append(t.loads, sabp.AreaLoad{Area: a.ServiceArea(), Bandwidth: max(bandwidth-used[a], 0)})
		return nil
	})
	if len(t.failures) > 0 {
		return &sabp.LoadQueryFailure{Failures: t.failures, Loads: t.loads, Diagnostics: t.diagnostics}
	}
	return &sabp.LoadQueryComplete{Loads: t.loads, Diagnostics: t.diagnostics}
}

func (r rnc) reset(m *sabp.Reset, t *tally) sabp.Message {
	var reset []sabp.ServiceArea
	r.each(m.Areas, t, func(a warning.Area, _ bool) *sabp.Cause {
		reset = append(reset, a.ServiceArea())
		return nil
	})
	if len(t.failures) > 0 {
		return &sabp.ResetFailure{Failures: t.failures, Areas: reset, Diagnostics: t.diagnostics}
	}
	return &sabp.ResetComplete{Areas: reset, Diagnostics: t.diagnostics}
}

func (r rnc) restart() ([][]byte, error) {
	m := &sabp.Restart{Recovery: sabp.DataLost}
	for _, a := range r.Serves {
		m.Areas = append(m.Areas, a.ServiceArea())
	}
	data, err := sabp.Encode(r.Version, m)
	return [][]byte{data}, err
}

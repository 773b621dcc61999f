package node

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// mme follows clause 4.3 of TS 29.168. Each of its tracking areas has one eNodeB,
// which is numbered like the area and has one cell.
type mme struct{ *site }

// maxEmpty is how many eNodeBs Broadcast-Empty-Area-List holds.
const maxEmpty = 256

// anywhere stands for every cell of an MME that has not been told its areas.
var anywhere = compose.Area{PLMN: cbs.PLMN{0x00, 0xf1, 0x10}, Code: 1}

func enbOf(a compose.Area) sbcap.ENB   { return sbcap.ENB{PLMN: a.PLMN, ID: uint32(a.Code)} }
func cellOf(a compose.Area) sbcap.Cell { return sbcap.Cell{PLMN: a.PLMN, ID: uint32(a.Code)<<8 | 1} }

func (m mme) carryOut(request, notice *core.PDU, e *Event) (bool, error) {
	var diagnostics *sbcap.Diagnostics
	if notice != nil {
		switch carrier := sbcap.Read(notice).(type) {
		case *sbcap.WriteReplaceResponse:
			diagnostics = carrier.Diagnostics
		case *sbcap.StopResponse:
			diagnostics = carrier.Diagnostics
		}
	}
	switch r := sbcap.Read(request).(type) {
	case *sbcap.WriteReplaceRequest:
		response := &sbcap.WriteReplaceResponse{MessageID: r.MessageID, Serial: r.Serial, Diagnostics: diagnostics}
		indication := m.writeReplace(r, response, e)
		if e.Areas > 0 {
			e.Shown = traffic.ShownBy(request)
			e.Paging = pagingOf(r.Type != nil, r.Type)
		}
		err := m.reply(e, response, func() { response.UnknownTAIs = nil })
		if err == nil && r.SendIndication && response.Cause == sbcap.MessageAccepted {
			err = m.reply(e, indication, func() { indication.Empty = nil })
		}
		return true, err
	case *sbcap.StopRequest:
		response := &sbcap.WriteReplaceResponse{MessageID: r.MessageID, Serial: r.Serial, Diagnostics: diagnostics}
		indication := m.stop(r, response, e)
		err := m.reply(e, (*sbcap.StopResponse)(response), func() { response.UnknownTAIs = nil })
		if err == nil && r.SendIndication && response.Cause == sbcap.MessageAccepted {
			err = m.reply(e, indication, func() { indication.Empty = nil })
		}
		return true, err
	}
	return false, nil
}

// reply encodes a message. If the version is too old for it, simplify takes out the list that came later.
func (m mme) reply(e *Event, message sbcap.Message, simplify func()) error {
	data, err := sbcap.Encode(m.Version, message)
	if _, tooOld := errors.AsType[*sbcap.RefusedError](err); tooOld {
		simplify()
		data, err = sbcap.Encode(m.Version, message)
	}
	if err == nil {
		e.Replies = append(e.Replies, data)
	}
	return err
}

// areaOf completes a TAI of 8.1.0, which has no PLMN.
func (m mme) areaOf(tai sbcap.TAI) compose.Area {
	if tai.PLMN == (cbs.PLMN{}) {
		tai.PLMN = slices.Concat(m.Serves[:min(len(m.Serves), 1)], m.Fails[:min(len(m.Fails), 1)], []compose.Area{anywhere})[0].PLMN
	}
	return compose.Area{PLMN: tai.PLMN, Code: tai.TAC}
}

// reach returns the areas whose eNodeBs get a request, and sets the response's cause (4.3.4.3.6).
func (m mme) reach(tais []sbcap.TAI, area *sbcap.WarningArea, response *sbcap.WriteReplaceResponse) []compose.Area {
	var reached []compose.Area
	switch {
	case len(tais) > 0:
		for _, tai := range tais {
			if a := m.areaOf(tai); m.knows(a) || m.fails[a] {
				reached = append(reached, a)
			} else {
				response.UnknownTAIs = append(response.UnknownTAIs, tai)
			}
		}
	case len(m.Serves) > 0:
		reached = m.Serves
	case area != nil && len(area.TAIs) > 0:
		return m.reach(area.TAIs, nil, response)
	default:
		reached = append(slices.Collect(maps.Keys(m.air.areas)), anywhere)
		slices.SortFunc(reached, func(a, b compose.Area) int { return cmp.Compare(a.Code, b.Code) })
	}
	switch {
	case len(reached) == 0:
		response.Cause = sbcap.TrackingAreaNotValid
	case !slices.ContainsFunc(reached, func(a compose.Area) bool { return !m.fails[a] }):
		response.Cause = sbcap.Cause(m.Cause)
	default:
		return slices.Compact(reached)
	}
	response.UnknownTAIs = nil
	return nil
}

// within returns a test of whether an area's cell lies in a warning area. A stand-in that serves
// any area has any cell, and every cell belongs to every emergency area.
func (m mme) within(area *sbcap.WarningArea) func(compose.Area) bool {
	if area == nil || len(area.EmergencyAreas) > 0 || len(area.Cells) > 0 && len(m.Serves) == 0 {
		return func(compose.Area) bool { return true }
	}
	cells := map[sbcap.Cell]bool{}
	for _, cell := range area.Cells {
		cells[cell] = true
	}
	for _, tai := range area.TAIs {
		cells[cellOf(m.areaOf(tai))] = true
	}
	return func(a compose.Area) bool { return cells[cellOf(a)] }
}

func (m mme) writeReplace(r *sbcap.WriteReplaceRequest, response *sbcap.WriteReplaceResponse, e *Event) *sbcap.WriteReplaceIndication {
	fresh := &broadcast{
		id: r.MessageID, serial: r.Serial, started: m.air.now, count: int(r.Broadcasts), bits: 8 * len(r.Content),
		period: time.Duration(cmp.Or(r.ExtendedPeriod, r.RepetitionPeriod)) * time.Second,
	}
	indication := &sbcap.WriteReplaceIndication{MessageID: r.MessageID, Serial: r.Serial}
	var scheduled sbcap.Coverage[sbcap.TAI, sbcap.Cell, sbcap.Cell]
	within := m.within(r.Area)
	for _, a := range m.reach(r.TAIs, r.Area, response) {
		if r.ENB != nil && len(m.Serves) > 0 && *r.ENB != enbOf(a) {
			continue
		}
		if r.Test || m.fails[a] || !within(a) || !m.schedule(a, fresh, r.Concurrent) {
			indication.Empty = append(indication.Empty, enbOf(a))
			continue
		}
		scheduled.TAIs = append(scheduled.TAIs, sbcap.Group[sbcap.TAI, sbcap.Cell]{Area: a.TAI(), Cells: []sbcap.Cell{cellOf(a)}})
	}
	e.Areas = len(scheduled.TAIs)
	e.Failed = max(len(r.TAIs)-e.Areas, len(indication.Empty))
	if e.Areas > 0 {
		indication.Scheduled = &scheduled
	}
	indication.Empty = indication.Empty[:min(len(indication.Empty), maxEmpty)]
	return indication
}

// schedule does what an eNodeB does. A warning that is on the air already goes on as it is.
func (m mme) schedule(a compose.Area, fresh *broadcast, concurrent bool) bool {
	if m.air.find(a, func(b *broadcast) bool { return b.id == fresh.id && b.serial == fresh.serial }) != nil {
		return true
	}
	if !concurrent {
		m.air.end(a, every)
	}
	return m.air.start(a, fresh)
}

// stop accepts the stop of an unknown warning too, since an MME answers before its eNodeBs have (4.3.3A.2).
func (m mme) stop(r *sbcap.StopRequest, response *sbcap.WriteReplaceResponse, e *Event) *sbcap.StopIndication {
	type count = sbcap.Count[sbcap.Cell]
	meant := func(b *broadcast) bool { return r.StopAll || b.id == r.MessageID && b.serial == r.Serial }
	indication := &sbcap.StopIndication{MessageID: r.MessageID, Serial: r.Serial}
	var cancelled sbcap.Coverage[sbcap.TAI, count, count]
	within := m.within(r.Area)
	for _, a := range m.reach(r.TAIs, r.Area, response) {
		b := m.air.find(a, meant)
		if b == nil || !within(a) {
			indication.Empty = append(indication.Empty, enbOf(a))
			continue
		}
		m.air.end(a, meant)
		done := count{Cell: cellOf(a), Broadcasts: b.doneUpToLimit(m.air.now)}
		cancelled.TAIs = append(cancelled.TAIs, sbcap.Group[sbcap.TAI, count]{Area: a.TAI(), Cells: []count{done}})
	}
	e.Areas = len(cancelled.TAIs)
	e.Failed = max(len(r.TAIs)-e.Areas, len(indication.Empty))
	if e.Areas > 0 {
		indication.Cancelled = &cancelled
	}
	indication.Empty = indication.Empty[:min(len(indication.Empty), maxEmpty)]
	return indication
}

func (m mme) restart() ([][]byte, error) {
	var all [][]byte
	for _, a := range m.Serves {
		restarted := &sbcap.RestartIndication{Cells: []sbcap.Cell{cellOf(a)}, ENB: enbOf(a), TAIs: []sbcap.TAI{a.TAI()}}
		data, err := sbcap.Encode(m.Version, restarted)
		if err != nil {
			return nil, err
		}
		all = append(all, data)
	}
	return all, nil
}

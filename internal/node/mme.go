package node

import (
	"errors"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/warning"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// mme follows clause 4.3 of TS 29.168.
type mme struct {
	*site
	*network
}

func newMME(s *site) procedures { return mme{s, newNetwork(s.Setup)} }

// carryOut accepts the stop of an unknown warning too, since an MME answers before its base stations have (4.3.3A.2).
func (m mme) carryOut(request, notice *core.PDU, e *Event) (bool, error) {
	asked := warning.RequestOf(request)
	if asked == nil {
		return false, nil
	}
	var got reached
	for _, r := range asked.Reach {
		m.reach(r, &got)
	}
	response := m.response(asked, got, notice)
	if response.Cause != sbcap.MessageAccepted {
		e.Failed = len(got.unknown) + len(got.stations)
		return true, m.respond(e, asked, response)
	}

	var done []listing
	if asked.Action == warning.Start {
		done = m.schedule(asked, got.cells)
	} else {
		done = m.cancel(asked, got.cells)
	}
	told := newTelling(asked, done, got.stations)
	e.Areas = len(done)
	e.Failed = len(got.unknown) + len(told.empty)
	if asked.Action == warning.Start && slices.ContainsFunc(got.cells, func(c cell) bool { return !c.fails }) {
		e.show(request, asked)
	}
	err := m.respond(e, asked, response)
	if err != nil || !asked.WantsIndication {
		return true, err
	}
	return true, m.reply(e, told.indication(), func() sbcap.Message {
		told.empty = nil
		return told.indication()
	})
}

// response says whether the MME takes a request (4.3.4.3.6).
func (m mme) response(asked *warning.Request, got reached, notice *core.PDU) *sbcap.WriteReplaceResponse {
	response := &sbcap.WriteReplaceResponse{MessageID: asked.ID, Serial: asked.Serial, Diagnostics: diagnosticsOfMME(notice)}
	switch {
	case len(got.stations) == 0 && len(got.unknown) > 0:
		response.Cause = sbcap.TrackingAreaNotValid
	case len(got.stations) > 0 && !got.works:
		response.Cause = sbcap.Cause(m.Cause)
	default:
		for _, a := range got.unknown {
			if a.Kind == warning.TrackingArea {
				response.UnknownTAIs = append(response.UnknownTAIs, taiOf(a))
			} else {
				response.UnknownTAIs5GS = append(response.UnknownTAIs5GS, tai5GSOf(a))
			}
		}
	}
	return response
}

func diagnosticsOfMME(notice *core.PDU) *sbcap.Diagnostics {
	if notice == nil {
		return nil
	}
	switch carrier := sbcap.Read(notice).(type) {
	case *sbcap.WriteReplaceResponse:
		return carrier.Diagnostics
	case *sbcap.StopResponse:
		return carrier.Diagnostics
	}
	return nil
}

func (m mme) respond(e *Event, asked *warning.Request, response *sbcap.WriteReplaceResponse) error {
	message := sbcap.Message(response)
	if asked.Action != warning.Start {
		message = (*sbcap.StopResponse)(response)
	}
	return m.reply(e, message, func() sbcap.Message {
		response.UnknownTAIs = nil
		response.UnknownTAIs5GS = nil
		return message
	})
}

// reply encodes a message. If the version is too old for it, simpler leaves out the lists that came later.
func (m mme) reply(e *Event, message sbcap.Message, simpler func() sbcap.Message) error {
	data, err := sbcap.Encode(m.Version, message)
	if _, tooOld := errors.AsType[*sbcap.RefusedError](err); tooOld {
		data, err = sbcap.Encode(m.Version, simpler())
	}
	if err == nil {
		e.Replies = append(e.Replies, data)
	}
	return err
}

// schedule returns the cells that have the warning afterwards. A test is answered as if they had (4.3.4.3.15).
func (m mme) schedule(asked *warning.Request, cells []cell) (done []listing) {
	room := m.room(len(cells))
	var areas []warning.Area
	for _, c := range cells {
		if c.fails || len(areas) >= room {
			continue
		}
		areas = append(areas, c.area)
		if _, has := m.held(asked.Name, c.area); has || asked.Schedule.Bits > 0 || asked.Schedule.Pages {
			done = append(done, listing{cell: c})
		}
	}
	m.air.Do(m.peer, m.now, *asked, areas)
	return done
}

// cancel returns the cells that had something to stop. A stop of all warnings counts none (TS 36.413 8.12.2.2).
func (m mme) cancel(asked *warning.Request, cells []cell) (done []listing) {
	busy := map[warning.Area]bool{}
	if asked.Action == warning.StopAll {
		for area := range m.air.All(m.peer, m.now.Time) {
			busy[area] = true
		}
	}
	var areas []warning.Area
	for _, c := range cells {
		if busy[c.area] {
			done = append(done, listing{cell: c})
		} else if b, has := m.held(asked.Name, c.area); has {
			done = append(done, listing{c, upToLimit(b.Done)})
		} else {
			continue
		}
		areas = append(areas, c.area)
	}
	m.air.Do(m.peer, m.now, *asked, areas)
	return done
}

func (m mme) restart() ([][]byte, error) {
	var all [][]byte
	for _, a := range m.Serves {
		c := cellOf(warning.OfTAI(a.TAI()))
		restarted := &sbcap.RestartIndication{Cells: []sbcap.Cell{ecgiOf(c.area)}, ENB: c.station.ENB(), TAIs: []sbcap.TAI{a.TAI()}}
		data, err := sbcap.Encode(m.Version, restarted)
		if err != nil {
			return nil, err
		}
		all = append(all, data)
	}
	return all, nil
}

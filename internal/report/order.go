package report

import (
	"cmp"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// This file reads what the messages of each protocol do to a warning.

// order is what a request asks a node to do.
type order struct {
	areas []Area

	starts bool
	lasts  time.Duration // 0 if it goes on until it is stopped

	ends     Fate              // what becomes of the warnings that it ends; "" if it ends none
	endsOnly *cbs.SerialNumber // the one of its own identifier; nil for all
}

func lasting(period int, count uint16) time.Duration {
	return time.Duration(period) * time.Duration(count) * time.Second
}

func orderOf(request *core.PDU) order {
	switch request.Version().Protocol() {
	case schema.SABP:
		return orderOfRNC(sabp.Read(request))
	case schema.SBcAP:
		return orderOfMME(sbcap.Read(request))
	default:
		return order{}
	}
}

func orderOfRNC(request sabp.Message) order {
	switch m := request.(type) {
	case *sabp.WriteReplace:
		o := order{areas: each(m.Areas, ofServiceArea), starts: true, lasts: lasting(m.RepetitionPeriod, m.Broadcasts)}
		if m.OldSerial != nil {
			o.ends = Replaced
			o.endsOnly = m.OldSerial
		}
		return o
	case *sabp.Kill:
		return order{areas: each(m.Areas, ofServiceArea), ends: Stopped, endsOnly: &m.OldSerial}
	case *sabp.Reset:
		return order{areas: each(m.Areas, ofServiceArea), ends: Reset}
	}
	return order{}
}

func orderOfMME(request sbcap.Message) order {
	switch m := request.(type) {
	case *sbcap.WriteReplaceRequest:
		o := order{starts: true, lasts: lasting(cmp.Or(m.ExtendedPeriod, m.RepetitionPeriod), m.Broadcasts)}
		o.areas = areasOfMME(m.TAIs, m.TAIs5GS, m.Area, m.ENB != nil || m.Area5GS != nil || m.RANNode != nil)
		if !m.Concurrent && !m.Test {
			o.ends = Replaced
		}
		return o
	case *sbcap.StopRequest:
		o := order{areas: areasOfMME(m.TAIs, m.TAIs5GS, m.Area, m.Area5GS != nil), ends: Stopped}
		if !m.StopAll {
			o.endsOnly = &m.Serial
		}
		return o
	}
	return order{}
}

// failuresIn returns the cause for each area in which an exchange has failed.
func failuresIn(e *Exchange, answer *core.PDU, asked []Area) map[Area]string {
	if e.Result == traffic.Complete && e.FailedAreas == 0 {
		return nil
	}
	failures := map[Area]string{}
	listed := answer.Find(schema.RoleFailureList)
	for _, entry := range listed.All() {
		area := entry.First()
		var plmn cbs.PLMN
		copy(plmn[:], area.First().Bytes())
		failed := sabp.ServiceArea{PLMN: plmn, LAC: uint16(area.Get("lac").Int()), SAC: uint16(area.Get("sac").Int())}
		failures[ofServiceArea(failed)] = traffic.CauseName(entry.At(1), answer.Version().Protocol())
	}
	switch {
	case listed.Exists():
	case e.Result == traffic.Complete:
		response, ok := sbcap.Read(answer).(*sbcap.WriteReplaceResponse)
		if stop, isStop := sbcap.Read(answer).(*sbcap.StopResponse); isStop {
			response, ok = (*sbcap.WriteReplaceResponse)(stop), true
		}
		if ok {
			asked = append(each(response.UnknownTAIs, ofTAI), each(response.UnknownTAIs5GS, ofTAI5GS)...)
		}
		fallthrough
	default:
		for _, a := range asked {
			failures[a] = cmp.Or(append(e.Causes[:len(e.Causes):len(e.Causes)], "no cause given")...)
		}
	}
	return failures
}

// indicate applies an indication to the warnings that went the way of hop.
func (r *Report) indicate(hop *traffic.Hop, p *core.PDU, seen Seen) {
	end := func(areas []Area, fate Fate) { r.end(hop, order{areas: areas, ends: fate}, 0, nil, nil, seen) }
	switch p.Version().Protocol() {
	case schema.SABP:
		switch m := sabp.Read(p).(type) {
		case *sabp.Restart:
			if m.Recovery != sabp.DataAvailable {
				end(each(m.Areas, ofServiceArea), Lost)
			}
		case *sabp.Failure:
			r.Outages++
			end(each(m.Areas, ofServiceArea), OutOfService)
		}
	case schema.SBcAP:
		switch m := sbcap.Read(p).(type) {
		case *sbcap.WriteReplaceIndication:
			if w := r.byWarning[warningKey{hop, m.MessageID, m.Serial}]; w != nil {
				w.Cells += cellsIn(m.Scheduled) + cellsIn(m.Scheduled5GS)
				w.EmptyNodes += len(m.Empty) + len(m.Empty5GS)
				w.Indicated = true
			}
		case *sbcap.FailureIndication:
			r.Outages++
		}
	default:
	}
}

func cellsIn[T, C, E any](c *sbcap.Coverage[T, C, E]) int {
	if c == nil {
		return 0
	}
	n := len(c.Cells)
	for _, group := range c.TAIs {
		n += len(group.Cells)
	}
	for _, group := range c.EmergencyAreas {
		n += len(group.Cells)
	}
	return n
}

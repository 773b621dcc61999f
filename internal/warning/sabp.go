package warning

import (
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/sabp"
)

// This file maps SABP to events. The clauses are those of TS 25.419.

var sabpDialect = dialect{
	request:    sabpRequest,
	answer:     sabpAnswer,
	indication: sabpIndication,
	byCode:     true, // 8.2.2
	keepsOnce:  true,
}

// OfServiceArea returns a service area as an Area.
func OfServiceArea(a sabp.ServiceArea) Area {
	return Area{Kind: ServiceArea, PLMN: a.PLMN, Code: uint64(a.LAC)<<16 | uint64(a.SAC)}
}

// ServiceArea is the reverse of [OfServiceArea].
func (a Area) ServiceArea() sabp.ServiceArea {
	return sabp.ServiceArea{PLMN: a.PLMN, LAC: uint16(a.Code >> 16), SAC: uint16(a.Code)}
}

func inServiceAreas(areas []sabp.ServiceArea) []*Reach {
	if len(areas) == 0 {
		return nil
	}
	return []*Reach{{Areas: each(areas, OfServiceArea)}}
}

func sabpRequest(p *core.PDU) *Request {
	switch m := sabp.Read(p).(type) {
	case *sabp.WriteReplace:
		r := &Request{Action: Start, Name: Name{m.MessageID, m.NewSerial}, Reach: inServiceAreas(m.Areas), Replaces: m.OldSerial}
		r.Schedule.Pages = m.Paging
		// Void content has no text, period or count (8.2.2).
		if !m.ContentVoid {
			r.Schedule.Period = time.Duration(m.RepetitionPeriod) * time.Second
			r.Schedule.Count = int(m.Broadcasts)
			r.Schedule.Bits = 8 * len(cbs.Trim(m.Content))
		}
		if r.Schedule.isSilent() {
			r.Fault = NoContent
		}
		return r
	case *sabp.Kill:
		return &Request{Action: Stop, Name: Name{m.MessageID, m.OldSerial}, Reach: inServiceAreas(m.Areas)}
	case *sabp.MessageStatusQuery:
		return &Request{Action: Query, Name: Name{m.MessageID, m.OldSerial}, Reach: inServiceAreas(m.Areas)}
	case *sabp.Reset:
		return &Request{Action: Reset, Reach: inServiceAreas(m.Areas)}
	}
	return nil
}

func sabpAnswer(p *core.PDU) *Answer {
	var failures []sabp.AreaFailure
	var counts []sabp.AreaCount
	var reset []sabp.ServiceArea
	switch m := sabp.Read(p).(type) {
	case *sabp.WriteReplaceComplete:
		counts = m.Completed
	case *sabp.WriteReplaceFailure:
		failures, counts = m.Failures, m.Completed
	case *sabp.KillComplete:
		counts = m.Completed
	case *sabp.KillFailure:
		failures, counts = m.Failures, m.Completed
	case *sabp.MessageStatusQueryComplete:
		counts = m.Completed
	case *sabp.MessageStatusQueryFailure:
		failures, counts = m.Failures, m.Completed
	case *sabp.ResetComplete:
		reset = m.Areas
	case *sabp.ResetFailure:
		failures, reset = m.Failures, m.Areas
	default:
		return nil
	}
	done := append(each(counts, sabpCount), listedOnly(reset)...)
	// A Complete lists every area. A Failure need only list those that have failed (8.2.3).
	return &Answer{Failed: each(failures, sabpFailure), Done: done, Lists: len(done) > 0 || len(failures) == 0}
}

func listedOnly(areas []sabp.ServiceArea) []Count { return each(each(areas, OfServiceArea), uncounted) }

func sabpCount(c sabp.AreaCount) Count {
	count := Count{Area: OfServiceArea(c.Area), Broadcasts: int(c.Broadcasts), IsUnknown: c.Info == sabp.CountUnknown}
	if c.Info != 0 {
		count.Broadcasts = NotCounted
	}
	return count
}

func sabpFailure(f sabp.AreaFailure) Failure {
	failure := Failure{Area: OfServiceArea(f.Area), Cause: f.Cause.String(), Has: Unknown}
	switch f.Cause {
	case sabp.MessageReferenceAlreadyUsed: // 8.2.3
		failure.Has = Yes
	case sabp.ValidCNMessageNotIdentified: // 8.3.3
		failure.Has = No
	default:
	}
	return failure
}

func sabpIndication(p *core.PDU) *Indication {
	switch m := sabp.Read(p).(type) {
	case *sabp.Restart:
		// With no Recovery-Indication, the data is lost (8.7.2).
		if m.Recovery == sabp.DataAvailable {
			return &Indication{News: Resumed, Cells: listedOnly(m.Areas)}
		}
		return &Indication{News: Restarted, Cells: listedOnly(m.Areas)}
	case *sabp.Failure:
		return &Indication{News: OutOfOrder, Cells: listedOnly(m.Areas)}
	}
	return nil
}

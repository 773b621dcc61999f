package node

import (
	"math"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// site is what an RNC and an MME have in common.
type site struct {
	Setup
	air     warning.Air
	peer    warning.Peer // itself
	now     warning.Mark // of the request in hand
	sweptAt time.Time
}

func (s *site) held(name warning.Name, area warning.Area) (warning.Broadcast, bool) {
	return s.air.Held(s.peer, name, area, s.now.Time)
}

// room returns in how many areas a warning can start. Beyond that, the node answers as a full one does.
func (s *site) room(wanted int) int {
	if s.air.Room() < wanted && s.now.Time.Sub(s.sweptAt) > time.Second {
		s.sweptAt = s.now.Time
		s.air.Sweep(s.now.Time)
	}
	return s.air.Room()
}

// show says what phones get of a start that some cell has taken.
func (e *Event) show(request *core.PDU, asked *warning.Request) {
	if asked.Test {
		return
	}
	e.Defect = asked.Fault
	e.Shown = traffic.ShownBy(request)
	e.Shown.HasContent = e.Shown.HasContent && asked.Fault == ""
	if !asked.Schedule.Pages {
		return
	}
	e.Paging = "of no warning type"
	if kind := request.Find(schema.RoleWarningType); kind.Exists() {
		e.Paging = cbs.WarningType(kind.Int()).String()
	}
}

func upToLimit(broadcasts int) uint16 { return uint16(min(broadcasts, math.MaxUint16)) }

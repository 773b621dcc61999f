package node

import (
	"math"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/compose"
)

// The limits on what a stand-in keeps. Beyond them it answers as a full node does.
const (
	maxInArea = 4096
	maxOnAir  = 500_000 // counting a broadcast once for each of its areas
)

// broadcast is one warning that is on the air. Its areas share it.
type broadcast struct {
	id      cbs.MessageID
	serial  cbs.SerialNumber
	started time.Time
	period  time.Duration // 0 if it is not repeated
	count   int           // 0 for no end
	bits    int           // of its content
}

// done returns how often it has gone out. The first time is at once.
func (b *broadcast) done(now time.Time) int {
	switch {
	case b.bits == 0:
		return 0
	case b.period == 0:
		return 1
	}
	n := 1 + int(now.Sub(b.started)/b.period)
	if b.count > 0 {
		return min(n, b.count)
	}
	return n
}

func (b *broadcast) doneUpToLimit(now time.Time) uint16 {
	return uint16(min(b.done(now), math.MaxUint16))
}

// isOver reports whether the period of its last repetition has passed.
func (b *broadcast) isOver(now time.Time) bool {
	return b.count > 0 && b.period > 0 && int(now.Sub(b.started)/b.period) >= b.count
}

// air is what is being broadcast in each area.
type air struct {
	now     time.Time // of the request in hand
	areas   map[compose.Area][]*broadcast
	total   int
	sweptAt time.Time
}

// in returns the broadcasts of an area that are not over.
func (a *air) in(area compose.Area) []*broadcast {
	a.end(area, func(b *broadcast) bool { return b.isOver(a.now) })
	return a.areas[area]
}

func (a *air) find(area compose.Area, match func(*broadcast) bool) *broadcast {
	all := a.in(area)
	if at := slices.IndexFunc(all, match); at >= 0 {
		return all[at]
	}
	return nil
}

func (a *air) end(area compose.Area, match func(*broadcast) bool) {
	before := len(a.areas[area])
	left := slices.DeleteFunc(a.areas[area], match)
	a.total -= before - len(left)
	if len(left) == 0 {
		delete(a.areas, area)
	} else {
		a.areas[area] = left
	}
}

func every(*broadcast) bool { return true }

// start reports false if there is no room.
func (a *air) start(area compose.Area, b *broadcast) bool {
	if a.total >= maxOnAir && a.now.Sub(a.sweptAt) > time.Second {
		a.sweptAt = a.now
		for other := range a.areas {
			a.in(other)
		}
	}
	if a.total >= maxOnAir || len(a.in(area)) >= maxInArea {
		return false
	}
	if a.areas == nil {
		a.areas = map[compose.Area][]*broadcast{}
	}
	a.areas[area] = append(a.areas[area], b)
	a.total++
	return true
}

package warning

import (
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Mast follows one base station, by all that it is asked and tells on its own links. Its answers
// name its cells, so it gives each event to an [Air] of its own as one in just those cells.
// It takes the events in the order of time.
type Mast struct {
	// Areas are its tracking areas, if its setup shows them.
	Areas []Area
	// IsMany is set where the input has no addresses, so that this stands for any number of base stations.
	IsMany bool
	// Failed counts the starts for which it has listed no cell, and is sure to have failed.
	Failed int

	air      Air
	peer     Peer
	events   int
	cells    map[Area]*cell
	accounts []*Account
	byName   map[Name]*Account
	owed     []*owedStop
	stops    []pastStop
	ordered  int // the index of the latest request of the CBC that it is sure to have got
	restart  told
}

// cell is what the events have shown of one.
type cell struct {
	in     []Area // tracking and emergency areas
	failed bool
}

// told is an indication, and the link on which it came.
type told struct {
	Mark
	*Indication
	link int
}

// Visit is a request to a base station, and what came of it.
type Visit struct {
	*Request
	Asked, Answered Mark
	Answer          *Answer // nil if there is none
	// Meant says whether a start was for any of its cells, in case it lists none.
	Meant Truth
	// Earliest and Latest are the indexes of the CBC's requests that it may have been made from, or 0.
	Earliest, Latest int
	// IsAstray is set if the CBC's request was for the base stations of other tracking areas only.
	IsAstray bool
	// IsOtherRAT is set if it was for those of the other radio technology.
	IsOtherRAT bool
}

func (v *Visit) areas() *set { return v.Reach[0].areaSet() }

// NewMast returns one for a base station of S1AP or NGAP.
func NewMast(p schema.Protocol) *Mast {
	m := &Mast{peer: Peer{Protocol: p}, cells: map[Area]*cell{}, byName: map[Name]*Account{}}
	m.air.meet(m.peer)
	return m
}

// next puts an event after those so far.
func (m *Mast) next(at Mark) Mark {
	m.events++
	at.Index = m.events
	return at
}

func (m *Mast) cell(a Area) *cell {
	if m.cells[a] == nil {
		m.cells[a] = new(cell)
	}
	return m.cells[a]
}

// learn notes the cells of an answer, and returns each once.
func (m *Mast) learn(listed []Count) []Area {
	for _, c := range listed {
		own := m.cell(c.Area)
		own.failed = false
		if c.In.Kind != Everywhere && !slices.Contains(own.in, c.In) {
			own.in = append(own.in, c.In)
		}
	}
	return sortedOnce(each(listed, Count.area))
}

func sortedOnce(areas []Area) []Area {
	slices.SortFunc(areas, Area.Compare)
	return slices.Compact(areas)
}

// Take takes a request and its answer.
func (m *Mast) Take(v *Visit) {
	v.Asked = m.next(v.Asked)
	m.watchLater(v, func() {
		if v.Action == Start {
			m.start(v)
		} else {
			m.stop(v)
		}
	})
}

func (m *Mast) start(v *Visit) {
	a := m.account(v.Name, v.Asked)
	a.Requests++
	if defect := v.Defect(); defect != "" {
		a.note(defect, Yes, v.Asked)
	}
	if v.Answer == nil || v.Answer.Refused != "" {
		m.miss(a, v)
		return
	}
	cells := m.learn(v.Answer.Done)
	m.compareWithAsked(a, v, cells)
	for _, c := range cells {
		if site := m.air.geo[c]; site != nil {
			site.failed = false // it has the resources again (9.2.1.54)
		}
	}
	m.air.Do(m.peer, v.Asked, *v.Request, cells)
	a.confirm(v, cells)
	m.lookForEarlierStop(a, v, cells)
}

// compareWithAsked looks for cells that an answer should not list, and for those that it should.
func (m *Mast) compareWithAsked(a *Account, v *Visit, listed []Area) {
	for _, c := range v.Answer.Done {
		// The answer to a repetition may list all that is on the air (8.12.1.2).
		if m.isOutside(v, c.Area) && !m.holds(v.Name, c.Area, v.Asked.Time) {
			a.note(OutsideArea, Yes, v.Answered, c.Area)
		} else if v.IsOtherRAT {
			a.note(OutsideArea, Unknown, v.Answered, c.Area) // the AMF may have got it in another way too
		}
	}
	if m.IsMany {
		return
	}
	for _, own := range m.Areas {
		// Networks that share a cell share its tracking area's code too.
		isUnder := func(c Count) bool { return !c.In.IsTracking() || c.In.Code == own.Code }
		if (v.areas().kind() == Everywhere || v.areas().has(own)) && !slices.ContainsFunc(v.Answer.Done, isUnder) {
			a.leftOut = append(a.leftOut, absentCell{Area: own, by: v.Answered, problem: NotConfirmed})
		}
	}
	isListed := newSet(listed)
	for area, own := range m.cells {
		if !isListed.has(area) && m.picks(v.areas(), area, nil) == Yes && !m.holds(v.Name, area, v.Asked.Time) {
			absent := absentCell{Area: area, by: v.Answered, problem: NotConfirmed}
			if own.failed {
				absent.problem = CellFailed
			}
			a.leftOut = append(a.leftOut, absent)
		}
	}
}

func (m *Mast) isOutside(v *Visit, cell Area) bool {
	return m.picks(v.areas(), cell, nil) == No || (v.IsAstray && v.areas().kind() == Everywhere)
}

// ExpectReload takes a warning that is on the air in an area of some cells that have restarted. It comes after [Mast.Indicate].
func (m *Mast) ExpectReload(at Mark, name Name, cells []Count) {
	a := m.account(name, at)
	// Of those that had it the loss is known, and the others may lie in other areas.
	if slices.ContainsFunc(cells, func(c Count) bool { return a.startedBy[c.Area] != nil }) {
		return
	}
	for _, c := range cells {
		a.leftOut = append(a.leftOut, absentCell{Area: c.Area, by: at, problem: NotReloaded})
	}
}

// miss takes a start that has failed, or has no answer.
func (m *Mast) miss(a *Account, v *Visit) {
	switch isRepetition := a.hasConfirmed(v) && m.onAir(v.Name, v.Asked.Time) == Yes; {
	case v.Answer == nil:
		a.note(Unanswered, Yes, v.Asked)
		if isRepetition {
			return
		}
		a.unsettled = append(a.unsettled, v)
		m.doubtOthers(v)
	case v.Answer.Refused != NoCellListed:
		a.note(Refused, Yes, v.Answered)
	case isRepetition && !m.IsMany:
		a.note(NotTaken, min(v.Meant, Unknown), v.Answered)
	default:
		a.note(NotTaken, v.Meant, v.Answered)
		if v.Meant == Yes {
			m.Failed++
		}
	}
	if v.Meant != No && !a.hasConfirmed(v) {
		a.missed = append(a.missed, v)
	}
}

// doubtOthers takes a start with no answer, which may have taken the place of other warnings.
func (m *Mast) doubtOthers(v *Visit) {
	if !v.Alone {
		return
	}
	for _, a := range m.accounts {
		if a.Name != v.Name && m.onAir(a.Name, v.Asked.Time) == Yes {
			a.doubt = v.Asked
		}
	}
}

func (m *Mast) holds(name Name, area Area, now time.Time) bool {
	_, isHeld := m.air.Held(m.peer, name, area, now)
	return isHeld
}

func (m *Mast) onAir(name Name, now time.Time) Truth {
	if w := m.air.Find(name); w != nil {
		return w.OnAir(now)
	}
	return No
}

// picks says whether a cell is among the areas of a request. started has those by which it got a warning, and may be nil.
func (m *Mast) picks(areas *set, area Area, started *set) Truth {
	kind := areas.kind()
	switch {
	case kind == Everywhere, areas.has(area):
		return Yes
	case kind == Cell:
		return No
	}
	in := slices.DeleteFunc(slices.Clone(m.cell(area).in), func(a Area) bool { return a.Kind != kind })
	switch {
	case areas.share(in) != hasNone, started != nil && areas.shareOf(started) == hasAll:
		return Yes
	case kind == EmergencyArea:
		return Unknown // a cell may be in several
	case len(in) > 0:
		return No
	case len(m.Areas) > 0:
		return [...]Truth{hasNone: No, hasSome: Unknown, hasAll: Yes}[areas.share(m.Areas)]
	}
	return Unknown
}

// Indicate takes a restart or failure. link tells the MMEs apart, since it goes to each of a pool.
func (m *Mast) Indicate(at Mark, i *Indication, link int) {
	if i.News == Restarted && m.restart.isEchoedBy(told{at, i, link}) {
		return
	}
	m.restart = told{at, i, link}
	for _, c := range i.Cells {
		m.cell(c.Area).failed = i.News == OutOfOrder
	}
	m.air.Indicate(m.peer, m.next(at), &Indication{News: i.News, Cells: i.Cells})
}

func (t told) isEchoedBy(again told) bool {
	if t.Indication == nil || t.News != Restarted || t.Time.IsZero() || !slices.Equal(t.Cells, again.Cells) {
		return false
	}
	// A base station has one link to each MME, and does not tell one twice.
	return t.link != again.link && again.Time.Sub(t.Time) < poolEchoTime
}

// SetUpAgain takes a new setup on a link that was up before. It may have restarted, and not have said so.
func (m *Mast) SetUpAgain(at Mark) {
	at = m.next(at)
	for _, a := range m.accounts {
		if m.onAir(a.Name, at.Time) == Yes {
			a.doubt = at
		}
	}
}

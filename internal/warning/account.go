package warning

import (
	"maps"
	"slices"
	"time"
)

// This file sums up what has become of each warning at a base station.

// Outcome is how far a warning has got with a base station. Its value is stable.
type Outcome string

// The outcomes.
const (
	HasFailed    Outcome = "failed"
	WasSilent    Outcome = "silent"
	WasNotAsked  Outcome = "not-asked"
	HasPartly    Outcome = "partly-confirmed"
	HasConfirmed Outcome = "confirmed"
	IsOutside    Outcome = "outside" // it lists no cell, and has none in the areas
)

// Outcomes has them all, the worst first.
var Outcomes = []Outcome{HasFailed, WasSilent, WasNotAsked, HasPartly, HasConfirmed, IsOutside}

// Account is what has become of one warning at one base station.
type Account struct {
	Name
	Outcome  Outcome
	Requests int  // to start it, through all MMEs
	Asked    Mark // the first
	Answered Mark // the first answer that lists cells or, failing that, any
	Cells    []Area
	Shown    Shown
	Fate     Fate // the same in all its cells, or else Running if it is on the air in any
	Problems []Problem

	startedBy map[Area]*set // the areas of the request that each cell has confirmed
	confirmed []*set        // the areas of those requests
	missed    []*Visit      // starts that it has not confirmed, then or later
	unsettled []*Visit      // starts with no answer, which may be on the air
	leftOut   []absentCell
	omitted   []omission
	emptied   map[Area]Mark // cells that a stop's answer should have listed
	ordered   int           // the index of the latest start of the CBC that it is sure to have confirmed
	doubt     Mark          // of a PDU that may have ended it
	isSilent  bool          // nothing is broadcast, though cells are listed
}

// absentCell is a cell, or a tracking area, that should have been listed.
type absentCell struct {
	Area
	by      Mark
	problem ProblemKind // unless it is listed at some time
}

func (m *Mast) account(name Name, at Mark) *Account {
	if m.byName[name] == nil {
		a := &Account{Name: name, Asked: at}
		m.byName[name] = a
		m.accounts = append(m.accounts, a)
	}
	return m.byName[name]
}

func (a *Account) note(kind ProblemKind, sure Truth, at Mark, areas ...Area) {
	if sure != No {
		a.Problems = WithProblem(a.Problems, kind, sure, at, areas...)
	}
}

// confirm takes a start for which cells are listed.
func (a *Account) confirm(v *Visit, cells []Area) {
	if a.startedBy == nil {
		a.startedBy = map[Area]*set{}
		a.Answered = v.Answered
		a.isSilent = true
	}
	for _, c := range v.Answer.Done {
		a.startedBy[c.Area] = v.areas()
		a.startedBy[c.In] = v.areas()
	}
	a.isSilent = a.isSilent && v.Schedule.isSilent()
	a.Cells = sortedOnce(append(a.Cells, cells...))
	if !slices.Contains(a.confirmed, v.areas()) {
		a.confirmed = append(a.confirmed, v.areas())
	}
	isCovered := func(other *Visit) bool { return includes(v.areas(), other.areas()) }
	a.missed = slices.DeleteFunc(a.missed, isCovered)
	a.unsettled = slices.DeleteFunc(a.unsettled, isCovered)
	a.doubt = Mark{}
}

// hasConfirmed reports whether it has listed cells for the areas of a start before.
func (a *Account) hasConfirmed(v *Visit) bool {
	return slices.ContainsFunc(a.confirmed, func(areas *set) bool { return includes(areas, v.areas()) })
}

// Omit takes a start that an MME has accepted for the base station, and has not passed on to it.
// own are those of its areas that are known to lie in the base station.
func (m *Mast) Omit(at Mark, name Name, sure Truth, own []Area) {
	a := m.account(name, at)
	if m.onAir(name, at.Time) != Yes {
		a.note(NotAsked, sure, at)
		return
	}
	for _, area := range own {
		a.omitted = append(a.omitted, omission{area, at, sure})
	}
}

// omission is an area for which a base station was not asked, while it had the warning in others.
type omission struct {
	Area
	by   Mark
	sure Truth
}

// hasConfirmedIn says whether it has confirmed a request that takes in an area.
func (a *Account) hasConfirmedIn(area Area) Truth {
	result := No
	for _, areas := range a.confirmed {
		switch {
		case areas.kind() == Everywhere, areas.has(area), area.Kind == Cell && a.startedBy[area] != nil:
			return Yes
		case areas.kind() != area.Kind && area.Kind != Cell:
			result = Unknown // those may be all of its cells there
		}
	}
	return result
}

func (a *Account) judgeOmissions() {
	for _, o := range a.omitted {
		if confirmed := a.hasConfirmedIn(o.Area); confirmed != Yes {
			sure := min(o.sure, [...]Truth{No: Yes, Unknown: Unknown}[confirmed])
			a.note(NotAsked, sure, o.by, o.Area)
			a.Shown.Failed = a.Shown.Failed || sure == Yes
			a.Shown.Unconfirmed = a.Shown.Unconfirmed || sure != Yes
		}
	}
}

// Doubt takes a reason not to rely on what it has confirmed.
func (m *Mast) Doubt(at Mark, name Name) {
	if a := m.byName[name]; a != nil {
		a.note(NotConfirmed, Unknown, at)
	}
}

// Accounts ends the events, and returns an account of each warning that it was to get.
func (m *Mast) Accounts(now time.Time) []*Account {
	for _, o := range m.owed {
		for _, c := range slices.SortedFunc(maps.Keys(o.cells), Area.Compare) {
			o.of.note(o.kind, o.cells[c], o.Mark, c)
		}
	}
	for _, a := range m.accounts {
		a.takeAir(m.air.Find(a.Name), now)
		a.judge(now)
		*a = Account{
			Name: a.Name, Outcome: a.Outcome, Requests: a.Requests, Asked: a.Asked, Answered: a.Answered,
			Cells: a.Cells, Shown: a.Shown, Fate: a.Fate, Problems: a.Problems,
		} // the rest is no longer needed, and there may be very many
	}
	return m.accounts
}

// takeAir takes what has happened in the cells that had it. w is nil if none had.
func (a *Account) takeAir(w *Warning, now time.Time) {
	if w == nil {
		return
	}
	leg := w.Legs[0]
	a.Shown.OnAir = leg.OnAir(now)
	a.Problems = JoinProblems(a.Problems, leg.Problems(now))
	for _, share := range leg.Shares(now) {
		if a.Fate != Running {
			a.Fate = share.Fate
		}
	}
	if a.Shown.OnAir != Yes {
		return
	}
	if a.doubt.Index > 0 {
		a.note(FateUnknown, Unknown, a.doubt)
		a.Shown.OnAir = Unknown
	}
	if slices.ContainsFunc(a.Problems, func(p Problem) bool { return p.Kind == StopNotPassed && !p.Sure }) {
		a.Shown.OnAir = Unknown
	}
}

func (a *Account) judge(now time.Time) {
	a.Shown.Confirmed = len(a.Cells) > 0 && !a.isSilent
	a.Shown.Failed = a.isSilent
	a.judgeOmissions()
	slices.SortStableFunc(a.leftOut, func(x, y absentCell) int { return x.Compare(y.Area) })
	for _, c := range a.leftOut {
		switch {
		case c.problem == CellFailed:
			a.note(CellFailed, Yes, c.by, c.Area)
			a.Shown.Failed = true
		case a.startedBy[c.Area] == nil:
			a.note(c.problem, Unknown, c.by, c.Area)
			a.Shown.Unconfirmed = true
		}
	}
	for _, c := range slices.SortedFunc(maps.Keys(a.emptied), Area.Compare) {
		a.note(NothingToStop, Unknown, a.emptied[c], c)
	}
	for _, v := range a.unsettled {
		asked := state{run: &run{Mark: v.Asked, Schedule: v.Schedule}, fate: NoAnswer}
		a.Shown.OnAir = max(a.Shown.OnAir, asked.onAir(now))
	}
	isRefused := false
	for _, v := range a.missed {
		isRefused = isRefused || v.Answer != nil
		a.Shown.Failed = a.Shown.Failed || (v.Answer != nil && v.Meant == Yes)
		a.Shown.Unconfirmed = a.Shown.Unconfirmed || v.Answer == nil || v.Meant != Yes
		if a.Answered.PDU == 0 {
			a.Answered = v.Answered
		}
	}
	a.Outcome = a.outcome(isRefused)
	if a.Outcome == WasNotAsked {
		a.Shown.Failed = slices.ContainsFunc(a.Problems, func(p Problem) bool { return p.Kind == NotAsked && p.Sure })
		a.Shown.Unconfirmed = !a.Shown.Failed
	}
}

func (a *Account) outcome(isRefused bool) Outcome {
	switch {
	case a.Requests == 0:
		return WasNotAsked
	case a.Shown.Confirmed && (a.Shown.Failed || a.Shown.Unconfirmed):
		return HasPartly
	case a.Shown.Confirmed:
		return HasConfirmed
	case isRefused, a.isSilent:
		return HasFailed
	case slices.ContainsFunc(a.Problems, func(p Problem) bool { return p.Kind == Unanswered }):
		return WasSilent
	}
	return IsOutside
}

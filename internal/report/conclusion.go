package report

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// Conclusion is what a report comes to.
type Conclusion string

// The conclusions.
const (
	OK      Conclusion = "ok"
	Open    Conclusion = "open"    // something may be wrong, or was not looked at
	Trouble Conclusion = "trouble" // a PDU shows that something is wrong
)

// Tally is how many warnings have one problem.
type Tally struct {
	Kind     warning.ProblemKind `json:"problem"`
	Sure     bool                `json:"sure"`
	Warnings int                 `json:"warnings"`
}

func (r *Report) tally(problems []warning.Problem) {
	for _, p := range problems {
		at := slices.IndexFunc(r.Tallies, func(t Tally) bool { return t.Kind == p.Kind && t.Sure == p.Sure })
		if at < 0 {
			at = len(r.Tallies)
			r.Tallies = append(r.Tallies, Tally{Kind: p.Kind, Sure: p.Sure})
		}
		r.Tallies[at].Warnings++
	}
}

// sumUp judges each warning as it stands at the end of the input.
func (r *Report) sumUp() {
	for _, w := range r.Warnings {
		w.OnAir = w.Warning.OnAir(r.Last)
		w.WentOut = w.Warning.WentOut()
		for _, d := range w.Deliveries {
			problems := d.Problems(r.Last)
			if w.Trace != nil {
				problems = slices.DeleteFunc(slices.Clone(problems), w.Trace.KnowsBetter)
			}
			w.Problems = warning.JoinProblems(w.Problems, problems)
		}
		w.keepOpen()
		r.tally(w.Problems)
		if w.WentOut == warning.Accepted {
			r.OnlyAccepted++
		}
	}
	for _, p := range r.Parties.All() {
		if p.Misfits() {
			r.Misfits++
		}
	}
	r.Limited = r.air.Limited || r.Parties.Merged || r.lastHop.log.Limited
	r.Renamed = r.Checks.Checker().Summary.Open
}

// keepOpen gives a problem to a warning that has none, though something about it is not known.
func (w *Warning) keepOpen() {
	at := w.First()
	// A count from an RNC shows where it was stopped before it was due, which is no fault.
	isPartly := w.WentOut == warning.Part && (w.Trace != nil || w.Deliveries[0].IsRelayed())
	switch {
	case len(w.Problems) > 0:
	case w.OnAir == warning.Unknown:
		w.Problems = warning.WithProblem(nil, warning.FateUnknown, warning.Unknown, at)
	case w.WentOut == warning.UnknownExtent, isPartly:
		w.Problems = warning.WithProblem(nil, warning.NotConfirmed, warning.Unknown, at)
	}
}

// Conclusion is valid after Finish. passedOver says that part of the input was not given to the report.
func (r *Report) Conclusion(passedOver bool) Conclusion {
	troubles := r.Failed + r.Errors + r.Unanswered + r.Outages + r.Misread + r.Rejected + r.Unreadable + r.Disagreeing
	if troubles > 0 || slices.ContainsFunc(r.Tallies, func(t Tally) bool { return t.Sure }) {
		return Trouble
	}
	doubts := len(r.Tallies) + r.NotJudged + r.Strays + r.Orphans + r.Misfits + r.Renamed + r.Unfollowed + r.Incomplete + r.Backwards + r.ActedOn
	if doubts > 0 || passedOver || r.Limited || r.Requests == 0 {
		return Open
	}
	return OK
}

// Trouble reports whether a PDU shows that something is wrong with a warning.
func (w *Warning) Trouble() bool {
	return slices.ContainsFunc(w.Problems, func(p warning.Problem) bool { return p.Sure })
}

// IsRelayed reports whether the node only passes the warning on, so that its answer is no word from a cell.
func (d *Delivery) IsRelayed() bool { return warning.Relays(d.Peer.Protocol) }

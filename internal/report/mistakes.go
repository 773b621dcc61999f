package report

import (
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file finds out what has come of a sender's mistakes.

// reloadTime is how soon after a restart a repeated request is taken for its reload.
const reloadTime = time.Minute

// faultyRestart is a restart indication that the specification has its receiver reject.
type faultyRestart struct {
	at         time.Time
	isRejected bool // the versions settle that; otherwise it is only known to be faulty
}

// noteRestart takes the PDU in hand, which is no request.
func (r *Report) noteRestart(e *Exchange, c *traffic.Checked) {
	isRejected := e.Verdict != nil && *e.Verdict == compat.Rejected
	isMisbuilt := func(f compat.Finding) bool { return traffic.IsMisbuilt(f.Rule) }
	if !isRejected && !slices.ContainsFunc(c.Findings, isMisbuilt) {
		return
	}
	if i := warning.IndicationOf(&r.pdu); i != nil && i.News == warning.Restarted && !e.Hop.To.IsProxy {
		r.faultyRestarts[e.Hop.Back] = faultyRestart{e.Request.Time, isRejected}
	}
}

// noteReload takes a request to start a warning, before that is followed.
func (r *Report) noteReload(e *Exchange, name warning.Name) {
	restart, isAwaited := r.faultyRestarts[e.Hop]
	if !isAwaited || r.byName[name] == nil {
		return
	}
	delete(r.faultyRestarts, e.Hop)
	if e.Request.Time.Sub(restart.at) > reloadTime {
		return
	}
	r.ActedOn++
	if restart.isRejected {
		r.Overruled++
	}
}

// blamePPID takes a request that has no answer. A node that has answered one with such a PPID does not mind it.
func (r *Report) blamePPID(e *Exchange) {
	e.DroppedForPPID = e.PPID.IsKnown && !e.link.takesOtherPPID
	if e.DroppedForPPID {
		r.WrongPPID++
	}
}

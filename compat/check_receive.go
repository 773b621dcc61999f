package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// Received is what a node makes of a PDU by itself, knowing nothing of its sender.
type Received struct {
	Acts     bool      // it carries the PDU out, as it has read it
	Findings []Finding // what it notices
	Reply    *Reply    // as in [Checked]
	// Notice has the Criticality-Diagnostics that its normal answer must carry. It may be nil.
	Notice *Reply
	// Departure is what it does instead of what the specification says, if its pair has a behaviour.
	Departure *policy.Reaction
}

// Receive reads data into read, as the receiver of [Check] does. The pair must be of one version with itself.
//
// Plumbing: the stand-in nodes are built on it.
func (p *Pair) Receive(read *core.PDU, data []byte) Received {
	w := borrow()
	defer w.release(len(data))
	var checked Checked
	err := p.check(w, &checked, data, Options{}, w.sent.DecodeLenient(p.to, data))
	// A node passes the content on without a look at it.
	result := Received{Findings: slices.DeleteFunc(checked.Findings, isAboutPhones), Reply: checked.Reply}
	acts := err == nil && checked.Verdict != Rejected
	if read.DecodeLenient(p.to, data) != nil && acts {
		acts = read.DecodeTolerant(p.to, data) == nil && read.DropUndecoded()
	}
	result.Acts = acts && read.Body().Known()
	notifies := len(w.faults) > 0
	if len(w.met) > 0 {
		if reaction, departs := p.behaviour.Decide(w.met); departs {
			result.Departure = &reaction
			notifies = reaction.Report == policy.Diagnostics || reaction.Report == policy.Garbled
		}
	}
	if result.Acts && result.Reply == nil && notifies {
		r := p.replierFor(p.to, w, &w.read, data)
		result.Notice = r.reject(r.refusal.Notify)
	}
	return result
}

package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
)

// Received is what a node makes of a PDU by itself, knowing nothing of its sender.
type Received struct {
	Acts     bool      // it carries the PDU out, as it has read it
	Findings []Finding // what it notices
	Reply    *Reply    // as in [Checked]
	// Notice has the Criticality-Diagnostics that its normal answer must carry. It may be nil.
	Notice *Reply
}

// Receive reads data into read, as the receiver of [Check] does. The pair must be of one version with itself.
//
// Plumbing: the stand-in nodes are built on it.
func (p *Pair) Receive(read *core.PDU, data []byte) Received {
	w := borrow()
	defer w.release(len(data))
	var checked Checked
	err := p.check(w, &checked, data, Options{}, w.sent.DecodeLenient(p.to, data))
	_ = read.DecodeLenient(p.to, data) // it has the same error
	// A node passes the content on without a look at it.
	result := Received{Findings: slices.DeleteFunc(checked.Findings, isAboutPhones), Reply: checked.Reply}
	result.Acts = err == nil && checked.Verdict != Rejected && read.Body().Known()
	if result.Acts && result.Reply == nil && len(w.faults) > 0 {
		r := p.replierFor(p.to, w, &w.read, data)
		result.Notice = r.reject(r.refusal.Notify)
	}
	return result
}

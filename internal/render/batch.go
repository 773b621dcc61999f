package render

import (
	"bytes"
	"runtime"
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// Wording a PDU takes far longer than decoding it. So the faultless PDUs of a file
// wait in a batch, whose parts are worded on several cores and then written in order.

const (
	batchPDUs   = 512
	batchOctets = 2 << 10 // of the largest PDU that may wait
	batchCores  = 4       // at most
)

type batch struct {
	waiting []waitingPDU
	texts   [batchCores]bytes.Buffer
}

// waitingPDU keeps what its text needs. Its item's Data is no longer valid.
type waitingPDU struct {
	item  input.Item
	index int
	named bool
	pdu   core.PDU
}

// canWait reports whether a PDU has nothing for standard error, with which its text must stay in order.
func (o *Output) canWait(d *traffic.Decoded) bool {
	return o.Batched && !o.ShowOctets && d.Err == nil && len(d.Warnings) == 0 && len(d.Input.Data) <= batchOctets
}

// wait takes the PDU of d, and gives it the memory of an earlier one in return.
func (o *Output) wait(d *traffic.Decoded) {
	n := len(o.batch.waiting)
	o.batch.waiting = slices.Grow(o.batch.waiting, 1)[:n+1]
	w := &o.batch.waiting[n]
	w.item, w.index, w.named = *d.Input.Item, d.Input.Index, d.Input.Named
	w.pdu, d.PDU = d.PDU, w.pdu
	if n+1 == batchPDUs {
		o.writeBatch()
	}
}

func (o *Output) writeBatch() {
	b := &o.batch
	if len(b.waiting) == 0 {
		return
	}
	cores := min(runtime.GOMAXPROCS(0), batchCores)
	parts := slices.Collect(slices.Chunk(b.waiting, len(b.waiting)/cores+1))
	var group sync.WaitGroup
	for i, part := range parts {
		text := o.Results
		text.Writer = &b.texts[i]
		group.Go(func() {
			for j := range part {
				w := &part[j]
				p := traffic.PDU{Item: &w.item, Index: w.index, Named: w.named}
				text.pduHeading(p, journey(p), &w.pdu)
				text.Fields("  ", &w.pdu)
			}
		})
	}
	group.Wait()
	for i := range parts {
		_, _ = b.texts[i].WriteTo(o.Results.Writer) // its owner checks for errors
		b.texts[i].Reset()
	}
	b.waiting = b.waiting[:0]
}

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
// wait in a batch, whose parts are worded on several cores while the next batch fills.

const (
	batchPDUs   = 512
	batchOctets = 2 << 10 // of the largest PDU that may wait
	batchCores  = 4       // at most
)

type batch struct {
	waiting []waitingPDU
	texts   [batchCores]bytes.Buffer
	wording sync.WaitGroup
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
	if o.filling == nil {
		o.filling, o.full = new(batch), new(batch)
	}
	n := len(o.filling.waiting)
	o.filling.waiting = slices.Grow(o.filling.waiting, 1)[:n+1]
	w := &o.filling.waiting[n]
	w.item, w.index, w.named = *d.Input.Item, d.Input.Index, d.Input.Named
	w.pdu, d.PDU = d.PDU, w.pdu
	if n+1 == batchPDUs {
		o.nextBatch()
	}
}

// nextBatch sets the batch that was filling to work, and writes the one before it.
func (o *Output) nextBatch() {
	o.filling.word(o.Results)
	o.full.writeTo(o.Results)
	o.filling, o.full = o.full, o.filling
}

// writeBatches writes all that waits.
func (o *Output) writeBatches() {
	if o.filling != nil {
		o.nextBatch()
		o.full.writeTo(o.Results)
	}
}

func (b *batch) word(style Text) {
	size := len(b.waiting)/min(runtime.GOMAXPROCS(0), batchCores) + 1
	for i, part := range slices.Collect(slices.Chunk(b.waiting, size)) {
		text := style
		text.Writer = &b.texts[i]
		b.wording.Go(func() {
			for j := range part {
				w := &part[j]
				p := traffic.PDU{Item: &w.item, Index: w.index, Named: w.named}
				text.pduHeading(p, journey(p), &w.pdu)
				text.Fields("  ", &w.pdu)
			}
		})
	}
}

func (b *batch) writeTo(out Text) {
	b.wording.Wait()
	for i := range b.texts {
		_, _ = b.texts[i].WriteTo(out.Writer) // its owner checks for errors
		b.texts[i].Reset()
	}
	b.waiting = b.waiting[:0]
}

package render

import (
	"bytes"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/batch"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// Wording a PDU takes far longer than decoding it. So the faultless PDUs of a file are worded in batches.

// waitingPDU keeps what its text needs. Its item's Data is no longer valid.
type waitingPDU struct {
	item  input.Item
	index int
	named bool
	pdu   core.PDU
	text  bytes.Buffer
}

// canWait reports whether a PDU has nothing for standard error, with which its text must stay in order.
func (o *Output) canWait(d *traffic.Decoded) bool {
	return o.Batched && !o.ShowOctets && d.Err == nil && len(d.Warnings) == 0 && len(d.Input.Data) <= batch.MaxOctets
}

// wait takes the PDU of d, and gives it the memory of an earlier one in return.
func (o *Output) wait(d *traffic.Decoded) {
	if o.waiting.Work == nil {
		o.waiting.Work = o.Results.wordAll
		o.waiting.Done = func(w *waitingPDU) error {
			_, _ = w.text.WriteTo(o.Results.Writer) // its owner checks for errors
			return nil
		}
	}
	_ = o.waiting.Add(func(w *waitingPDU) { // Done has no error
		w.item = *d.Input.Item
		w.index = d.Input.Index
		w.named = d.Input.Named
		w.pdu, d.PDU = d.PDU, w.pdu
	})
}

// writeBatches writes all that waits.
func (o *Output) writeBatches() { _ = o.waiting.Flush() }

// wordAll writes the text of each PDU into its own buffer, in the style of t.
func (t Text) wordAll(all []waitingPDU) {
	for i := range all {
		w := &all[i]
		w.text.Reset()
		t.Writer = &w.text
		p := traffic.PDU{Item: &w.item, Index: w.index, Named: w.named}
		t.pduHeading(p, journey(p), &w.pdu)
		t.Fields("  ", &w.pdu)
	}
}

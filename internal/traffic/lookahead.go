package traffic

import (
	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/batch"
	"github.com/sabpcompat/sabpcompat/internal/input"
)

// Lookahead holds the PDUs of a file back, and judges many at once on several cores. It then
// hands each on in order, with the verdict that its [Checker] would otherwise work out.
type Lookahead struct {
	router Router
	handle func(PDU) error
	queue  batch.Queue[prejudged]
}

// prejudged is a PDU and its brief verdict.
type prejudged struct {
	item   input.Item
	pdu    PDU
	data   []byte // that item has
	route  Route
	pair   *compat.Pair
	result compat.Checked
	err    error
}

// NewLookahead returns one that hands the PDUs to handle.
func NewLookahead(c *Checker, handle func(PDU) error) *Lookahead {
	options := c.Options
	options.Brief = true
	l := &Lookahead{router: c.Router, handle: handle}
	l.queue.Work = func(part []prejudged) {
		for i := range part {
			w := &part[i]
			w.pair, w.err = w.route.check(&w.result, w.data, options)
		}
	}
	l.queue.Done = func(w *prejudged) error {
		w.pdu.Item = &w.item
		w.pdu.prejudged = w
		return handle(w.pdu)
	}
	return l
}

// Add takes the next PDU. The error is that of the handler.
func (l *Lookahead) Add(p PDU) error {
	if p.Err != nil || len(p.Data) > batch.MaxOctets {
		if err := l.Flush(); err != nil {
			return err
		}
		return l.handle(p)
	}
	return l.queue.Add(func(w *prejudged) {
		w.pdu = p
		w.route = l.router.Route(p)
		w.data = append(w.data[:0], p.Data...)
		w.item = *p.Item
		w.item.Data = w.data
	})
}

// Flush hands on all that waits.
func (l *Lookahead) Flush() error { return l.queue.Flush() }

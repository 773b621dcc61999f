package traffic

import (
	"runtime"
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/input"
)

const (
	aheadPDUs   = 1024
	aheadOctets = 2 << 10 // of the largest PDU that may wait
	aheadCores  = 4       // at most
)

// Lookahead holds the PDUs of a file back, and judges many at once on several cores. It then
// hands each on in order, with the verdict that its [Checker] would otherwise work out.
type Lookahead struct {
	Checker *Checker
	Handle  func(PDU) error

	filling, full []prejudged
	judging       *sync.WaitGroup // those that are full
}

// prejudged is a PDU and its brief verdict.
type prejudged struct {
	item   input.Item
	pdu    PDU
	data   []byte // that item has
	pairs  compat.Candidates
	result compat.Checked
	err    error
}

// Add takes the next PDU. The error is that of Handle.
func (l *Lookahead) Add(p PDU) error {
	if p.Err != nil || len(p.Data) > aheadOctets {
		if err := l.Flush(); err != nil {
			return err
		}
		return l.Handle(p)
	}
	n := len(l.filling)
	l.filling = slices.Grow(l.filling, 1)[:n+1]
	w := &l.filling[n]
	w.item, w.pdu, w.pairs = *p.Item, p, l.Checker.Router.Route(p)
	w.data = append(w.data[:0], p.Data...)
	w.item.Data = w.data
	if n+1 < aheadPDUs {
		return nil
	}
	return l.advance()
}

// Flush hands on all that waits.
func (l *Lookahead) Flush() error {
	if err := l.advance(); err != nil {
		return err
	}
	return l.advance()
}

// advance starts to judge the batch that was filling, and meanwhile hands on the one before it.
func (l *Lookahead) advance() error {
	done, judging := l.full, l.judging
	l.full, l.judging = l.filling, l.judge(l.filling)
	l.filling = done[:0]
	if judging != nil {
		judging.Wait()
	}
	for i := range done {
		w := &done[i]
		w.pdu.Item, w.pdu.prejudged = &w.item, w
		if err := l.Handle(w.pdu); err != nil {
			return err
		}
	}
	return nil
}

func (l *Lookahead) judge(batch []prejudged) *sync.WaitGroup {
	options := l.Checker.Options
	options.Brief = true
	judging := new(sync.WaitGroup)
	for part := range slices.Chunk(batch, len(batch)/min(runtime.GOMAXPROCS(0), aheadCores)+1) {
		judging.Go(func() {
			for i := range part {
				w := &part[i]
				w.err = w.pairs.Check(&w.result, w.data, options)
			}
		})
	}
	return judging
}

// Package batch works on many small items at once, on several cores, and hands them on in order.
package batch

import (
	"runtime"
	"slices"
	"sync"
)

const (
	size  = 512
	cores = 4 // at most
)

// MaxOctets is the size of the largest PDU that should wait in a batch.
const MaxOctets = 2 << 10

// Queue holds items back until there is a batch of them. One batch is worked on while the next fills.
type Queue[T any] struct {
	// Work is given the parts of a batch, each on a goroutine of its own.
	Work func(part []T)
	// Done is given each item after that, in order, on the caller's goroutine.
	Done func(*T) error

	filling, full []T
	working       *sync.WaitGroup // on those that are full
}

// Add lets fill write the next item, in the memory of an earlier one. The error is that of Done.
func (q *Queue[T]) Add(fill func(*T)) error {
	n := len(q.filling)
	q.filling = slices.Grow(q.filling, 1)[:n+1]
	fill(&q.filling[n])
	if n+1 < size {
		return nil
	}
	return q.advance()
}

// Flush hands on all that waits.
func (q *Queue[T]) Flush() error {
	if len(q.filling)+len(q.full) == 0 {
		return nil
	}
	if err := q.advance(); err != nil {
		return err
	}
	return q.advance()
}

// advance sets the batch that was filling to work, and meanwhile hands on the one before it.
func (q *Queue[T]) advance() error {
	done, wasWorking := q.full, q.working
	q.full = q.filling
	q.filling = done[:0]
	q.working = new(sync.WaitGroup)
	for part := range slices.Chunk(q.full, len(q.full)/min(runtime.GOMAXPROCS(0), cores)+1) {
		q.working.Go(func() { q.Work(part) })
	}
	if wasWorking != nil {
		wasWorking.Wait()
	}
	for i := range done {
		if err := q.Done(&done[i]); err != nil {
			return err
		}
	}
	return nil
}

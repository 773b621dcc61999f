package transport

import "errors"

// A PDU needs a place in the budget only once it grows beyond the ordinary. Very large
// ones have places of their own, so they cannot crowd out a request for 65,535 areas.
const (
	OrdinarySize = 64 << 10
	largeSize    = 1 << 20

	largePlaces = 64
	hugePlaces  = 3
)

// ErrOverBudget is the error of a PDU of over 1 MiB while too many others are under way.
var ErrOverBudget = errors.New("the memory for PDUs of over 1 MiB is in use by other connections")

// Budget bounds the memory that all the connections of a process hold for PDUs.
type Budget struct {
	large, huge chan struct{}
	decoding    chan struct{}
}

// NewBudget returns a Budget with all its places free.
func NewBudget() *Budget {
	return &Budget{
		large:    make(chan struct{}, largePlaces),
		huge:     make(chan struct{}, hugePlaces),
		decoding: make(chan struct{}, 1),
	}
}

// Decode runs work on a PDU of the given size. A decoded PDU takes up to 30 times
// its size, so those beyond the ordinary take turns. work must not wait for a peer.
func (b *Budget) Decode(size int, work func()) {
	if size > OrdinarySize {
		b.decoding <- struct{}{}
		defer func() { <-b.decoding }()
	}
	work()
}

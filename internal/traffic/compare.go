package traffic

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/compat"
)

// Comparer compares two streams of PDUs in order, and counts the results.
type Comparer struct {
	PDUs      int
	Different int
	Unread    int          // not compared, since one side could not be read
	Pair      *compat.Pair // of the last two that were compared
}

// Compared is two PDUs that stand at the same position in their streams.
type Compared struct {
	compat.Comparison
	Index int
	A, B  *Decoded // nil where a stream has ended
	Err   error
}

// Equal reports whether both PDUs are there and say the same.
func (c *Compared) Equal() bool {
	return c.Err == nil && c.A != nil && c.B != nil && len(c.Differences) == 0
}

// Compare takes the next PDU of each stream. One of them may be nil.
func (c *Comparer) Compare(a, b *Decoded) *Compared {
	c.PDUs++
	result := &Compared{Index: c.PDUs, A: a, B: b}
	result.Comparison, result.Err = c.diff(a, b)
	if result.Err != nil {
		c.Unread++
	} else if !result.Equal() {
		c.Different++
	}
	return result
}

func (c *Comparer) diff(a, b *Decoded) (compat.Comparison, error) {
	for _, side := range [...]*Decoded{a, b} {
		if side != nil && side.Err != nil {
			return compat.Comparison{}, fmt.Errorf("%s, %s: %w", side.Input.Source, side.Input.Place(), side.Err)
		}
	}
	if a == nil || b == nil {
		return compat.Comparison{}, nil
	}
	from, to := a.PDU.Version(), b.PDU.Version()
	if c.Pair == nil || c.Pair.From() != from || c.Pair.To() != to {
		pair, err := compat.NewPair(from, to)
		if err != nil {
			return compat.Comparison{}, err
		}
		c.Pair = pair
	}
	return c.Pair.Diff(&a.PDU, &b.PDU)
}

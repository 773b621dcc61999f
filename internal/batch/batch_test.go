package batch_test

import (
	"errors"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/batch"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestEachItemIsWorkedOnOnceAndHandedOnInOrder(t *testing.T) {
	for _, n := range []int{0, 1, 511, 512, 513, 1024, 5000} {
		next := 0
		q := batch.Queue[int]{
			Work: func(part []int) {
				for i := range part {
					part[i] *= 2
				}
			},
			Done: func(item *int) error {
				if *item != 2*next {
					t.Fatalf("of %d, item %d is %d", n, next, *item)
				}
				next++
				return nil
			},
		}
		for i := range n {
			testkit.Check(t, q.Add(func(item *int) { *item = i }))
		}
		if testkit.Check(t, q.Flush()); next != n {
			t.Errorf("%d of %d were handed on", next, n)
		}
	}
}

func TestAnErrorComesBack(t *testing.T) {
	full := errors.New("full")
	q := batch.Queue[int]{Work: func([]int) {}, Done: func(*int) error { return full }}
	testkit.Check(t, q.Add(func(*int) {}))
	if err := q.Flush(); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}

package compat

import (
	"time"

	"github.com/sergi/go-diff/diffmatchpatch"
)

// Op says which of two things a line or word belongs to. Its value is the mark of a unified diff.
type Op byte

// The ops.
const (
	Both   Op = ' '
	First  Op = '-'
	Second Op = '+'
)

// alignTime bounds the search for the shortest alignment. Only thousands of moved
// entries reach it, and then the alignment is longer but still right.
const alignTime = 500 * time.Millisecond

// maxSymbols is how many distinct keys fit into runes, which go-diff compares.
const maxSymbols = 0x100000

// align returns one op for each key of a and b, or one for both where they match.
func align(a, b []string) []Op {
	// A key that only one side has can match nothing, and would only slow the search.
	symbols := make(map[string]rune, len(a))
	for _, key := range a {
		symbols[key] = 0
	}
	var next rune
	for _, key := range b {
		if symbol, shared := symbols[key]; shared && symbol == 0 && next < maxSymbols {
			symbols[key] = 0x10000 + next // past the surrogates, which are not runes
			next++
		}
	}
	shared := func(keys []string) (runes []rune, at []int) {
		for i, key := range keys {
			if symbols[key] != 0 {
				runes, at = append(runes, symbols[key]), append(at, i)
			}
		}
		return runes, at
	}
	runesA, atA := shared(a)
	runesB, atB := shared(b)

	ops := make([]Op, 0, max(len(a), len(b)))
	i, j := 0, 0
	skipTo := func(endA, endB int) {
		for ; i < endA; i++ {
			ops = append(ops, First)
		}
		for ; j < endB; j++ {
			ops = append(ops, Second)
		}
	}
	differ := diffmatchpatch.New()
	differ.DiffTimeout = alignTime
	for _, d := range differ.DiffMainRunes(runesA, runesB, false) {
		for range d.Text {
			if d.Type == diffmatchpatch.DiffEqual {
				skipTo(atA[0], atB[0])
				ops, i, j = append(ops, Both), i+1, j+1
			}
			if d.Type != diffmatchpatch.DiffInsert {
				atA = atA[1:]
			}
			if d.Type != diffmatchpatch.DiffDelete {
				atB = atB[1:]
			}
		}
	}
	skipTo(len(a), len(b))
	return ops
}

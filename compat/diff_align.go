package compat

import (
	"iter"
	"slices"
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

// firstSymbol lies past the surrogates, which are not runes.
const firstSymbol = 0x10000

// align returns one op for each key of a and b, or one for both where they match.
func align(a, b []string) []Op {
	if slices.Equal(a, b) {
		return slices.Repeat([]Op{Both}, len(a))
	}
	ops := make([]Op, 0, max(len(a), len(b)))
	doneA, doneB := 0, 0
	// skipTo marks the keys in front of a match as belonging to one side only.
	skipTo := func(endA, endB int) {
		ops = append(ops, slices.Repeat([]Op{First}, endA-doneA)...)
		ops = append(ops, slices.Repeat([]Op{Second}, endB-doneB)...)
	}
	for i, j := range matches(a, b) {
		skipTo(i, j)
		ops = append(ops, Both)
		doneA, doneB = i+1, j+1
	}
	skipTo(len(a), len(b))
	return ops
}

// matches yields the positions in a and b of each key that the two have in common, in order.
func matches(a, b []string) iter.Seq2[int, int] {
	symbols := sharedSymbols(a, b)
	runesA, positionsA := asRunes(a, symbols)
	runesB, positionsB := asRunes(b, symbols)
	differ := diffmatchpatch.New()
	differ.DiffTimeout = alignTime
	return func(yield func(int, int) bool) {
		i, j := 0, 0
		for _, run := range differ.DiffMainRunes(runesA, runesB, false) {
			for range run.Text {
				if run.Type == diffmatchpatch.DiffEqual && !yield(positionsA[i], positionsB[j]) {
					return
				}
				if run.Type != diffmatchpatch.DiffInsert {
					i++
				}
				if run.Type != diffmatchpatch.DiffDelete {
					j++
				}
			}
		}
	}
}

// sharedSymbols gives a rune to each key that both sides have, and 0 to the others.
// Those can match nothing, and would only slow the search.
func sharedSymbols(a, b []string) map[string]rune {
	symbols := make(map[string]rune, len(a))
	for _, key := range a {
		symbols[key] = 0
	}
	var given rune
	for _, key := range b {
		if symbol, shared := symbols[key]; shared && symbol == 0 && given < maxSymbols {
			symbols[key] = firstSymbol + given
			given++
		}
	}
	return symbols
}

// asRunes returns the runes of the keys that have one, and the positions of those keys.
func asRunes(keys []string, symbols map[string]rune) (runes []rune, positions []int) {
	for i, key := range keys {
		if symbol := symbols[key]; symbol != 0 {
			runes = append(runes, symbol)
			positions = append(positions, i)
		}
	}
	return runes, positions
}

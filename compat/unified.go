package compat

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
)

// Line is a line of a unified diff, or a run of words in a word diff.
type Line struct {
	Op   Op
	Text string
}

// Hunk is a run of changed lines with their context. Lines are those of an outline
// of each PDU, one for each IE, field or list entry, counted from 1.
type Hunk struct {
	StartA, CountA int
	StartB, CountB int
	Lines          []Line
}

const contextLines = 3

// outline is both PDUs as lines. Those that show a value are worded only if a hunk needs them.
type outline struct {
	lines   []outlineLine
	depth   int
	inEntry bool // an entry of a list is one line, whatever it holds
}

type outlineLine struct {
	op    Op
	depth int
	text  string
	value core.Value
}

func (o *outline) line(op Op, text string, v core.Value) {
	if !o.inEntry {
		o.lines = append(o.lines, outlineLine{op, o.depth, text, v})
	}
}

func (o *outline) same(v core.Value) { o.line(Both, "", v) }

func (o *outline) changed(a, b core.Value) {
	if a.Exists() {
		o.line(First, "", a)
	}
	if b.Exists() {
		o.line(Second, "", b)
	}
}

func (o *outline) changedText(a, b string) {
	o.line(First, a, core.Value{})
	o.line(Second, b, core.Value{})
}

func (o *outline) open(v core.Value) {
	if !o.inEntry {
		o.line(Both, v.Name(), core.Value{})
	}
	o.depth++
}

func (o *outline) close() { o.depth-- }

// entry adds a list entry, which equal compares.
func (o *outline) entry(a, b core.Value, equal func() bool) {
	outer := o.inEntry
	o.inEntry = true
	same := equal()
	if o.inEntry = outer; same {
		o.same(a)
	} else {
		o.changed(a, b)
	}
}

func (l outlineLine) String() string {
	text := l.text
	if l.value.Exists() {
		if text = l.value.String(); l.value.Name() != "" {
			text = l.value.Name() + ": " + text
		}
	}
	return strings.Repeat("  ", l.depth) + text
}

func hunks(lines []outlineLine) []Hunk {
	var all []Hunk
	a, b, lastShown := 1, 1, -2
	for i, l := range lines {
		near := lines[max(i-contextLines, 0):min(i+contextLines+1, len(lines))]
		inA, inB := 1, 1
		switch l.op {
		case First:
			inB = 0
		case Second:
			inA = 0
		case Both:
		}
		if slices.ContainsFunc(near, func(n outlineLine) bool { return n.op != Both }) {
			if lastShown != i-1 {
				all = append(all, Hunk{StartA: a, StartB: b})
			}
			h := &all[len(all)-1]
			h.Lines, h.CountA, h.CountB, lastShown = append(h.Lines, Line{l.op, l.String()}), h.CountA+inA, h.CountB+inB, i
		}
		a, b = a+inA, b+inB
	}
	return all
}

// wordPattern splits a text into words and the marks between them. Scripts
// without spaces go by the character.
var wordPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}]|[^\s\p{P}\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}]+|.`)
})

func diffWords(first, second string) []Line {
	a, b := wordPattern().FindAllString(first, -1), wordPattern().FindAllString(second, -1)
	var runs []Line
	for _, op := range align(a, b) {
		var word string
		if op != First {
			word, b = b[0], b[1:]
		}
		if op != Second {
			word, a = a[0], a[1:]
		}
		if n := len(runs); n > 0 && runs[n-1].Op == op {
			runs[n-1].Text += word
		} else {
			runs = append(runs, Line{op, word})
		}
	}
	return runs
}

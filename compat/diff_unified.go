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

// outlineLine shows its value if it has one, and its text if not.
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
	o.inEntry = outer
	if same {
		o.same(a)
	} else {
		o.changed(a, b)
	}
}

func (l outlineLine) String() string {
	text := l.text
	if l.value.Exists() {
		text = l.value.String()
		if name := l.value.Name(); name != "" {
			text = name + ": " + text
		}
	}
	return strings.Repeat("  ", l.depth) + text
}

// hunks keeps the changed lines and those near them.
func hunks(lines []outlineLine) []Hunk {
	var all []Hunk
	a, b := 1, 1 // the number of the next line on each side
	inHunk := false
	for i, l := range lines {
		near := lines[max(i-contextLines, 0):min(i+contextLines+1, len(lines))]
		shown := slices.ContainsFunc(near, func(n outlineLine) bool { return n.op != Both })
		if shown && !inHunk {
			all = append(all, Hunk{StartA: a, StartB: b})
		}
		inHunk = shown
		if l.op != Second {
			a++
		}
		if l.op != First {
			b++
		}
		if shown {
			h := &all[len(all)-1]
			h.Lines = append(h.Lines, Line{l.op, l.String()})
			h.CountA, h.CountB = a-h.StartA, b-h.StartB
		}
	}
	return all
}

// wordPattern splits a text into words and the marks between them. Scripts
// without spaces go by the character.
var wordPattern = sync.OnceValue(func() *regexp.Regexp {
	const unspaced = `\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}`
	return regexp.MustCompile(`(?s)[` + unspaced + `]|[^\s\p{P}` + unspaced + `]+|.`)
})

// diffWords returns the runs of words that two texts share, and those that only one has.
func diffWords(first, second string) []Line {
	a, b := wordPattern().FindAllString(first, -1), wordPattern().FindAllString(second, -1)
	var runs []Line
	for _, op := range align(a, b) {
		var word string
		if op != First {
			word = b[0]
			b = b[1:]
		}
		if op != Second {
			word = a[0]
			a = a[1:]
		}
		if n := len(runs); n > 0 && runs[n-1].Op == op {
			runs[n-1].Text += word
		} else {
			runs = append(runs, Line{op, word})
		}
	}
	return runs
}

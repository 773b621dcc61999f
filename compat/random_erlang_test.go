package compat_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// Erlang/OTP's asn1 reads each PDU in both modules. Where it finds a value that differs, or cannot
// decode, a break or an open rename must be listed. Each procedure has an edit of its own.
func TestErlangFindsNoBreakThatIsNotListed(t *testing.T) {
	const procedures, pdus = 60, 1500
	testkit.NeedErlang(t)
	m := &maker{Rand: rand.New(rand.NewPCG(1, 22))}
	var messages [2][]*shape
	for len(messages[0]) < procedures {
		before := m.message()
		after := m.edited(before)
		if !slices.ContainsFunc(append(before.all(), after.all()...), isBeyondErlang) {
			messages[0] = append(messages[0], before)
			messages[1] = append(messages[1], after)
		}
	}
	dir := t.TempDir()
	names := [2]string{"Before", "After"}
	var versions [2]*schema.Version
	for side, name := range names {
		text := moduleText(t, name, messages[side]...)
		versions[side] = parseModule(t, text)
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name+".asn"), []byte(text), 0o600))
		testkit.RunIn(t, dir, "erlc", "-bper", "+maps", "+no_copt", "+no_ssa_opt", name+".asn")
	}
	listed := map[string]bool{}
	for _, c := range changes(t, versions[0], versions[1]) {
		for _, path := range append(c.AlsoAt, c.Path) {
			message, _, _ := strings.Cut(path, ".")
			listed[message] = listed[message] || c.Breaking || c.Open
		}
	}
	counts := map[string]int{}
	for from, to := range [2]int{1, 0} {
		var sent [][]byte
		var lines strings.Builder
		for i := range pdus {
			sent = append(sent, randomPDU(versions[from], i))
			fmt.Fprintf(&lines, "%x\n", sent[i])
		}
		testkit.Check(t, os.WriteFile(filepath.Join(dir, "sent.hex"), []byte(lines.String()), 0o600))
		script := filepath.Join(testkit.Root(t), "scripts", "compare.escript")
		results := strings.Split(strings.TrimSpace(testkit.RunIn(t, dir, "escript", script, names[from], names[to], "sent.hex")), "\n")
		if len(results) != pdus {
			t.Fatalf("%d PDUs sent, and %d lines back", pdus, len(results))
		}
		for i, result := range results {
			word, _, _ := strings.Cut(result, " ")
			message := fmt.Sprint("M", sent[i][1])
			counts[fmt.Sprint(word, " ", listed[message])]++
			checked, _ := compat.Check(sent[i], versions[from], versions[to], compat.Options{})
			if word == "invalid" || word != "same" && (!listed[message] || checked.Verdict == compat.OK && len(checked.Findings) == 0) {
				t.Errorf("%s from %s, %x: check says %s, and Erlang %s", message, names[from], sent[i], checked.Verdict, result)
			}
		}
	}
	t.Log(counts)
	if counts["same false"] < pdus/10 || counts["differs true"] < pdus/100 {
		t.Errorf("too few of some results: %v", counts)
	}
}

// isBeyondErlang reports whether a type is one on which Erlang is no judge. Its compiler may fail on members
// that take no bits. Its decoder does not look into CONTAINING, pads after an empty string,
// misreads an extensible INTEGER of one value, and reads no extensible size of 64K or more.
func isBeyondErlang(s *shape) bool {
	takesBits := func(p *piece) bool { return p.optional || p.shape != nil && p.shape.kind != schema.Null }
	hasIndex := s.kind != schema.Sequence && len(s.parts) > 1
	isEmpty := len(s.parts) > 0 && !s.marker && !hasIndex && !slices.ContainsFunc(s.parts, takesBits)
	isHuge := s.kind != schema.Integer && s.marker && s.hi >= 1<<16
	mayHaveNoBits := s.kind.IsString() && s.lo == 0 || s.kind == schema.Integer && s.lo == s.hi
	return isEmpty || isHuge || s.inOctets || mayHaveNoBits
}

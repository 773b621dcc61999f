package compat_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func changes(t *testing.T, from, to *schema.Version) []compat.Change {
	t.Helper()
	all, err := compat.Changes(from, to)
	testkit.Check(t, err)
	return all
}

func TestTheCRsOfJune2001(t *testing.T) {
	for pair, want := range map[[2]string][]string{
		{"3.4.0", "3.5.0"}: {"035 ignored misread", "035 misread misread", "045 rejected harmless", "046 misread rejected", "037", "039", "041", "045", "047", "049"},
		{"4.1.0", "4.0.0"}: {"036 misread ignored", "036 misread misread", "043 harmless rejected", "044 rejected misread", "038", "040", "042", "043", "048", "050"},
		{"3.5.0", "4.1.0"}: nil,
	} {
		var breaking, compatible []string
		for _, c := range changes(t, testkit.Version(t, pair[0]), testkit.Version(t, pair[1])) {
			if c.Breaking {
				breaking = append(breaking, c.CR+" "+c.Forward.String()+" "+c.Backward.String())
			} else {
				compatible = append(compatible, c.CR)
			}
		}
		slices.Sort(breaking)
		slices.Sort(compatible)
		if diff := cmp.Diff(want, append(breaking, slices.Compact(compatible)...)); diff != "" {
			t.Errorf("%s:\n%s", pair, diff)
		}
	}
}

// What a CR says of its compatibility must be what its edits do.
func TestEachCRIsAsCompatibleAsItSays(t *testing.T) {
	for _, protocol := range testkit.Protocols {
		versions := testkit.Definitions(protocol)
		v := versions[0]
		for _, cr := range versions[len(versions)-1].History() {
			next, err := v.Derive("next", schema.Supplied, cr)
			testkit.Check(t, err)
			if breaks := slices.ContainsFunc(changes(t, v, next), func(c compat.Change) bool { return c.Breaking }); breaks == cr.Compatible {
				t.Errorf("%q: compatible is %v", cr.Title, cr.Compatible)
			}
			v = next
		}
	}
}

// requireProof runs the examples of a change through Check.
func requireProof(t *testing.T, from, to *schema.Version, c compat.Change) {
	t.Helper()
	for _, direction := range []struct {
		from, to *schema.Version
		effect   compat.Effect
	}{{from, to, c.Forward}, {to, from, c.Backward}} {
		if !direction.effect.Breaking() {
			continue
		}
		at := slices.IndexFunc(c.Examples, func(e compat.Example) bool { return e.From == direction.from })
		if at < 0 {
			t.Fatalf("%s to %s: no example of: %s", direction.from, direction.to, c.Message)
		}
		e := c.Examples[at]
		got, err := compat.Check(e.Data, direction.from, direction.to, compat.Options{})
		if err != nil || got.Verdict != direction.effect.Verdict() || e.Verdict != got.Verdict || e.Sent == "" || e.Finding.Message == "" {
			t.Errorf("%s to %s: %s is %s, and its example is %s (%v)", direction.from, direction.to, c.Message, direction.effect, got.Verdict, err)
		}
		if own, _ := compat.Check(e.Data, direction.from, direction.from, compat.Options{}); own.Verdict >= compat.Misread {
			t.Errorf("%s: the example of %s is %s by its own version", direction.from, c.Message, own.Verdict)
		}
	}
}

func TestEveryBreakingChangeHasItsProof(t *testing.T) {
	for _, protocol := range testkit.Protocols {
		for _, from := range testkit.Definitions(protocol) {
			for _, to := range testkit.Definitions(protocol) {
				for _, c := range changes(t, from, to) {
					requireProof(t, from, to, c)
					if c.CR == "" {
						t.Errorf("%s to %s: no CR explains: %s", from, to, c.Message)
					}
				}
			}
		}
	}
}

func requireJudged(t *testing.T, base, edited *schema.Version, e edit) {
	t.Helper()
	all := changes(t, base, edited)
	if len(all) == 0 || all[0].Rule != e.rule || all[0].Forward != e.forward || all[0].Backward != e.backward {
		t.Errorf("%s: got %+v, want %s, %s, %s", e.name, all[:min(len(all), 1)], e.rule, e.forward, e.backward)
	}
	mirrored := changes(t, edited, base)
	for i, c := range all {
		requireProof(t, base, edited, c)
		if back := mirrored[i]; back.Forward != c.Backward || back.Backward != c.Forward ||
			string(back.Rule) != strings.NewReplacer("added", "removed", "removed", "added").Replace(string(c.Rule)) {
			t.Errorf("%s: %+v is not the mirror of %+v", e.name, back, c)
		}
	}
}

func TestOneEditOfEachKind(t *testing.T) {
	for _, e := range edits {
		requireJudged(t, testkit.Version(t, "rel13"), testkit.Edited(t, rel13Module, e.old, e.new), e)
	}
	const lastArea = "emergency-Area-ID-List Emergency-Area-ID-List,\n    ..."
	for _, e := range []edit{
		{"alternative in the root", "gNB-ID BIT STRING (SIZE (22..32)),", "other NULL, gNB-ID BIT STRING (SIZE (22..32)),", "member-added", misread, rejected},
		{"alternative at the end of the root", lastArea, strings.Replace(lastArea, "...", "all NULL, ...", 1), "member-added", harmless, rejected},
		{"area alternative after the marker", lastArea, lastArea + ", all NULL", "member-added", harmless, misread},
		{"alternative before the marker", "...,\n    short-macroENB-ID BIT STRING (SIZE (18)),", "short-macroENB-ID BIT STRING (SIZE (18)), ...,", "extension-marker-moved", misread, misread},
	} {
		requireJudged(t, testkit.Version(t, "sbcap:15.1.0"), testkit.Edited(t, "asn1/SBCAP-V15-1-0.asn", e.old, e.new), e)
	}
}

// If traffic breaks in a direction, Changes must have foreseen it.
func TestNoBreakGoesUnforeseen(t *testing.T) {
	pair := drawPair(t)
	foreseen := map[[2]*schema.Version]bool{}
	testkit.Property(t, "4000", func(r *rapid.T) {
		from, to := pair(r)
		key := [2]*schema.Version{from, to}
		if _, ok := foreseen[key]; !ok {
			foreseen[key] = slices.ContainsFunc(changes(t, from, to), func(c compat.Change) bool { return c.Forward.Breaking() })
		}
		if got, _ := compat.Check(testkit.PDU(r, from, false), from, to, compat.Options{}); got.Verdict >= compat.Misread && !foreseen[key] {
			r.Fatalf("%s to %s: %+v", from, to, got.Findings)
		}
	})
}

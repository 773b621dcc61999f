package testkit

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

// Story is a capture, and the answers that a report on it may give.
type Story struct {
	File, Why  string
	Path       string   `json:"-"`
	Flags      []string // --cbc V, and then --rnc V or --mme V
	Says       string   // a pattern for its text
	Conclusion []string
	Warnings   []struct {
		Request int
		OnAir   []string `json:"on_air"`
		WentOut []string `json:"went_out"`
	}
}

// Told is what a report has said.
type Told struct {
	Conclusion string
	Warnings   map[int]Life // by the index of the request
}

// Life is what a report has said of one warning.
type Life struct {
	OnAir   string `json:"on_air"`
	WentOut string `json:"went_out"`
}

// Stories returns those of testdata/stories.
func Stories(t testing.TB) (all []Story) {
	t.Helper()
	for line := range strings.Lines(string(Read(t, "stories/index.jsonl"))) {
		var s Story
		Check(t, json.Unmarshal([]byte(line), &s))
		s.Path = Path(t, "stories/"+s.File)
		all = append(all, s)
	}
	if len(all) == 0 {
		t.Fatal("there are no stories")
	}
	return all
}

// Judge fails the test for an answer that the story does not allow.
func (s Story) Judge(t testing.TB, told Told) {
	t.Helper()
	require := func(what, got string, allowed []string) {
		t.Helper()
		if allowed != nil && !slices.Contains(allowed, got) {
			t.Errorf("%s: %s is %q, and should be of %q: %s", s.File, what, got, allowed, s.Why)
		}
	}
	require("the conclusion", told.Conclusion, s.Conclusion)
	for _, w := range s.Warnings {
		require("on_air", told.Warnings[w.Request].OnAir, w.OnAir)
		require("went_out", told.Warnings[w.Request].WentOut, w.WentOut)
	}
}

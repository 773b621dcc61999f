package render

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/matrix"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func newTestOutput(f Format) (o *Output, results, notes *bytes.Buffer) {
	results, notes = new(bytes.Buffer), new(bytes.Buffer)
	o = NewOutput(results, notes)
	o.Format = f
	return o, results, notes
}

func TestEscapeLeavesOnlyWhatATerminalShows(t *testing.T) {
	for text, want := range map[string]string{
		"plain, 訓練": "plain, 訓練", "a\x1b[2J": `a\x1b[2J`, "a\nb": `a\nb`, "\u202eb": `\u202eb`, "\u009b": `\u009b`, "\xff": "\ufffd",
	} {
		if got := Escape(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestMarkdownPutsQuotedTextInACodeSpan(t *testing.T) {
	for text, want := range map[string]string{
		`sends "see a@b.example" now`: "sends `\"see a@b.example\"` now",
		`"a \" <b>|" <i>`:             "`\"a \\\" <b>\\|\"` &lt;i&gt;",
		"\"`x``\"":                    "```\"`x``\"```",
		"cut \"short`":                "cut ``\"short` ``",
		"[a](b) *c*":                  `\[a\](b) \*c\*`,
	} {
		if got := markdown(text); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestTheLastRecordSaysWhatWasPassedOver(t *testing.T) {
	o, results, notes := newTestOutput(FormatJSON)
	for index := range 2 {
		testkit.Check(t, o.Records.Write(recordHead{Index: index + 1, Error: "\u202e"}))
	}
	o.Note(input.Note{Text: "only a remark"})
	o.Note(input.Note{Text: `2 "packets"`, PassedOver: "2 packets"})
	testkit.Check(t, o.Close())
	want := `{"index":1,"error":"\u202e"}` + "\n" + `{"index":2,"error":"\u202e","passed_over":["2 \"packets\""]}` + "\n"
	if results.String() != want || strings.Count(notes.String(), "note: ") != 2 {
		t.Errorf("got %s and %s", results, notes)
	}
}

func TestEveryHintOfARuleHasWords(t *testing.T) {
	for _, r := range compat.Rules() {
		if r.Hint != "" && Hint(r.Hint) == "" {
			t.Errorf("the hint %s has no words", r.Hint)
		}
	}
	record, err := json.Marshal(findingRecords([]compat.Finding{{Hint: compat.HintPLMN}}, nil))
	if err != nil || strings.Count(string(record), "hint") != 1 || !strings.Contains(string(record), "--plmn") {
		t.Errorf("got %s (%v)", record, err)
	}
}

// checkReport reports on a sound PDU, a misread one and damage, with one packet passed over.
func checkReport(t *testing.T, f Format) string {
	t.Helper()
	router, err := traffic.OneWay(testkit.Version(t, "sbcap:8.1.0"), testkit.Version(t, "sbcap:9.3.0"))
	testkit.Check(t, err)
	scratch, err := os.Create(filepath.Join(t.TempDir(), "cases"))
	testkit.Check(t, err)
	defer func() { testkit.Check(t, scratch.Close()) }()

	o, results, _ := newTestOutput(f)
	report := o.NewCheckReport(&traffic.Checker{Router: router, FailOn: compat.Misread}, false, scratch)
	items := make([]input.Item, 3)
	items[0].Data = testkit.Hex(t, "2000001400000300050002111b000b0002763c0001400100")
	items[1].Data = testkit.Hex(t, "0000001b000004000500021112000b00024010000a0002003c000700020000")
	items[2].Err = errors.New("lost <\x1b>")
	for i := range items {
		items[i].Line = i + 1
		testkit.Check(t, report.Add(traffic.PDU{Item: &items[i], Index: i + 1}))
	}
	o.Note(input.Note{Text: "1 packet is encrypted", PassedOver: "1 packet"})
	testkit.Check(t, errors.Join(report.Finish(), o.Close()))
	return results.String()
}

func TestEveryFormatOfACheckShowsAllThatWentWrong(t *testing.T) {
	for _, f := range []Format{FormatText, FormatJSON, FormatMarkdown, FormatJUnit} {
		got := checkReport(t, f)
		for _, want := range []string{"value-misread", "lost ", "1 packet"} {
			if !strings.Contains(got, want) || strings.Contains(got, "\x1b") {
				t.Errorf("%s lacks %q, or has a control character:\n%s", f, want, got)
			}
		}
	}
}

func TestJUnitTotalsAreThoseOfItsCases(t *testing.T) {
	var got struct {
		Tests    int         `xml:"tests,attr"`
		Failures int         `xml:"failures,attr"`
		Errors   int         `xml:"errors,attr"`
		Skipped  int         `xml:"skipped,attr"`
		Cases    []junitCase `xml:"testsuite>testcase"`
	}
	testkit.Check(t, xml.Unmarshal([]byte(checkReport(t, FormatJUnit)), &got))
	if got.Tests != 4 || got.Failures != 1 || got.Errors != 1 || got.Skipped != 1 || len(got.Cases) != 4 {
		t.Fatalf("got %+v", got)
	}
	if got.Cases[0].Failure != nil || got.Cases[1].Failure == nil || got.Cases[2].Error == nil || got.Cases[3].Skipped == nil {
		t.Errorf("got %+v", got.Cases)
	}
}

func TestAMatrixOfAnySizeFits80Columns(t *testing.T) {
	all, err := matrix.BuiltIn(nil)
	testkit.Check(t, err)
	widest := all[1]
	for n := 1; n <= len(widest.Groups); n++ {
		m := matrix.Matrix{Groups: widest.Groups[:n], Cells: widest.Cells[:n]}
		o, results, _ := newTestOutput(FormatText)
		testkit.Check(t, o.Matrices([]matrix.Matrix{m}))
		for line := range strings.Lines(results.String()) {
			if len(line) > 81 {
				t.Errorf("with %d formats: %s", n, line)
			}
		}
		if rows := strings.Count(results.String(), "\n A "); rows != 2 {
			t.Errorf("with %d formats, the first is named %d times, not once in the list and once in the grid", n, rows)
		}
	}
}

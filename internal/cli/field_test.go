package cli_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sabpcompat/sabpcompat/internal/cli"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// decoded is what decode made of one file.
type decoded struct {
	pdus   []testkit.Bytes
	first  decodedRecord
	errors int
	said   bool // anything at all, beside the PDUs
	status int
}

type decodedRecord struct {
	Hex                         testkit.Bytes
	PDU                         json.RawMessage
	Error, Text, Language, Time string
	Warnings                    []string
}

func decodeFile(t *testing.T, path string, flags []string) decoded {
	t.Helper()
	var out, notes bytes.Buffer
	got := decoded{status: cli.Run(append([]string{"decode", "--format", "json", path}, flags...), nil, &out, &notes)}
	got.said = notes.Len() > 0
	for records := json.NewDecoder(&out); records.More(); {
		var r decodedRecord
		testkit.Check(t, records.Decode(&r))
		got.said = got.said || r.Error != "" || len(r.Warnings) > 0
		if r.PDU == nil {
			got.errors++
		} else if got.pdus = append(got.pdus, r.Hex); len(got.pdus) == 1 {
			got.first = r
		}
	}
	return got
}

func TestWhatEngineersBring(t *testing.T) {
	for _, c := range testkit.Vectors(t, "field/index.jsonl") {
		got := decodeFile(t, testkit.Path(t, "field/"+c.File), c.Flags)
		if c.OrReported && got.status == 1 && got.errors == 1 && len(got.pdus) == 0 {
			continue // a clear refusal will do for these
		}
		mostErrors := len(c.Exit) - 1
		if c.Errors != nil {
			mostErrors = *c.Errors
		}
		if diff := cmp.Diff(c.PDUs, append([]testkit.Bytes{}, got.pdus...)); diff != "" {
			t.Errorf("%s:\n%s", c.File, diff)
		}
		if !slices.Contains(c.Exit, got.status) || got.errors > mostErrors || c.Warns && !got.said || c.Quiet && got.said {
			t.Errorf("%s: exit status %d, %d errors, said anything: %v", c.File, got.status, got.errors, got.said)
		}
		if c.Text != "" && (got.first.Text != c.Text || got.first.Language != c.Language) || !strings.HasPrefix(got.first.Time, c.Time) {
			t.Errorf("%s: got %q in %q at %s", c.File, got.first.Text, got.first.Language, got.first.Time)
		}
	}
}

func TestAPacketThatIsNotOpenedShowsInEveryFormat(t *testing.T) {
	for _, format := range []string{"text", "json", "markdown", "junit"} {
		var out, notes bytes.Buffer
		args := []string{"check", "--cbc", "18.0.0", "--mme", "18.0.0", "--format", format, testkit.Path(t, "field/esp.pcap")}
		cli.Run(args, nil, &out, &notes)
		if !strings.Contains(out.String(), " opened") || strings.Count(notes.String(), "1 encrypted with IPsec ESP") != 1 {
			t.Errorf("%s:\n%s%s", format, &out, &notes)
		}
	}
}

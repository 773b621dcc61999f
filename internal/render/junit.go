package render

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/accept"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// junit writes a test case for each PDU. The totals come first in the file, so the
// cases wait in a scratch file rather than in memory.
type junit struct {
	scratch          io.ReadWriteSeeker
	cases            *bufio.Writer
	encoder          *xml.Encoder
	tests            int
	failures, errors int
	skipped          int
	suite            string
}

// newJUnit returns a report that keeps its cases in scratch.
func newJUnit(scratch io.ReadWriteSeeker) *junit {
	j := &junit{scratch: scratch, cases: bufio.NewWriter(scratch), suite: "sabpcompat check"}
	// Hiding the Writer's type keeps the encoder from flushing it after each case.
	j.encoder = xml.NewEncoder(struct{ io.Writer }{j.cases})
	j.encoder.Indent("    ", "  ")
	return j
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr"`
	Text    string `xml:",chardata"`
}

type junitSkip struct {
	Message string `xml:"message,attr"`
}

type junitCase struct {
	XMLName xml.Name      `xml:"testcase"`
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitSkip    `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

// add adds the case of one PDU.
func (j *junit) add(c *traffic.Checked, accepted accept.List) error {
	test := junitCase{
		Name:  Escape(strings.TrimSpace(c.Input.Place() + " " + checkedMessage(c))),
		Class: Escape(cmp.Or(route(c.Pair), "input")),
	}
	var details strings.Builder
	Text{Writer: &details}.checked(c, accepted)
	j.tests++
	switch {
	case c.Err != nil:
		j.errors++
		test.Error = &junitProblem{Escape(checkError(c.Err)), "error", details.String()}
	case c.Failed && c.Open && c.Verdict == compat.OK:
		j.failures++
		test.Failure = &junitProblem{"it touches a rename that is not confirmed", "open", details.String()}
	case c.Failed:
		j.failures++
		test.Failure = &junitProblem{Escape(decidingFinding(c)), c.Verdict.String(), details.String()}
	case len(c.Findings) > 0:
		test.Output = details.String()
	}
	return j.encoder.Encode(test)
}

// decidingFinding words the first finding that leads to the verdict.
func decidingFinding(c *traffic.Checked) string {
	for _, f := range c.Findings {
		if f.Effect.Verdict() == c.Verdict {
			return f.Path + ": " + f.Message
		}
	}
	return ""
}

// finish writes the report. Whatever was passed over is a skipped case.
func (j *junit) finish(w io.Writer, passedOver []input.Note) error {
	for _, note := range passedOver {
		skipped := &junitSkip{Escape(note.Text)}
		test := junitCase{Name: Escape("passed over: " + note.PassedOver), Class: "input", Skipped: skipped}
		if err := j.encoder.Encode(test); err != nil {
			return err
		}
	}
	if err := j.cases.Flush(); err != nil {
		return err
	}
	if _, err := j.scratch.Seek(0, io.SeekStart); err != nil {
		return err
	}
	totals := fmt.Sprintf(`tests="%d" failures="%d" errors="%d"`, j.tests+len(passedOver), j.failures, j.errors)
	if skipped := j.skipped + len(passedOver); skipped > 0 {
		totals += fmt.Sprintf(` skipped="%d"`, skipped)
	}
	fmt.Fprintf(w, "%s<testsuites %s>\n  <testsuite name=%[3]q %[2]s>\n", xml.Header, totals, j.suite)
	_, err := io.Copy(w, j.scratch)
	fmt.Fprintln(w, "\n  </testsuite>\n</testsuites>")
	return err
}

package render

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

// JUnit writes a test case for each PDU. The totals come first in the file, so the
// cases wait in a scratch file rather than in memory.
type JUnit struct {
	scratch          io.ReadWriteSeeker
	cases            *bufio.Writer
	encoder          *xml.Encoder
	tests            int
	failures, errors int
}

// NewJUnit returns a report that keeps its cases in scratch.
func NewJUnit(scratch io.ReadWriteSeeker) *JUnit {
	j := &JUnit{scratch: scratch, cases: bufio.NewWriter(scratch)}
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

type junitCase struct {
	XMLName xml.Name      `xml:"testcase"`
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
}

// Add adds a PDU.
func (j *JUnit) Add(p CheckedPDU) error {
	c := junitCase{Name: Escape(strings.TrimSpace(p.Place + " " + p.Message)), Class: Escape(cmp.Or(p.Route, "input"))}
	var details strings.Builder
	Text{Writer: &details}.CheckedPDU(p)
	switch j.tests++; {
	case p.Error != "":
		j.errors++
		c.Error = &junitProblem{Escape(p.Error), "error", details.String()}
	case p.Failed:
		j.failures++
		c.Failure = &junitProblem{Type: p.Verdict.String(), Text: details.String()}
		for _, f := range p.Findings {
			if f.Effect.Verdict() == p.Verdict && c.Failure.Message == "" {
				c.Failure.Message = Escape(f.Path + ": " + f.Message)
			}
		}
	case len(p.Findings) > 0:
		c.Output = details.String()
	}
	return j.encoder.Encode(c)
}

// Finish writes the report.
func (j *JUnit) Finish(w io.Writer) error {
	if err := j.cases.Flush(); err != nil {
		return err
	}
	if _, err := j.scratch.Seek(0, io.SeekStart); err != nil {
		return err
	}
	totals := fmt.Sprintf(`tests="%d" failures="%d" errors="%d"`, j.tests, j.failures, j.errors)
	fmt.Fprintf(w, "%s<testsuites %s>\n  <testsuite name=\"sabpcompat check\" %[2]s>\n", xml.Header, totals)
	_, err := io.Copy(w, j.scratch)
	fmt.Fprintln(w, "\n  </testsuite>\n</testsuites>")
	return err
}

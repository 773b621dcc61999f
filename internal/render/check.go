package render

import (
	"encoding/hex"
	"errors"
	"io"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// CheckReport shows the verdicts of one run: PDU by PDU, or with equal findings grouped.
type CheckReport struct {
	*Output
	checker *traffic.Checker
	groups  *traffic.Groups // nil if each PDU is listed
	junit   *junit
}

// NewCheckReport starts a report. With verbose set, text lists each PDU. JUnit keeps
// its cases in scratch until the end; no other format uses it.
func (o *Output) NewCheckReport(c *traffic.Checker, verbose bool, scratch io.ReadWriteSeeker) *CheckReport {
	r := &CheckReport{Output: o, checker: c}
	switch {
	case o.Format == FormatJUnit:
		r.junit = newJUnit(scratch)
	case o.Format == FormatMarkdown, o.Format == FormatText && !verbose:
		r.groups = traffic.NewGroups(c)
	}
	return r
}

// Grouped reports whether equal findings are shown once, so that brief verdicts will do.
func (r *CheckReport) Grouped() bool { return r.groups != nil }

// Add has one PDU checked, and reports it.
func (r *CheckReport) Add(p traffic.PDU) error {
	if r.groups != nil {
		r.groups.Add(p)
		return nil
	}
	result := r.checker.Check(p, false)
	switch r.Format {
	case FormatJSON:
		return r.Records.Write(r.record(result))
	case FormatJUnit:
		return r.junit.add(result, r.checker.Accepted)
	default:
		r.Results.checked(result, r.checker.Accepted)
		return nil
	}
}

// Finish writes what had to wait for the last PDU.
func (r *CheckReport) Finish() error {
	var groups []*traffic.Group
	if r.groups != nil {
		groups = r.groups.WorstFirst()
	}
	switch r.Format {
	case FormatJUnit:
		return r.junit.finish(r.Results, r.passedOver)
	case FormatMarkdown:
		r.checkMarkdown(groups, r.checker)
	case FormatText:
		r.Results.checkGroups(groups, r.checker, r.passedOverBriefly())
	default:
	}
	return nil
}

type checkRecord struct {
	recordHead
	From          string          `json:"from,omitempty"`
	To            string          `json:"to,omitempty"`
	Message       string          `json:"message,omitempty"`
	Verdict       *compat.Verdict `json:"verdict,omitempty"`
	Open          bool            `json:"open,omitempty"`
	Agrees        *bool           `json:"agrees,omitempty"`
	Contradiction *compat.Finding `json:"contradiction,omitempty"`
	Findings      []findingRecord `json:"findings"`
	Reply         *replyRecord    `json:"reply,omitempty"`
	Transcode     *compat.Outcome `json:"transcode,omitempty"`
	Repairable    *bool           `json:"repairable,omitempty"`
}

type replyRecord struct {
	Message string `json:"message"`
	Hex     string `json:"hex"`
}

func (r *CheckReport) record(c *traffic.Checked) checkRecord {
	findings := c.Findings
	if ambiguous, ok := errors.AsType[*compat.AmbiguousError](c.Err); ok {
		findings = append(findings, ambiguous.Finding)
	}
	record := checkRecord{
		recordHead: headOf(c.Input, nil),
		Message:    checkedMessage(c),
		Open:       c.Open,
		Findings:   findingRecords(findings, r.checker.Accepted),
	}
	if c.Pair != nil {
		record.From, record.To = c.Pair.From().String(), c.Pair.To().String()
	}
	if c.Err != nil {
		record.Error = checkError(c.Err)
	}
	// A PDU that its sender's version cannot read still has a verdict if the receiver cannot either.
	if c.Err == nil || c.Verdict == compat.Rejected {
		record.Verdict = &c.Verdict
	}
	if c.Contradiction != nil {
		record.Agrees = new(false)
		record.Contradiction = &c.Contradiction.Finding
		record.Findings = record.Findings[:len(c.Findings)-1] // it is no finding about this PDU
	}
	if c.Reply != nil {
		record.Reply = &replyRecord{c.Reply.Message, hex.EncodeToString(c.Reply.Data)}
	}
	if c.Err == nil && c.Verdict != compat.OK {
		record.Transcode = &c.Transcoding
		record.Repairable = &c.Repairable
	}
	return record
}

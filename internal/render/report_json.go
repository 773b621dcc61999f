package render

import (
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

type exchangeRecord struct {
	Kind        string          `json:"kind"`
	Request     int             `json:"request"`
	Answer      int             `json:"answer,omitempty"`
	Indications []int           `json:"indications,omitempty"`
	Frame       int             `json:"frame,omitempty"`
	Time        time.Time       `json:"time,omitzero"`
	Src         string          `json:"src,omitempty"`
	Dst         string          `json:"dst,omitempty"`
	Message     string          `json:"message"`
	MessageID   *int32          `json:"message_id,omitempty"`
	Serial      *int32          `json:"serial_number,omitempty"`
	Result      traffic.Result  `json:"result"`
	CutOff      bool            `json:"cut_off,omitempty"`
	Guessed     bool            `json:"guessed,omitempty"`
	Latency     *float64        `json:"latency_ms,omitempty"`
	FailedAreas int             `json:"failed_areas"`
	Causes      []string        `json:"causes,omitempty"`
	Verdict     *compat.Verdict `json:"verdict,omitempty"`
	Agrees      *bool           `json:"agrees,omitempty"`
	ExplainedBy []string        `json:"explained_by,omitempty"`
}

func unlessAbsent(n *int32) *int32 {
	if *n == traffic.Absent {
		return nil
	}
	return n
}

// Exchange writes the JSON record of a request.
func (o *Output) Exchange(e *report.Exchange) error {
	record := exchangeRecord{
		Kind: "exchange", Request: e.Request.Index, Indications: e.Indications, Frame: e.Request.Frame, Time: e.Request.Time.UTC(),
		Message: e.Request.Message, MessageID: unlessAbsent(&e.MessageID), Serial: unlessAbsent(&e.Serial),
		Result: e.Result, CutOff: e.CutOff, Guessed: e.Guessed, FailedAreas: e.FailedAreas, Causes: e.Causes,
		Verdict: e.Verdict, ExplainedBy: phrase.Names(e.ExplainedBy),
	}
	if year := record.Time.Year(); year < 0 || year > 9999 {
		record.Time = time.Time{} // JSON cannot say what a damaged capture can
	}
	if e.Src.IsValid() {
		record.Src = e.Src.String()
		record.Dst = e.Dst.String()
	}
	if e.Answer != nil {
		record.Answer = e.Answer.Index
	}
	if latency, ok := e.Latency(); ok {
		record.Latency = new(milliseconds(latency))
	}
	if e.Verdict != nil {
		record.Agrees = new(!e.Disagrees)
	}
	return o.Records.Write(record)
}

type nodeRecord struct {
	Kind       string   `json:"kind"`
	Address    string   `json:"address"`
	Role       string   `json:"role"`
	Protocol   string   `json:"protocol"`
	Likely     []string `json:"likely"`
	Conclusion string   `json:"conclusion"`
}

type warningRecord struct {
	Kind      string        `json:"kind"`
	Request   int           `json:"request"`
	Node      string        `json:"node"`
	MessageID uint16        `json:"message_id"`
	Serial    uint16        `json:"serial_number"`
	Text      string        `json:"text"`
	TextRead  *string       `json:"text_read,omitempty"`
	Areas     []shareRecord `json:"areas"`
}

type shareRecord struct {
	Fate  report.Fate `json:"fate"`
	Cause string      `json:"cause,omitempty"`
	PDU   int         `json:"pdu"`
	Areas []string    `json:"areas"`
}

type problemRecord struct {
	Kind    string         `json:"kind"`
	PDUs    int            `json:"pdus"`
	Places  []string       `json:"places"`
	Error   string         `json:"error,omitempty"`
	Finding *findingRecord `json:"finding,omitempty"`
}

type summaryRecord struct {
	Kind string `json:"kind"`
	report.Counts
	Advice []string `json:"advice"`
}

// reportRecords writes all that follows the exchanges. An error in writing stays in the output's buffer.
func (o *Output) reportRecords(r *report.Report) error {
	for _, p := range r.Parties.All() {
		likely := phrase.Names(p.Detection().Likely)
		_ = o.Records.Write(nodeRecord{"node", p.Node.String(), partyRole(p), p.Protocol.String(), likely, PartyVersion(p)})
	}
	for _, w := range r.Warnings {
		record := warningRecord{"warning", w.Request.Index, w.Hop.To.Node.String(), uint16(w.ID), uint16(w.Serial), w.Text.Text, nil, nil}
		if w.Read != nil {
			record.TextRead = &w.Read.Text
		}
		for _, s := range w.Shares(r.Last) {
			record.Areas = append(record.Areas, shareRecord{s.Fate, s.Cause, s.Index, areaNames(s.Areas)})
		}
		_ = o.Records.Write(record)
	}
	for _, g := range r.Checks.WorstFirst() {
		record := problemRecord{Kind: "problem", PDUs: g.PDUs, Places: g.Places}
		if g.First.Err != nil {
			record.Error = g.First.Err.Error()
		} else {
			record.Finding = &findingRecords([]compat.Finding{g.Finding}, nil)[0]
		}
		_ = o.Records.Write(record)
	}
	summary := summaryRecord{Kind: "summary", Counts: r.Counts}
	for _, step := range advice(r) {
		summary.Advice = append(summary.Advice, step.Title)
	}
	return o.Records.Write(summary)
}

package render

import (
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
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
	ByProxy     bool            `json:"refused_by_proxy,omitempty"`
	LikelyCause compat.Rule     `json:"likely_cause,omitempty"`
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
		Result: e.Result, CutOff: e.CutOff, ByProxy: e.ByProxy, Guessed: e.Guessed,
		FailedAreas: e.FailedAreas, Causes: e.Causes,
		Verdict: e.Verdict, ExplainedBy: phrase.Names(e.ExplainedBy),
	}
	if e.DroppedForPPID {
		record.LikelyCause = compat.RulePPID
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
	Kind        string           `json:"kind"`
	Request     int              `json:"request"`
	Node        string           `json:"node"`
	MessageID   uint16           `json:"message_id"`
	Serial      uint16           `json:"serial_number"`
	Text        string           `json:"text"`
	TextOmitted bool             `json:"text_omitted,omitempty"`
	TextRead    *string          `json:"text_read,omitempty"`
	OtherTexts  []string         `json:"other_texts,omitempty"`
	OnAir       string           `json:"on_air"`
	WentOut     warning.Extent   `json:"went_out"`
	Problems    []warningProblem `json:"problems,omitempty"`
	Areas       []shareRecord    `json:"areas"`

	Stations map[warning.Outcome]int `json:"base_stations,omitempty"`
}

type warningProblem struct {
	Kind    warning.ProblemKind `json:"problem"`
	Sure    bool                `json:"sure"`
	PDU     int                 `json:"pdu"`
	Message string              `json:"message"`
}

type shareRecord struct {
	Fate    string   `json:"fate"`
	Cause   string   `json:"cause,omitempty"`
	InDoubt bool     `json:"in_doubt,omitempty"`
	PDU     int      `json:"pdu"`
	Areas   []string `json:"areas"`
}

// newWarningRecord says what holds for the warning as a whole. text is that of one of its requests.
func newWarningRecord(w *report.Warning, text *report.Text) warningRecord {
	record := warningRecord{
		Kind: "warning", MessageID: uint16(w.ID), Serial: uint16(w.Serial), Text: text.Text, TextOmitted: text.Omitted,
		OnAir: w.OnAir.String(), WentOut: w.WentOut, Areas: []shareRecord{}, Stations: outcomeCounts(w.Trace),
	}
	for _, said := range w.Texts {
		if said.Text.Text != text.Text {
			record.OtherTexts = append(record.OtherTexts, said.Text.Text)
		}
	}
	record.Problems = problemRecords(w.Problems)
	return record
}

func problemRecords(problems []warning.Problem) (records []warningProblem) {
	for _, p := range problems {
		records = append(records, warningProblem{p.Kind, p.Sure, p.PDU, problemWords(p.Kind, p.Sure)})
	}
	return records
}

// warningRecords writes one for each RNC or MME that it was sent to, and then those of its base stations.
func (o *Output) warningRecords(w *report.Warning, end time.Time) {
	for _, d := range w.Deliveries {
		record := newWarningRecord(w, d.Text)
		record.Request = d.Request.Index
		record.Node = d.To.Node.String()
		if d.Read != nil {
			record.TextRead = &d.Read.Text
		}
		for _, s := range d.Shares(end) {
			record.Areas = append(record.Areas, shareRecord{s.Fate.String(), s.Cause, s.InDoubt, s.PDU, areaNames(s.Areas)})
		}
		_ = o.Records.Write(record)
	}
	if len(w.Deliveries) == 0 {
		text := new(report.Text)
		if len(w.Texts) > 0 {
			text = w.Texts[0].Text
		}
		record := newWarningRecord(w, text)
		record.Request = w.First().PDU
		record.Node = addressOr(w.Trace.Cores[0].Address, "input")
		_ = o.Records.Write(record)
	}
	o.stationRecords(w.Trace)
}

type problemRecord struct {
	Kind    string         `json:"kind"`
	PDUs    int            `json:"pdus"`
	Places  []string       `json:"places"`
	Error   string         `json:"error,omitempty"`
	Finding *findingRecord `json:"finding,omitempty"`
}

type summaryRecord struct {
	Kind       string            `json:"kind"`
	Conclusion report.Conclusion `json:"conclusion"`
	report.Counts
	Problems []report.Tally     `json:"problems,omitempty"`
	Shifts   map[string]float64 `json:"clock_shifts_ms,omitempty"`
	Advice   []string           `json:"advice"`
}

// reportRecords writes all that follows the exchanges. An error in writing stays in the output's buffer.
func (o *Output) reportRecords(r *report.Report) error {
	for _, p := range r.Parties.All() {
		likely := phrase.Names(p.Detection().Likely)
		_ = o.Records.Write(nodeRecord{"node", p.Node.String(), partyRole(p), p.Protocol.String(), likely, PartyVersion(p)})
	}
	for _, w := range r.Warnings {
		o.warningRecords(w, r.Last)
	}
	o.gapRecords(r.Gaps)
	for _, g := range r.Checks.WorstFirst() {
		record := problemRecord{Kind: "problem", PDUs: g.PDUs, Places: g.Places}
		if g.First.Err != nil {
			record.Error = g.First.Err.Error()
		} else {
			record.Finding = &findingRecords([]compat.Finding{g.Finding}, nil)[0]
		}
		_ = o.Records.Write(record)
	}
	summary := summaryRecord{Kind: "summary", Conclusion: r.Conclusion(o.HasPassedOver()), Counts: r.Counts, Problems: r.Tallies}
	summary.Shifts = map[string]float64{}
	for _, shift := range r.Shifts {
		summary.Shifts[shift.Source] = milliseconds(shift.By)
	}
	for _, step := range o.advice(r) {
		summary.Advice = append(summary.Advice, step.Title)
	}
	return o.Records.Write(summary)
}

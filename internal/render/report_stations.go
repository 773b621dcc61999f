package render

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/mast"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file words what the base stations have done with a warning, and what an MME has passed on to them.

const stationsShown = 5

var outcomeWords = map[warning.Outcome]string{
	warning.HasFailed:    "failed",
	warning.WasSilent:    "silent",
	warning.WasNotAsked:  "not asked",
	warning.HasPartly:    "partly confirmed",
	warning.HasConfirmed: "confirmed",
	warning.IsOutside:    "outside its areas",
}

func addressOr(a netip.Addr, otherwise string) string {
	if !a.IsValid() {
		return otherwise
	}
	return a.String()
}

func coreName(c mast.Core) string { return strings.TrimSpace(c.Role + " " + addressOr(c.Address, "")) }

// outcomeGroup is the base stations of a warning that have one outcome.
type outcomeGroup struct {
	outcome  warning.Outcome
	stations []mast.Result
	cells    int
	slowest  time.Duration
}

func groupsOf(t *mast.Trace) (groups []outcomeGroup) {
	for _, outcome := range warning.Outcomes {
		g := outcomeGroup{outcome: outcome}
		for _, r := range t.Stations {
			if r.Outcome != outcome {
				continue
			}
			g.stations = append(g.stations, r)
			g.cells += len(r.Cells)
			if took, ok := r.Took(); ok {
				g.slowest = max(g.slowest, took)
			}
		}
		if len(g.stations) > 0 {
			groups = append(groups, g)
		}
	}
	return groups
}

// traceFacts says how far a warning has got. t may be nil.
func traceFacts(t *mast.Trace) []string {
	if t == nil {
		return nil
	}
	var facts []string
	if t.First != nil {
		facts = append(facts, passingWords(t))
	}
	for _, g := range groupsOf(t) {
		words := outcomeWords[g.outcome]
		if g.cells > 0 {
			words += " in " + phrase.Count(g.cells, "cell")
		}
		var names []string
		for _, r := range g.stations[:min(len(g.stations), stationsShown)] {
			names = append(names, stationWords(r))
		}
		facts = append(facts, words+": "+listed(names, len(g.stations), stationsShown))
	}
	return append(facts, fateFacts(t)...)
}

func passingWords(t *mast.Trace) string {
	asked := 0
	for _, r := range t.Stations {
		asked += min(r.Requests, 1)
	}
	var cores []string
	for _, c := range t.Cores {
		cores = append(cores, coreName(c))
	}
	words := fmt.Sprintf("%s asked %s, the first in PDU %d",
		listed(cores, len(cores), stationsShown), phrase.Count(asked, "base station"), t.First.Asked.PDU)
	start, since := t.First.Asked.Time, "that"
	if t.Order != nil && !t.Order.At.Time.After(start) {
		start, since = t.Order.At.Time, "the CBC's request"
	}
	if !t.Last.Time.IsZero() {
		words += fmt.Sprintf("; the last answered %g ms after %s", milliseconds(t.Last.Time.Sub(start)), since)
	}
	return words
}

// stationWords names a base station, and its first cells.
func stationWords(r mast.Result) string {
	const cellsShown = 3
	if len(r.Cells) == 0 {
		return r.Station.String()
	}
	return fmt.Sprintf("%s (%s)", r.Station, listed(areaNames(r.Cells[:min(len(r.Cells), cellsShown)]), len(r.Cells), cellsShown))
}

// fateFacts says how it has ended in the base stations that had it.
func fateFacts(t *mast.Trace) []string {
	counts := map[warning.Fate]int{}
	for _, r := range t.Stations {
		counts[r.Fate]++
	}
	var parts []string
	for fate := warning.Running; fate <= warning.EndedByReset; fate++ {
		if counts[fate] > 0 {
			parts = append(parts, fmt.Sprint(fate, " in ", phrase.Count(counts[fate], "base station")))
		}
	}
	if len(parts) == 0 {
		return nil
	}
	return []string{strings.Join(parts, ", ")}
}

// stationsWith names the base stations that have a problem, to go on a sentence. t may be nil.
func stationsWith(t *mast.Trace, p warning.Problem) string {
	if t == nil {
		return ""
	}
	var names []string
	n := 0
	for _, r := range t.Stations {
		if !slices.ContainsFunc(r.Problems, func(own warning.Problem) bool { return own.Kind == p.Kind && own.Sure == p.Sure }) {
			continue
		}
		if n++; n <= stationsShown {
			names = append(names, r.Station.String())
		}
	}
	if n == 0 {
		return ""
	}
	return ": " + listed(names, n, stationsShown)
}

// firstStationsWith is stationsWith for the first warning that has a problem.
func firstStationsWith(r *report.Report, t report.Tally) string {
	for _, w := range r.Warnings {
		if words := stationsWith(w.Trace, warning.Problem{Kind: t.Kind, Sure: t.Sure}); words != "" {
			return words
		}
	}
	return ""
}

// fieldsOf names the fields behind a tally of changes, to go on a sentence.
func fieldsOf(gaps []*mast.Gap, t report.Tally) string {
	var fields []string
	for _, g := range gaps {
		if words := g.Field + " " + gapVerb(g); g.Kind == t.Kind && g.Sure == t.Sure && g.Field != "" && !slices.Contains(fields, words) {
			fields = append(fields, words)
		}
	}
	if len(fields) == 0 {
		return ""
	}
	return ": " + strings.Join(fields, ", ")
}

func gapsSection(gaps []*mast.Gap) section {
	s := section{Heading: "What the MME passed on"}
	for _, isSure := range []bool{true, false} {
		for _, g := range gaps {
			if g.Sure == isSure && len(s.Items) < mostListed {
				s.Items = append(s.Items, gapItem(g))
			}
		}
	}
	if more := len(gaps) - len(s.Items); more > 0 {
		s.Lines = []string{fmt.Sprint(more, " more, which --format json lists")}
	}
	return s
}

func gapItem(g *mast.Gap) item {
	const longest = 600
	request := "the request"
	if g.IsStop {
		request = "the stop"
	}
	request += fmt.Sprintf(" of %s, serial number %#04x", g.ID, uint16(g.Serial))
	mme := coreName(mast.Core{Role: "MME", Address: g.MME})
	i := item{Mark: "open", Effect: compat.EffectWarning}
	if g.Sure {
		i = item{Mark: gapVerb(g), Effect: compat.EffectRejected}
	}
	switch g.Kind {
	case mast.NotPassedOn:
		i.Title = fmt.Sprintf("%s accepted %s (PDU %d), and no base station is seen to get it", mme, request, g.From.PDU)
	case mast.Unasked:
		i.Title = fmt.Sprintf("%s sent %s (PDU %d), and no CBC is seen to ask for it within a minute of that", mme, request, g.To.PDU)
	default:
		i.Title = fmt.Sprintf("%s %s the %s in %s", mme, gapVerb(g), g.Field, request)
		i.Facts = []string{
			fmt.Sprintf("it got, in PDU %d: %s", g.From.PDU, shortened(g.Got, longest)),
			fmt.Sprintf("it sent, in PDU %d: %s", g.To.PDU, shortened(g.Sent, longest)),
			"that is so in " + phrase.Count(g.Requests, "request") + " to base stations",
		}
	}
	return i
}

func gapVerb(g *mast.Gap) string {
	if g.IsLoss() {
		return "lost"
	}
	return "changed"
}

// outcomeCounts returns nil for a nil trace.
func outcomeCounts(t *mast.Trace) map[warning.Outcome]int {
	if t == nil {
		return nil
	}
	counts := map[warning.Outcome]int{}
	for _, r := range t.Stations {
		counts[r.Outcome]++
	}
	return counts
}

type stationRecord struct {
	Kind      string           `json:"kind"`
	MessageID uint16           `json:"message_id"`
	Serial    uint16           `json:"serial_number"`
	ID        string           `json:"id,omitempty"`
	Name      string           `json:"name,omitempty"`
	Addresses []string         `json:"addresses,omitempty"`
	Outcome   warning.Outcome  `json:"outcome"`
	Request   int              `json:"request,omitempty"`
	Answer    int              `json:"answer,omitempty"`
	Latency   *float64         `json:"latency_ms,omitempty"`
	Cells     []string         `json:"cells"`
	OnAir     string           `json:"on_air"`
	Fate      string           `json:"fate,omitempty"`
	Problems  []warningProblem `json:"problems,omitempty"`
}

func (o *Output) stationRecords(t *mast.Trace) {
	if t == nil {
		return
	}
	for _, r := range t.Stations {
		record := stationRecord{
			Kind: "station", MessageID: uint16(t.ID), Serial: uint16(t.Serial), Name: r.Station.Label, Addresses: r.Station.Addresses(),
			Outcome: r.Outcome, Answer: r.Answered.PDU, Cells: areaNames(r.Cells), OnAir: r.Shown.OnAir.String(), Fate: r.Fate.String(),
			Problems: problemRecords(r.Problems),
		}
		if r.Station.HasID() {
			record.ID = r.Station.ID.String()
		}
		if r.Requests > 0 {
			record.Request = r.Asked.PDU
		}
		if took, ok := r.Took(); ok {
			record.Latency = new(milliseconds(took))
		}
		_ = o.Records.Write(record)
	}
}

type gapRecord struct {
	Kind      string              `json:"kind"`
	Problem   warning.ProblemKind `json:"problem"`
	Sure      bool                `json:"sure"`
	MessageID uint16              `json:"message_id"`
	Serial    uint16              `json:"serial_number"`
	IsStop    bool                `json:"stop,omitempty"`
	MME       string              `json:"mme,omitempty"`
	Field     string              `json:"field,omitempty"`
	Got       string              `json:"got,omitempty"`
	Sent      string              `json:"sent,omitempty"`
	GotIn     int                 `json:"got_in,omitempty"`
	SentIn    int                 `json:"sent_in,omitempty"`
	Requests  int                 `json:"requests"`
}

func (o *Output) gapRecords(gaps []*mast.Gap) {
	for _, g := range gaps {
		_ = o.Records.Write(gapRecord{
			Kind: "gap", Problem: g.Kind, Sure: g.Sure, MessageID: uint16(g.ID), Serial: uint16(g.Serial), IsStop: g.IsStop,
			MME: addressOr(g.MME, ""), Field: g.Field, Got: g.Got, Sent: g.Sent, GotIn: g.From.PDU, SentIn: g.To.PDU, Requests: g.Requests,
		})
	}
}

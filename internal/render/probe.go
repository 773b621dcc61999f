package render

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/probe"
)

// This file words what a probe has found.

var resultEffects = map[probe.Result]compat.Effect{probe.Fail: compat.EffectRejected, probe.Open: compat.EffectWarning}

func specificationOf(p schema.Protocol) string {
	if p == schema.SABP {
		return "clause 10 of TS 25.419"
	}
	return "clause 4.5 of TS 29.168"
}

func resultCounts(cases []*probe.Case) string {
	return fmt.Sprintf("%s: %d pass, %d fail, %d open", phrase.Count(len(cases), "case"),
		probe.Count(cases, probe.Pass), probe.Count(cases, probe.Fail), probe.Count(cases, probe.Open))
}

func wasTried(c *probe.Case) bool { return !strings.HasPrefix(c.Why, "not tried") }

// Probed shows the outcome of a probe of an RNC or MME.
func (o *Output) Probed(p *probe.Outcome) error {
	switch o.Format {
	case FormatJSON:
		return o.probeRecords(p)
	case FormatJUnit:
		return o.probeJUnit(p.Version, append(slices.Clone(p.Cases), versionCase(p)), p.NotTried)
	default:
	}
	node := p.Version.Protocol().Profile().Nodes[1]
	d := &document{Title: fmt.Sprintf("Probe of the %s at %s, as %s", node, p.Node, phrase.Version(p.Version))}
	d.add(probeConclusion(p), section{Heading: "Cases that do not pass", Items: unpassedItems(p.Cases)}, versionSection(p))
	behaviour := section{Heading: "How it departs from check"}
	for _, s := range slices.Sorted(maps.Keys(p.Behaviour.Departures)) {
		behaviour.Lines = append(behaviour.Lines, fmt.Sprintf("%s: it %s.", s, p.Behaviour.Departures[s]))
	}
	d.add(behaviour, section{Heading: "Not tried", Lines: p.NotTried})
	o.addCases(d, append(slices.Clone(p.Cases), p.Asked...))
	return o.document(d)
}

func probeConclusion(p *probe.Outcome) section {
	result := p.Conclusion()
	s := section{Heading: "Conclusion: " + string(result)}
	say := func(r probe.Result, mark, title string) {
		s.Items = append(s.Items, item{Mark: mark, Effect: resultEffects[r], Title: title})
	}
	say(result, string(result), resultCounts(p.Cases)+", by "+specificationOf(p.Version.Protocol())+".")
	if p.Cut != nil {
		say(probe.Fail, "cut short", "The run ended early: "+p.Cut.Error()+".")
	}
	if len(p.Unstopped) > 0 {
		say(probe.Open, "not stopped", UnstoppedWords(p))
	}
	if p.FailsAll() {
		say(probe.Open, "no success", "The node fails sound requests too, so no case shows that it carries one out. Does it serve the area?")
	}
	version := versionCase(p)
	say(version.Result, "version", version.Why)
	s.Lines = []string{fmt.Sprintf("%s were sent in %.1f s from %s UTC, at most %d a second, for area %s and identifier %d.",
		phrase.Count(p.PDUs, "PDU"), p.Took.Seconds(), p.Began.UTC().Format(dateLayout), p.Rate, p.Area, p.ID)}
	return s
}

// UnstoppedWords tells of the test warnings whose stop is not confirmed.
func UnstoppedWords(p *probe.Outcome) string {
	why := "their stops were not confirmed"
	if !p.CanStop() {
		why = "this version cannot stop a warning"
	}
	var serials []string
	for _, serial := range p.Unstopped {
		serials = append(serials, fmt.Sprintf("0x%04x", uint16(serial)))
	}
	return fmt.Sprintf("%s of identifier %d may go out, since %s. The serial numbers are %s.",
		phrase.Count(len(serials), "test warning"), p.ID, why, listed(serials, len(serials), 8))
}

// versionCase has the finding about the version in the form of a case.
func versionCase(p *probe.Outcome) *probe.Case {
	c := &probe.Case{Name: "version", Result: probe.Pass, Why: "It answers like " + phrase.Versions(p.Finding.Likely) + "."}
	switch {
	case len(p.Finding.Likely) == 0:
		c.Result = probe.Open
		c.Why = "No built-in version fits all its answers."
	case p.IsOtherVersion():
		c.Result = probe.Open
		c.Why += " That is not the version that was named, for which the cases were made."
	case len(p.Finding.Evidence) == 0:
		c.Result = probe.Open
		c.Why = "Its answers rule out no version."
	}
	return c
}

func versionSection(p *probe.Outcome) section {
	s := section{Heading: "Version"}
	for _, clue := range p.Finding.Evidence {
		i := item{Mark: "rules out", Title: phrase.Versions(clue.Against), Facts: []string{clue.Words}}
		if clue.Hint {
			i.Mark = "a hint against"
		}
		s.Items = append(s.Items, i)
	}
	if len(p.Finding.Possible) > len(p.Finding.Likely) {
		s.Lines = append(s.Lines, "Without the hints, it may be "+phrase.Versions(p.Finding.Possible)+".")
	}
	for _, words := range p.Finding.Apart {
		s.Lines = append(s.Lines, "What tells "+words)
	}
	if len(p.Finding.Apart) > 0 && !p.WithWarnings {
		s.Lines = append(s.Lines, "In a lab, --with-warnings asks more.")
	}
	return s
}

func unpassedItems(cases []*probe.Case) (items []item) {
	untried := map[string]int{}
	for _, result := range []probe.Result{probe.Fail, probe.Open} {
		for _, c := range cases {
			if c.Result == result && !wasTried(c) {
				untried[c.Why]++
			} else if c.Result == result {
				items = append(items, item{Mark: string(result), Effect: resultEffects[result], Title: c.Name + ": " + c.Why, Facts: caseFacts(c)})
			}
		}
	}
	for _, why := range slices.Sorted(maps.Keys(untried)) {
		items = append(items, item{Mark: "open", Effect: compat.EffectWarning, Title: phrase.Count(untried[why], "case") + " " + why})
	}
	return items
}

func caseFacts(c *probe.Case) []string {
	if c.Sent == nil {
		return nil
	}
	facts := []string{
		fmt.Sprintf("expected, by %s: %s", c.Clause, c.Expected),
		fmt.Sprintf("got, in %s: %s", tookWords(c.Took), c.Seen),
		shortened(fmt.Sprintf("sent: %x", c.Sent), 300),
	}
	return facts
}

func tookWords(d time.Duration) string { return fmt.Sprintf("%.1f ms", milliseconds(d)) }

// addCases lists every case: in HTML as a table with the octets behind it, and otherwise a line for each that passes.
func (o *Output) addCases(d *document, cases []*probe.Case) {
	if o.Format != FormatHTML {
		s := section{Heading: "Cases that pass"}
		for _, c := range cases {
			if c.Result == probe.Pass {
				s.Lines = append(s.Lines, strings.TrimSuffix(fmt.Sprintf("%s %s: %s, in %s; %s", c.Clause, c.Name, c.Seen, tookWords(c.Took), c.Why), "; "))
			}
		}
		d.add(s)
		return
	}
	all := newTable("No.", "Case", "Clause", "Expected", "Got", "Time", "Result")
	octets := section{Heading: "PDUs"}
	for i, c := range cases {
		row := []string{fmt.Sprint(i + 1), c.Name, c.Clause, c.Expected.String(), c.Seen.String(), tookWords(c.Took), string(c.Result)}
		switch {
		case c.Clause == "":
			row[2], row[3], row[6] = "-", "-", "question"
		case !wasTried(c):
			row[3], row[4], row[5] = "-", c.Why, "-"
		case c.Result == probe.Pass && c.Why != "":
			row[4] += "; " + c.Why
		}
		all.add(row...)
		if wasTried(c) {
			octets.PDUs = append(octets.PDUs, pduView{Index: i + 1, Title: fmt.Sprint(i+1, ". ", c.Name), Lines: octetLines(c)})
		}
	}
	signature := section{Heading: "Sign-off", Table: newTable("For", "Name", "Date", "Signature")}
	signature.Table.IsForm = true
	signature.Table.add("the operator", "", "", "")
	signature.Table.add("the supplier", "", "", "")
	d.add(section{Heading: "All cases", Table: all}, signature, octets)
}

func octetLines(c *probe.Case) []string {
	const perLine = 32
	var lines []string
	add := func(label string, data []byte) {
		for part := range slices.Chunk(data, perLine) {
			lines = append(lines, fmt.Sprintf("%-7s %x", label, part))
			label = ""
		}
	}
	add("sent", c.Sent)
	for _, a := range c.Seen.Answers {
		add("answer", a.Data[:min(len(a.Data), 64*perLine)])
	}
	return lines
}

// ProbedCBC shows the outcome of a probe of a CBC.
func (o *Output) ProbedCBC(p *probe.CBCOutcome) error {
	switch o.Format {
	case FormatJSON:
		return o.cbcRecords(p)
	case FormatJUnit:
		cases := slices.Clone(p.Cases)
		for _, f := range p.Faults {
			c := &probe.Case{Name: "request: " + string(f.Rule), Result: probe.Open, Why: f.Message}
			if f.Effect.Breaking() {
				c.Result = probe.Fail
			}
			cases = append(cases, c)
		}
		return o.probeJUnit(p.Version, cases, nil)
	default:
	}
	result := p.Conclusion()
	d := &document{Title: strings.Replace(fmt.Sprintf("Probe of the CBC at %s, as %s", p.CBC, phrase.Version(p.Version)), " at ,", ",", 1)}
	conclusion := section{Heading: "Conclusion: " + string(result)}
	conclusion.Items = []item{{Mark: string(result), Effect: resultEffects[result], Title: resultCounts(p.Cases) + ", by " + specificationOf(p.Version.Protocol()) + "."}}
	conclusion.Lines = []string{fmt.Sprintf("The CBC sent %s from %s UTC, with %s of fault.",
		phrase.Count(p.Requests, "request"), p.Began.UTC().Format(dateLayout), phrase.Count(len(p.Faults), "kind"))}
	faults := section{Heading: "Faults of its own requests"}
	for _, f := range p.Faults {
		where := fmt.Sprintf("in %s, first in number %d", phrase.Count(f.Requests, "request"), f.First)
		faults.Items = append(faults.Items, item{
			Mark: f.Effect.String(), Effect: f.Effect, Title: shortened(f.Message, 400), Facts: []string{"at " + fieldAndRule(f.Finding, nil), where},
		})
	}
	d.add(conclusion, faults, section{Heading: "Cases that do not pass", Items: unpassedItems(p.Cases)})
	o.addCases(d, p.Cases)
	return o.document(d)
}

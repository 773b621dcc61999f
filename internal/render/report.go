package render

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

const (
	clockLayout = "15:04:05.000"
	dateLayout  = "2006-01-02 15:04:05"
	mostListed  = 40 // nodes or findings
)

// Report tells the story of some traffic. inputs names where that is from.
func (o *Output) Report(r *report.Report, inputs []string) error {
	if o.Format == FormatJSON {
		return o.reportRecords(r)
	}
	d := &document{Title: "Report on " + strings.Join(inputs, ", ")}
	findings, unread := findingItems(r)
	d.add(conclusion(r, o.passedOverBriefly()))
	if o.Format == FormatHTML {
		d.add(section{Heading: "Call flow", Flows: flowsOf(r.Groups)})
	}
	d.add(
		warningsSection(r),
		nodesSection(r),
		section{Heading: "What the versions break", Items: findings},
		section{Heading: "Exchanges", Items: itemsOf(r.Groups, exchangeItem)},
		section{Heading: "Where the node contradicts the model", Items: itemsOf(r.Groups, contradictionItem)},
		section{Heading: "What was not read or not judged", Items: unread, Lines: o.passedOverTexts()},
	)
	if o.Format == FormatHTML {
		d.add(section{Heading: "PDUs", Lines: []string{"The first of each kind of exchange."}, PDUs: pduViews(r.Groups)})
	}
	d.add(section{Heading: "What to do", Items: advice(r)})
	return o.document(d)
}

func itemsOf(groups []*report.Group, itemOf func(*report.Group) (item, bool)) []item {
	var items []item
	for _, g := range groups {
		if i, ok := itemOf(g); ok {
			items = append(items, i)
		}
	}
	return items
}

// conclusion says the worst first.
func conclusion(r *report.Report, passedOver string) section {
	s := section{Heading: "Conclusion"}
	say := func(n int, effect compat.Effect, mark, noun, rest string) {
		if n > 0 {
			s.Items = append(s.Items, item{Mark: mark, Effect: effect, Title: phrase.Count(n, noun) + rest})
		}
	}
	const bad, doubt = compat.EffectRejected, compat.EffectWarning
	say(r.Misread, bad, "misread", "PDU", ". "+worstConsequence(r, compat.EffectMisread))
	say(r.Rejected, bad, "rejected", "PDU", ". "+worstConsequence(r, compat.EffectRejected))
	say(r.Failed, bad, "failed", "request", ", in some or all areas"+causeWords(r, traffic.Failed, traffic.Complete, ""))
	say(r.Errors, bad, "error", "Error-Indication", causeWords(r, traffic.Errored, ""))
	say(r.Unanswered-r.CutOff, bad, "unanswered", "request", ". It is not known what the node did.")
	say(r.Outages, bad, "outage", "indication", " that areas or cells cannot broadcast.")
	say(r.Unreadable, bad, "unreadable", "part", " of the input.")
	say(r.Disagreeing, bad, "contradicted", "verdict", ". The node is probably of another version.")
	say(r.CutOff, doubt, "cut off", "request", " so near the end of the capture that an answer may have followed.")
	say(r.NotJudged, doubt, "not judged", "PDU", ", as the traffic does not settle the versions. A misread would not show.")
	say(r.Strays, doubt, "no request", "answer", " to a request that is not in the capture.")
	if passedOver != "" {
		words := strings.TrimPrefix(passedOver, "; passed over: ") + ". This report says nothing of that."
		s.Items = append(s.Items, item{Mark: "passed over", Effect: doubt, Title: words})
	}
	if len(s.Items) == 0 && r.Requests > 0 {
		s.Items = []item{{Mark: "ok", Title: "Every request was carried out, and no PDU was misread or rejected."}}
	} else if len(s.Items) == 0 {
		s.Items = []item{{Mark: "no requests", Effect: doubt, Title: "The input holds nothing that asks for an answer."}}
	}
	summary := fmt.Sprintf("%s, with %s, of which %d complete",
		phrase.Count(r.PDUs, "PDU"), phrase.Count(r.Requests, "request"), r.Complete)
	s.Lines = []string{summary + period(r.First, r.Last) + "."}
	if all := r.Parties.All(); len(all) == 2 {
		for _, p := range all {
			s.Lines = append(s.Lines, PartyName(p)+": "+PartyVersion(p)+".")
		}
	}
	return s
}

func period(first, last time.Time) string {
	if first.IsZero() {
		return ""
	}
	return fmt.Sprintf(", from %s to %s UTC", first.UTC().Format(dateLayout), last.UTC().Format(dateLayout))
}

func worstConsequence(r *report.Report, effect compat.Effect) string {
	for _, g := range r.Checks.WorstFirst() {
		if g.Finding.Effect == effect {
			return g.Finding.Consequence
		}
	}
	return ""
}

// causeWords ends a sentence with the causes of the exchanges that have one of some results.
func causeWords(r *report.Report, results ...traffic.Result) string {
	const most = 4
	var causes []string
	for _, g := range r.Groups {
		isError := strings.HasPrefix(g.First.Request.Message, "Error")
		if !slices.Contains(results, g.First.Result) || g.First.Result == "" && isError != (results[0] == traffic.Errored) {
			continue
		}
		for _, cause := range g.First.Causes {
			if !slices.Contains(causes, cause) {
				causes = append(causes, cause)
			}
		}
	}
	if len(causes) == 0 {
		return "."
	}
	return ": " + listed(causes, len(causes), most) + "."
}

// listed joins the first few of n words.
func listed(words []string, n, most int) string {
	text := strings.Join(words[:min(len(words), most)], ", ")
	if n > most {
		text += fmt.Sprintf(" and %d more", n-most)
	}
	return text
}

func partyRole(p *traffic.Party) string {
	role := cmp.Or(roleOf(p.Protocol, p.Side), "node")
	if p.IsProxy {
		return "proxy as " + role
	}
	return role
}

// PartyName names a node by its part and its address.
func PartyName(p *traffic.Party) string {
	if p.Node == (traffic.Node{}) {
		return partyRole(p)
	}
	return partyRole(p) + " " + p.Node.String()
}

// PartyVersion says which version a node is taken to have, and why.
func PartyVersion(p *traffic.Party) string {
	d := p.Detection()
	likely := fmt.Sprint(p.Protocol, " ", phrase.Bare(phrase.Versions(d.Likely), p.Protocol), phrase.Inferred(d.Likely))
	switch {
	case p.Named != nil && !p.IsProxy:
		words := phrase.Version(p.Named) + ", as named"
		if len(d.Likely) > 0 && p.Misfits() {
			words += "; but its PDUs look like " + likely
		}
		return words
	case d.PDUs == 0:
		return "it sent nothing, so its version of " + p.Protocol.String() + " is not known"
	case len(d.Likely) == 0:
		return Conclusion(d)
	case len(d.Likely) < len(d.Versions):
		return "probably " + likely + ", by its criticalities"
	}
	return likely + ", by its PDUs"
}

func nodesSection(r *report.Report) section {
	s := section{Heading: "Nodes"}
	all := r.Parties.All()
	if len(all) == 2 {
		return s // the conclusion has them
	}
	for _, p := range all[:min(len(all), mostListed)] {
		s.Lines = append(s.Lines, PartyName(p)+": "+PartyVersion(p))
	}
	if len(all) > mostListed {
		s.Lines = append(s.Lines, fmt.Sprint(len(all)-mostListed, " more, which --format json lists"))
	}
	return s
}

// findingItems returns what the check has found, and apart from that what it could not judge.
func findingItems(r *report.Report) (findings, unread []item) {
	for _, g := range r.Checks.WorstFirst() {
		where := "in " + placesOf(g)
		if g.First.Err != nil {
			i := item{Mark: "not read", Effect: compat.EffectRejected, Title: g.First.Err.Error(), Facts: []string{where}}
			if _, inDoubt := errors.AsType[*compat.AmbiguousError](g.First.Err); inDoubt {
				i.Mark = "not judged"
				i.Effect = compat.EffectWarning
			}
			unread = append(unread, i)
			continue
		}
		f := g.Finding
		facts := []string{shortened(f.Message, 400), "at " + fieldAndRule(f, nil), citation(f), route(g.First.Pair) + ", " + where}
		facts = slices.DeleteFunc(append(facts, repair(&g.First)), func(fact string) bool { return fact == "" })
		title := cmp.Or(f.Consequence, f.Message)
		findings = append(findings, item{Mark: f.Effect.String(), Effect: f.Effect, Title: title, Facts: facts})
	}
	return firstOf(findings), firstOf(unread)
}

func firstOf(items []item) []item {
	if more := len(items) - mostListed; more > 0 {
		return append(items[:mostListed], item{Title: fmt.Sprint(more, " more kinds, which sabpcompat check lists")})
	}
	return items
}

func advice(r *report.Report) []item {
	var steps []string
	add := func(needed bool, step string) {
		if needed && !slices.Contains(steps, step) {
			steps = append(steps, step)
		}
	}
	add(r.Disagreeing > 0, "Ask the vendor for the node's version or its ASN.1, and run this again with it. "+
		"Until the two agree, do not rely on check for this node.")
	for _, g := range r.Checks.WorstFirst() {
		info, _ := g.Finding.Rule.Info()
		add(g.Finding.Effect.Breaking() || g.Finding.Effect == compat.EffectWarning, info.Advice)
		add(g.Finding.Effect.Breaking() && g.First.Repairable,
			"sabpcompat proxy can transcode this link. Try it with --observe first.")
	}
	add(r.Failed > 0,
		"Have the node's operator clear the causes of the failures, and send the request again to the areas that failed.")
	add(r.Errors > 0, "Look up each Error-Indication in the node's log. A request that got one was not carried out.")
	add(r.Unanswered > r.CutOff, "Find out at the node what became of each unanswered request: "+
		"a warning may be on the air, or may not have stopped.")
	add(r.Outages > 0, "Bring the areas that cannot broadcast back into service, and load their warnings again.")
	add(r.CutOff > 0, "Capture for longer, to see the last answers.")
	add(r.NotJudged > 0, "Name the versions with --cbc, and --rnc or --mme, so that every PDU is judged.")
	add(r.Unreadable > 0, "Check the versions with sabpcompat detect. If the capture is damaged, take it again.")
	add(len(steps) == 0, "Nothing.")
	items := make([]item, len(steps))
	for i, step := range steps {
		items[i].Title = step
	}
	return items
}

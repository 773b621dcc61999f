package render

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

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
	findings, mistakes, unread := findingItems(r)
	d.add(o.conclusion(r))
	// With base stations, a warning's own picture says more than the call flow.
	isFollowed := slices.ContainsFunc(r.Warnings, func(w *report.Warning) bool { return w.Trace != nil })
	story := []section{o.warningsSection(r), gapsSection(r.Gaps)}
	if o.Format == FormatHTML {
		at := 0
		if isFollowed {
			at = len(story)
		}
		story = slices.Insert(story, at, section{Heading: "Call flow", Flows: flowsOf(r.Groups)})
	}
	d.add(story...)
	d.add(
		nodesSection(r),
		section{Heading: "What the versions break", Items: findings},
		section{Heading: "Mistakes of the senders", Items: mistakes},
		section{Heading: "Exchanges", Items: itemsOf(r.Groups, exchangeItem)},
		section{Heading: "Where the node contradicts the model", Items: itemsOf(r.Groups, contradictionItem)},
		section{Heading: "What was not read or not judged", Items: unread, Lines: o.passedOverTexts()},
	)
	if o.Format == FormatHTML {
		d.add(section{Heading: "PDUs", Lines: []string{"The first of each kind of exchange."}, PDUs: pduViews(r.Groups)})
	}
	d.add(section{Heading: "What to do", Items: o.advice(r)})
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
		if p.Misfits() {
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
	// The base stations come last, and only a few of them.
	const stationsListed = 6
	isStation := func(p *traffic.Party) bool { return p.Protocol.Profile().Partial && p.Side == compat.RAN }
	shown := slices.DeleteFunc(slices.Clone(all), isStation)
	stations := slices.DeleteFunc(slices.Clone(all), func(p *traffic.Party) bool { return !isStation(p) })
	shown = append(shown[:min(len(shown), mostListed)], stations[:min(len(stations), stationsListed)]...)
	for _, p := range shown {
		s.Lines = append(s.Lines, PartyName(p)+": "+PartyVersion(p))
	}
	if len(all) > len(shown) {
		s.Lines = append(s.Lines, fmt.Sprint(len(all)-len(shown), " more, which --format json lists"))
	}
	return s
}

// findingItems returns what the check has found of the versions and of the senders, and what it could not judge.
func findingItems(r *report.Report) (findings, mistakes, unread []item) {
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
		if traffic.IsMistake(f) {
			facts := []string{f.Consequence, "at " + fieldAndRule(f, nil), where}
			mistakes = append(mistakes, item{Mark: f.Effect.String(), Effect: f.Effect, Title: shortened(f.Message, 400), Facts: facts})
			continue
		}
		facts := []string{shortened(f.Message, 400), "at " + fieldAndRule(f, nil), citation(f), route(g.First.Pair) + ", " + where}
		facts = slices.DeleteFunc(append(facts, repair(&g.First)), func(fact string) bool { return fact == "" })
		title := cmp.Or(f.Consequence, f.Message)
		findings = append(findings, item{Mark: f.Effect.String(), Effect: f.Effect, Title: title, Facts: facts})
	}
	return firstOf(findings), firstOf(mistakes), firstOf(unread)
}

func firstOf(items []item) []item {
	if more := len(items) - mostListed; more > 0 {
		return append(items[:mostListed], item{Title: fmt.Sprint(more, " more kinds, which sabpcompat check lists")})
	}
	return items
}

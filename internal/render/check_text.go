package render

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/accept"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// route returns words such as "4.1.0 -> 13.0.0", or "" for no pair.
func route(pair *compat.Pair) string {
	if pair == nil {
		return ""
	}
	return phrase.Route(pair.From(), pair.To())
}

func routes(pairs []*compat.Pair) string {
	var all []string
	for i, pair := range pairs {
		words := route(pair)
		if i > 0 {
			words = strings.TrimPrefix(words, phrase.Protocol(pair.From()))
		}
		if !slices.ContainsFunc(pairs[:i], func(p *compat.Pair) bool { return route(p) == route(pair) }) {
			all = append(all, words)
		}
	}
	return strings.Join(all, ", ")
}

func checkedMessage(c *traffic.Checked) string {
	if c.Pair == nil {
		return ""
	}
	return traffic.MessageName(c.Pair.From(), c.Input.Data)
}

// checkError words why a PDU was not judged, with the hint if there is one.
func checkError(err error) string {
	if ambiguous, ok := errors.AsType[*compat.AmbiguousError](err); ok {
		return err.Error() + "; " + Hint(ambiguous.Finding.Hint)
	}
	return err.Error()
}

func verdictCounts(s *traffic.CheckSummary) string {
	var parts []string
	for verdict, n := range s.Verdicts {
		parts = append(parts, fmt.Sprint(n, " ", compat.Verdict(verdict)))
	}
	if s.Errors > 0 {
		parts = append(parts, fmt.Sprint(s.Errors, " not judged"))
	}
	text := phrase.Count(s.PDUs, "PDU") + ": " + strings.Join(parts, ", ")
	if broken := s.Verdicts[compat.Misread] + s.Verdicts[compat.Rejected]; broken > 0 {
		text += fmt.Sprintf("; transcode repairs %d of %d", s.Repairable, broken)
	}
	if s.Contradicted > 0 {
		text += "; the capture contradicts " + phrase.Count(s.Contradicted, "verdict")
	}
	return text + openWords(s.Open)
}

// openWords ends a summary with the number of PDUs that touch an open rename, if there are any.
func openWords(pdus int) string {
	if pdus == 0 {
		return ""
	}
	return fmt.Sprintf("; %d open, for a rename that is not confirmed", pdus)
}

// repair says whether transcoding would help. It returns "" if there is nothing to repair.
func repair(c *traffic.Checked) string {
	switch {
	case c.Verdict == compat.OK || c.Err != nil:
		return ""
	case c.Repairable && c.Transcoding == compat.Lossy:
		return "transcode would repair it, with a loss"
	case c.Repairable:
		return "transcode would repair it"
	case c.Transcoding == compat.Refused:
		return "transcode would refuse it"
	}
	return "transcode would not repair it"
}

// aftermath says what the receiver answers, and whether transcoding would help.
func aftermath(c *traffic.Checked) string {
	if c.Reply == nil {
		return repair(c)
	}
	return strings.TrimSuffix("the receiver answers with "+c.Reply.Message+"; "+repair(c), "; ")
}

// checked writes one PDU and all its findings.
func (t Text) checked(c *traffic.Checked, accepted accept.List) {
	if c.Err != nil {
		t.styled(bold, c.Input.Place())
		t.Problem("  ", true, checkError(c.Err))
	} else {
		t.styled(bold, fmt.Sprintf("%s: %s, %s: %s", c.Input.Place(), checkedMessage(c), route(c.Pair), c.Verdict))
	}
	for _, f := range c.Findings {
		t.finding("  ", f, accepted)
	}
	if c.Reply != nil {
		t.Linef("  reply: %s %x", c.Reply.Message, c.Reply.Data)
	}
	if words := repair(c); words != "" {
		t.Linef("  %s", words)
	}
}

func placesOf(g *traffic.Group) string {
	text := strings.Join(g.Places, ", ")
	if more := g.PDUs - len(g.Places); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}

// checkGroups writes each kind of finding once, with the first PDU that has it, and then the summary.
func (t Text) checkGroups(groups []*traffic.Group, c *traffic.Checker, passedOver string) {
	for _, g := range groups {
		if g.First.Err != nil {
			t.Problem("", true, checkError(g.First.Err))
			t.Linef("  %s: %s", phrase.Count(g.PDUs, "time"), placesOf(g))
			continue
		}
		t.finding("", g.Finding, c.Accepted)
		t.Linef("  %s, %s: %s", phrase.Count(g.PDUs, "PDU"), route(g.First.Pair), placesOf(g))
		// What follows belongs to the finding that decided the verdict.
		if words := aftermath(&g.First); words != "" && g.Finding.Effect.Verdict() == g.First.Verdict {
			t.Linef("  %s", words)
		}
	}
	if len(c.Summary.Pairs) > 0 {
		t.styled(bold, routes(c.Summary.Pairs)+":")
	}
	t.styled(bold, verdictCounts(&c.Summary)+passedOver)
}

// checkMarkdown writes the groups as a table, and the summary.
func (o *Output) checkMarkdown(groups []*traffic.Group, c *traffic.Checker) {
	w := o.Results
	fmt.Fprintf(w, "## Check %s\n\n", markdown(routes(c.Summary.Pairs)))
	findings := newTable("Effect", "What comes of it", "PDUs", "Field", "First finding", "Rule", "Where", "Answer and remedy")
	for _, g := range groups {
		pdus := strconv.Itoa(g.PDUs)
		if g.First.Err != nil {
			findings.add("error", "", pdus, "", checkError(g.First.Err), "", placesOf(g), "")
			continue
		}
		f := g.Finding
		effect := f.Effect.String() + acceptedMark(c.Accepted, f)
		rule := strings.TrimSuffix(string(f.Rule)+"; "+citation(f), "; ")
		findings.add(effect, f.Consequence, pdus, f.Path, f.Message, rule, placesOf(g), aftermath(&g.First))
	}
	findings.write(w)
	o.passedOverMarkdown()
	fmt.Fprintf(w, "**%s**\n", verdictCounts(&c.Summary)+o.passedOverBriefly())
}

package render

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/mast"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file words what a report comes to, and what to do about it.

// conclusion says the worst first.
func (o *Output) conclusion(r *report.Report) section {
	result := r.Conclusion(o.HasPassedOver())
	s := section{Heading: "Conclusion: " + string(result), Items: append(troubles(r), o.doubts(r)...)}
	if result == report.OK {
		s.Items = []item{{Mark: "ok", Title: okWords(r)}}
	}
	summary := fmt.Sprintf("%s, with %s, of which %d complete",
		phrase.Count(r.PDUs, "PDU"), phrase.Count(r.Requests, "request"), r.Complete)
	s.Lines = []string{summary + period(r.First, r.Last) + "."}
	if slices.ContainsFunc(r.Parties.All(), func(p *traffic.Party) bool { return p.IsProxy }) {
		s.Lines = append(s.Lines, "A PDU that the proxy has passed on counts on each of its two legs.")
	}
	if r.Other > 0 {
		s.Lines = append(s.Lines, "Other traffic of base stations, which is not about warnings: "+phrase.Count(r.Other, "PDU")+".")
	}
	for _, shift := range r.Shifts {
		s.Lines = append(s.Lines, fmt.Sprintf("The times of %s are moved by %+.3f s, to fit the same requests in the other files. "+
			"How long an MME took is therefore not known.", shift.Source, shift.By.Seconds()))
	}
	if all := r.Parties.All(); len(all) == 2 {
		for _, p := range all {
			s.Lines = append(s.Lines, PartyName(p)+": "+PartyVersion(p)+".")
		}
	}
	return s
}

func okWords(r *report.Report) string {
	isRelay := func(p *traffic.Party) bool { return warning.Relays(p.Protocol) }
	if slices.ContainsFunc(r.Warnings, func(w *report.Warning) bool { return w.Trace != nil }) && r.OnlyAccepted == 0 {
		return "The base stations in the input have confirmed each warning, and no PDU was misread or rejected."
	}
	if !slices.ContainsFunc(r.Parties.All(), isRelay) {
		return "Every request was carried out, and no PDU was misread or rejected."
	}
	words := "Every request was accepted, and no PDU was misread or rejected."
	if r.OnlyAccepted > 0 {
		words += " For " + phrase.Count(r.OnlyAccepted, "warning") + " that is all: nothing here shows that a cell has broadcast."
	}
	return words
}

// counted is some items that each start with a count.
type counted struct {
	effect compat.Effect
	items  []item
}

func (c *counted) say(n int, mark, noun, rest string) {
	if n > 0 {
		c.items = append(c.items, item{Mark: mark, Effect: c.effect, Title: phrase.Count(n, noun) + rest})
	}
}

// tallies leaves out the problems that the counts of exchanges have told.
func (c *counted) tallies(r *report.Report, sure bool) {
	told := []warning.ProblemKind{report.Misread, warning.Refused, warning.Unanswered}
	for _, t := range r.Tallies {
		if t.Sure == sure && !slices.Contains(told, t.Kind) {
			c.say(t.Warnings, problemMark(t.Kind, true), "warning", ": "+problemWords(t.Kind, sure)+firstStationsWith(r, t)+fieldsOf(r.Gaps, t)+".")
		}
	}
}

func troubles(r *report.Report) []item {
	c := counted{effect: compat.EffectRejected}
	c.say(r.Misread, "misread", "PDU", ". "+worstConsequence(r, compat.EffectMisread))
	c.say(r.Rejected, "rejected", "PDU", rejectedWords(r))
	c.say(r.Refused, "refused by the proxy", "request", ", which no node has seen.")
	c.say(r.Failed, "failed", "request", ", in some or all areas"+causeWords(r, false))
	c.say(r.Errors, "error", "Error-Indication", causeWords(r, true))
	c.say(r.Unanswered-r.CutOff, "unanswered", "request", firstStationsWith(r, report.Tally{Kind: warning.Unanswered, Sure: true})+". It is not known what the node did.")
	c.say(r.CutOff, "cut off", "request", " with no answer, so near the end of the capture that one may have followed.")
	c.say(r.WrongPPID, "wrong PPID", "request", " with no answer. The PPID is the likely cause: a node may drop such a PDU without a word.")
	c.tallies(r, true)
	c.say(r.Outages, "outage", "indication", " that areas or cells cannot broadcast.")
	c.say(r.Unreadable, "unreadable", "part", " of the input.")
	c.say(r.Disagreeing, "contradicted", "verdict", ". The node is of another version, or departs from the specification.")
	return c.items
}

func rejectedWords(r *report.Report) string {
	const bySpecification = ", by the specification. But the receiver has acted on "
	switch r.Overruled {
	case 0:
		return ". " + worstConsequence(r, compat.EffectRejected)
	case r.Rejected:
		return bySpecification + "each all the same."
	}
	return fmt.Sprint(bySpecification, r.Overruled, " of them all the same.")
}

// misfitItems names the first few nodes whose PDUs speak against the version that they were given.
func misfitItems(r *report.Report) (items []item) {
	const most = 5
	for _, p := range r.Parties.All() {
		if len(items) == min(r.Misfits, most) {
			break
		}
		if !p.Misfits() {
			continue
		}
		words := fmt.Sprintf("%s was named as %s, but its PDUs fit %s.", PartyName(p), p.Named, phrase.Versions(p.Detection().Likely))
		if !p.IsRuledOut() {
			words += " That is only a hint, from their criticalities."
		}
		items = append(items, item{Mark: "other version", Effect: compat.EffectWarning, Title: words + " A misread would not show."})
	}
	return items
}

func (o *Output) doubts(r *report.Report) []item {
	c := counted{effect: compat.EffectWarning}
	c.tallies(r, false)
	c.say(r.NotJudged, "not judged", "PDU", ", as the traffic does not settle the versions. A misread would not show.")
	named := misfitItems(r)
	c.items = append(c.items, named...)
	c.say(r.Misfits-len(named), "other version", "more node", " whose PDUs do not look like the version that was named.")
	c.say(r.ActedOn, "faulty", "restart indication", " that the specification has its receiver reject. The CBC reloaded its warnings all the same.")
	c.say(r.Renamed, "renamed", "PDU", " with a name that the receiver's version has changed.")
	c.say(r.Strays, "no request", "answer", " to a request that is not in the capture.")
	c.say(r.Orphans, "no request", "indication", " that a warning which is not in the capture was not scheduled everywhere.")
	c.say(r.Incomplete, "not confirmed", "answer", " to a stop, reset or query, in which some of its areas are not listed.")
	c.say(r.Backwards, "out of order", "place", " at which the time runs backwards. A warning's fate may be told wrongly.")
	add := func(needed bool, mark, title string) {
		if needed {
			c.items = append(c.items, item{Mark: mark, Effect: c.effect, Title: title})
		}
	}
	add(r.Limited, "limit", "There are too many warnings, areas or nodes to follow them all"+unfollowedWords(r))
	add(o.HasPassedOver(), "passed over", strings.TrimPrefix(o.passedOverBriefly(), "; passed over: ")+". This report says nothing of that.")
	add(r.Requests == 0, "no requests", "The input holds nothing that asks for an answer.")
	return c.items
}

func unfollowedWords(r *report.Report) string {
	if r.Unfollowed == 0 {
		return "."
	}
	return ": of " + phrase.Count(r.Unfollowed, "request") + " to broadcast, only the request and its answer were looked at."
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

// causeWords ends a sentence with the causes of the Error-Indications, or with those of the other answers.
func causeWords(r *report.Report, ofErrors bool) string {
	const most = 4
	var causes []string
	for _, g := range r.Groups {
		if isError := g.First.Result == traffic.Errored || g.First.Part == traffic.ErrorIndication; isError != ofErrors {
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

const (
	mendRequest = "Correct the request at the CBC, and send it again. sabpcompat compose writes one that is broadcast."
	askTheCells = "Ask the node which cells have the warning, with an indication or a status query."
	stopAgain   = "Send the stop again, with the very areas and radio technology of the warning, and see that it is confirmed."
)

var problemAdvice = map[warning.ProblemKind]string{
	warning.NoContent:      mendRequest,
	warning.NoPeriod:       mendRequest,
	warning.NoCount:        mendRequest,
	warning.NoCell:         mendRequest,
	warning.NeverBroadcast: "Find out at the node why the cell did not broadcast a warning that it had taken.",
	warning.Stalled:        "Find out at the node why the cell no longer broadcasts.",
	warning.NotTaken:       "Find out at the base stations why they did not schedule the warning, and send it to them again.",
	warning.NotReloaded:    "Have the CBC load its warnings again into the cells that have restarted.",
	warning.WipedOut:       "Send again the warning that was taken off the air. Every request but one of ETWS needs the concurrent indicator.",
	warning.StopFailed:     stopAgain,
	warning.StopMissed:     stopAgain,
	warning.FateUnknown:    askTheCells,
	warning.NotConfirmed:   askTheCells,
	warning.NothingToStop:  "Find out at the base stations whether they ever had the warning.",
	warning.NoIndication:   "Capture for longer, or ask whether the node supports indications.",
	warning.OutsideArea:    "Ask the base station's vendor why it lists cells that the request does not name.",
	warning.Overtaken:      "Send the CBC's last request for it again, and find out which MME was slow.",
	warning.NotAsked:       "Find out at the MME whether those base stations are connected, and in which tracking areas it has them.",
	warning.StopNotPassed:  "Send the stop again, and see that each base station that has the warning gets it.",
	mast.Changed:           "Take both values to the MME's vendor. Until that is mended, do not rely on this field.",
	mast.NotPassedOn:       "See that the capture of the base stations' links covers that time. If it does, look in the MME's log.",
	mast.Unasked:           "See that the capture of the CBC's link covers that time. If it does, find out who gave the MME that request.",
	report.PagingLost:      "Upgrade the node: its version has no ETWS paging, so the proxy can pass on only the text.",
	report.Changed:         "Compare the request on both legs with sabpcompat diff, and see that the proxy has each node's own version.",
	report.NotText:         "See on a phone what the content shows.",
	report.BadContent:      "Look at the content with sabpcompat decode, and try it on a phone.",
	report.SerialReused:    "Give each new text a new serial number.",
}

func (o *Output) advice(r *report.Report) []item {
	var steps []string
	add := func(needed bool, step string) {
		if needed && step != "" && !slices.Contains(steps, step) {
			steps = append(steps, step)
		}
	}
	add(r.Disagreeing+r.Misfits > 0, "Ask the vendor for the node's version or its ASN.1, and run this again with it. "+
		"Until the two agree, do not rely on check for this node.")
	for _, g := range r.Checks.WorstFirst() {
		info, _ := g.Finding.Rule.Info()
		add(g.Finding.Effect.Breaking() || g.Finding.Effect == compat.EffectWarning, info.Advice)
		add(g.Finding.Effect.Breaking() && g.First.Repairable, repairAdvice(g.First.Hop))
	}
	hasOwn := func(result traffic.Result) bool {
		return slices.ContainsFunc(r.Groups, func(g *report.Group) bool { return g.First.ByProxy && g.First.Result == result })
	}
	add(r.Refused > 0, "Look up each refusal in the proxy's log. It refuses what it cannot convert or deliver; the node has not seen it.")
	add(r.Failed > 0 && (r.Failed > r.Refused || !hasOwn(traffic.Failed)),
		"Have the node's operator clear the causes of the failures, and send the request again to the areas that failed.")
	add(r.Errors > 0 && (r.Errors > r.Refused || !hasOwn(traffic.Errored)),
		"Look up each Error-Indication in the node's log. A request that got one was not carried out.")
	add(r.WrongPPID > 0, "Have the sender set the PPID of its protocol, and send the unanswered requests again.")
	add(r.Unanswered > r.CutOff, "Find out at the node what became of each unanswered request: "+
		"a warning may be on the air, or may not have stopped.")
	for _, t := range r.Tallies {
		add(true, problemAdvice[t.Kind])
	}
	add(r.Outages > 0, "Bring the areas that cannot broadcast back into service, and load their warnings again.")
	add(r.Incomplete > 0, askTheCells)
	add(r.Backwards > 0, "Put the capture in the order of time with reordercap, or give its parts as separate files.")
	add(r.CutOff > 0, "Capture for longer, to see the last answers.")
	add(r.Strays+r.Orphans > 0 || r.Requests == 0, "Start the capture before the requests are sent, and take both directions.")
	add(r.NotJudged > 0, "Name the versions with --cbc, --rnc or --mme, and --enb or --gnb, so that every PDU is judged.")
	add(r.Unreadable > 0, "Check the versions with sabpcompat detect. If the capture is damaged, take it again.")
	add(r.Limited, "Split the capture by time or by node, and run this on each part.")
	add(o.HasPassedOver(), "Look at what was passed over, or take a capture without it.")
	add(len(steps) == 0 && r.OnlyAccepted > 0, "Nothing is known to be wrong. To see which cells broadcast, have the CBC ask for an indication.")
	add(len(steps) == 0, "Nothing.")
	items := make([]item, len(steps))
	for i, step := range steps {
		items[i].Title = step
	}
	return items
}

func repairAdvice(hop *traffic.Hop) string {
	if hop != nil && hop.From.IsProxy {
		return "The proxy can transcode this link. Run it without --observe, and with each node's own version."
	}
	return "sabpcompat proxy can transcode this link. Try it with --observe first."
}

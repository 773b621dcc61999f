package render

import (
	"fmt"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// This file words the warnings and exchanges of a report.

func placeOfSeen(s report.Seen) string {
	if s.Frame == 0 {
		return fmt.Sprint("PDU ", s.Index)
	}
	return fmt.Sprintf("PDU %d (frame %d)", s.Index, s.Frame)
}

func at(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return " at " + t.UTC().Format(clockLayout)
}

func warningsSection(r *report.Report) section {
	s := section{Heading: "Warnings"}
	for _, w := range r.Warnings {
		s.Items = append(s.Items, warningItem(w, r.Last))
	}
	if r.Unfollowed > 0 {
		s.Lines = []string{phrase.Count(r.Unfollowed, "further request") + " to broadcast are counted among the exchanges only."}
	}
	return s
}

func warningItem(w *report.Warning, end time.Time) item {
	const areasShown = 6
	i := item{Title: fmt.Sprintf("%s, serial number %#04x, to %s", w.ID, uint16(w.Serial), PartyName(w.Hop.To))}
	flag := func(mark string) {
		if i.Mark == "" {
			i.Mark = mark
			i.Effect = compat.EffectRejected
		}
	}
	if w.Text.HasContent {
		i.Quotes = []quote{{"text sent", w.Text.Text, w.Text.Problem()}}
	}
	if w.Read != nil {
		i.Quotes = append(i.Quotes, quote{"text read", w.Read.Text, w.Read.Problem()})
	}
	if w.Misread {
		flag("misread")
	}
	sent := "sent" + at(w.Request.Time) + " in " + placeOfSeen(w.Request)
	if w.Sent > 1 {
		sent += fmt.Sprintf(", and %d times in all", w.Sent)
	}
	i.Facts = []string{sent}
	if w.Paging != "" {
		i.Facts = append(i.Facts, "ETWS warning type "+w.Paging)
	}
	for _, share := range w.Shares(end) {
		names := areaNames(share.Areas[:min(len(share.Areas), areasShown)])
		i.Facts = append(i.Facts, fateWords(w, share)+": "+listed(names, len(share.Areas), areasShown))
		if share.Fate == report.Failed || share.Fate == report.NoAnswer {
			flag(string(share.Fate))
		}
	}
	if w.Indicated {
		i.Facts = append(i.Facts, fmt.Sprintf("indicated as scheduled in %s, and in no cell of %s",
			phrase.Count(w.Cells, "cell"), phrase.Count(w.EmptyNodes, "base station")))
	}
	if w.StopsUnanswered > 0 {
		i.Facts = append(i.Facts, "a request to stop it got no answer, so it may still be on the air")
	}
	if w.StopsFailed > 0 {
		i.Facts = append(i.Facts, "a request to stop it failed")
	}
	return i
}

func areaNames(areas []report.Area) []string {
	names := make([]string, len(areas))
	for i, a := range areas {
		names[i] = a.String()
	}
	return names
}

func fateWords(w *report.Warning, s report.Share) string {
	areas := phrase.Count(len(s.Areas), "area")
	reached := "reached " + areas
	if w.Hop.To.Protocol == schema.SBcAP {
		reached = "accepted for " + areas // an MME answers before any cell has
	}
	switch s.Fate {
	case report.Failed:
		return fmt.Sprintf("failed in %s, with %s", areas, s.Cause)
	case report.NoAnswer:
		return "no answer for " + areas
	case report.Running:
		return reached + ", and left running"
	case report.RanOut:
		return reached + ", and ran its course" + at(s.Time)
	default:
		return fmt.Sprintf("%s, then %s%s by PDU %d", reached, s.Fate, at(s.Time), s.Index)
	}
}

func exchangeItem(g *report.Group) (item, bool) {
	e := &g.First
	title := fmt.Sprintf("%s, %s to %s", e.Request.Message, PartyName(e.Hop.From), PartyName(e.Hop.To))
	i := item{Mark: string(e.Result), Title: title}
	if e.Trouble() {
		i.Effect = compat.EffectRejected
	}
	story := placeOfSeen(e.Request) + at(e.Request.Time)
	switch {
	case e.Answer != nil:
		story += fmt.Sprintf(", answered by %s in PDU %d%s", e.Answer.Message, e.Answer.Index, latencyWords(g))
	case e.CutOff:
		i.Mark = "cut off"
		i.Effect = compat.EffectWarning
		story += "; the capture ends before an answer is due"
	case e.Result == traffic.Unanswered:
		story += "; the capture goes on, and the node never answers"
	default:
		i.Mark = "alone"
		story += "; it answers no request here, and needs no answer"
	}
	if e.Result == traffic.Complete && e.FailedAreas > 0 {
		i.Mark = "partly failed"
	}
	i.Facts = []string{story}
	if g.Count > 1 {
		i.Facts = []string{countWords(g), "the first is " + story}
	}
	if len(e.Causes) > 0 {
		words := "cause: " + strings.Join(e.Causes, ", ")
		if e.FailedAreas > 0 {
			words += ", in " + phrase.Count(e.FailedAreas, "area")
		}
		i.Facts = append(i.Facts, words)
	}
	if e.Guessed {
		i.Facts = append(i.Facts, "the answer does not name its request, and could be for another")
	}
	if e.Verdict != nil && *e.Verdict != compat.OK {
		i.Facts = append(i.Facts, "by the versions, it is "+e.Verdict.String())
	}
	return i, true
}

func countWords(g *report.Group) string {
	words := phrase.Count(g.Count, "time")
	if !g.Last.IsZero() {
		words += ", the last" + at(g.Last)
	}
	if g.Mixed {
		words += ", with various texts, areas or nodes"
	}
	return words
}

func latencyWords(g *report.Group) string {
	first, ok := g.First.Latency()
	if !ok {
		return ""
	}
	words := fmt.Sprintf(" after %g ms", milliseconds(first))
	if g.Fastest != g.Slowest {
		words += fmt.Sprintf(" (all took %g to %g ms)", milliseconds(g.Fastest), milliseconds(g.Slowest))
	}
	return words
}

func contradictionItem(g *report.Group) (item, bool) {
	e := &g.First
	if !e.Disagrees {
		return item{}, false
	}
	did := "answered with " + e.Answer.Message
	if len(e.Causes) > 0 {
		did += " (" + strings.Join(e.Causes, ", ") + ")"
	}
	explained := "no built-in version would answer so; the node departs from the specification, or has its own ASN.1"
	if len(e.ExplainedBy) > 0 {
		explained = "a node of " + phrase.Versions(e.ExplainedBy) + " would answer so"
	}
	return item{
		Mark: "contradicted", Effect: compat.EffectRejected,
		Title: fmt.Sprintf("For %s, this %s is %s; but %s %s", e.Receiver, e.Request.Message, e.Verdict, PartyName(e.Hop.To), did),
		Facts: []string{explained, phrase.Count(g.Count, "time") + ", first in " + placeOfSeen(e.Request)},
	}, true
}

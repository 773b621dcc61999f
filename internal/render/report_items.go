package render

import (
	"fmt"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// This file words the exchanges of a report.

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
	if e.ByProxy {
		i.Mark = "refused by the proxy"
		story += "; the proxy did not pass it on, and its log says why"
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
	if e.DroppedForPPID {
		i.Facts = append(i.Facts, fmt.Sprintf("the likely cause is its PPID, which is %d and not %d", e.PPID.Number, capture.PPIDOf(e.Hop.To.Protocol)))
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

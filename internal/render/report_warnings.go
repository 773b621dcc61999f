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
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file words the warnings of a report.

// How much the text has. JSON has all.
const (
	warningsShown   = 100 // and as many again that have a problem
	deliveriesShown = 5
	areasShown      = 6
)

func (o *Output) warningsSection(r *report.Report) section {
	s := section{Heading: "Warnings"}
	room := mostStationsListed
	later := slices.Clone(r.Warnings[min(len(r.Warnings), warningsShown):])
	later = slices.DeleteFunc(later, func(w *report.Warning) bool { return len(w.Problems) == 0 })
	slices.SortStableFunc(later, func(a, b *report.Warning) int { return int(effectOfWarning(b)) - int(effectOfWarning(a)) })
	for _, w := range slices.Concat(r.Warnings[:min(len(r.Warnings), warningsShown)], later[:min(len(later), warningsShown)]) {
		i := warningItem(w, r.Last)
		if o.Format == FormatHTML {
			i.Picture = pictureOf(w, r.Gaps, &room)
			i.Fence = fenceViewOf(w.Fence)
		}
		s.Items = append(s.Items, i)
	}
	if more := len(r.Warnings) - len(s.Items); more > 0 {
		s.Lines = append(s.Lines, phrase.Count(more, "further warning")+" count towards the conclusion, and --format json lists them.")
	}
	return s
}

func effectOfWarning(w *report.Warning) compat.Effect {
	switch {
	case w.Trouble():
		return compat.EffectRejected
	case len(w.Problems) > 0:
		return compat.EffectWarning
	}
	return compat.EffectHarmless
}

func warningItem(w *report.Warning, end time.Time) item {
	i := item{Title: fmt.Sprintf("%s, serial number %#04x", w.ID, uint16(w.Serial)), Effect: effectOfWarning(w)}
	if len(w.Deliveries) == 1 {
		i.Title += ", to " + PartyName(w.Deliveries[0].To)
	}
	if len(w.Problems) > 0 {
		worst := max(slices.IndexFunc(w.Problems, func(p warning.Problem) bool { return p.Sure }), 0)
		i.Mark = problemMark(w.Problems[worst].Kind, w.Problems[worst].Sure)
	}
	i.Quotes = quotesOf(w)
	i.Facts = []string{onAirWords[w.OnAir] + "; " + wentOutWords[w.WentOut]}
	for _, p := range w.Problems {
		if p.Kind != warning.Refused && p.Kind != warning.Unanswered && p.Kind != report.Misread {
			i.Facts = append(i.Facts, problemFact(p)+stationsWith(w.Trace, p))
		}
	}
	shown := w.Deliveries
	if len(shown) > deliveriesShown {
		isFine := func(d *report.Delivery) bool { return len(d.Problems(end)) == 0 }
		shown = slices.Concat(slices.DeleteFunc(slices.Clone(shown), isFine), shown[:1])
		shown = slices.Compact(shown[:min(len(shown), deliveriesShown)])
	}
	for _, d := range shown {
		i.Facts = append(i.Facts, deliveryFacts(d, len(w.Deliveries) > 1, end)...)
	}
	if more := len(w.Deliveries) - len(shown); more > 0 {
		i.Facts = append(i.Facts, "and sent to "+phrase.Count(more, "more node")+", which --format json lists")
	}
	i.Facts = append(i.Facts, traceFacts(w.Trace)...)
	return i
}

var onAirWords = map[warning.Truth]string{
	warning.Yes:     "at the end it is still to be broadcast",
	warning.No:      "at the end it is not on the air",
	warning.Unknown: "at the end it may be on the air",
}

var wentOutWords = map[warning.Extent]string{
	warning.All:           "it went out in all its areas",
	warning.Part:          "only some of its areas are shown to have got it",
	warning.None:          "it went out nowhere",
	warning.Accepted:      "it was accepted, with no word from the cells",
	warning.UnknownExtent: "whether it went out is not known",
}

func quotesOf(w *report.Warning) (quotes []quote) {
	quoteOf := func(label string, t *report.Text) quote {
		if t.Omitted {
			return quote{label, "", "it is beyond the limit on texts"}
		}
		return quote{label, t.Text, t.Problem()}
	}
	for n, said := range w.Texts {
		label := "text sent"
		if n > 0 {
			label += fmt.Sprint(" in PDU ", said.Request.Index)
		}
		quotes = append(quotes, quoteOf(label, said.Text))
	}
	if at := slices.IndexFunc(w.Deliveries, func(d *report.Delivery) bool { return d.Read != nil }); at >= 0 {
		quotes = append(quotes, quoteOf("text read", w.Deliveries[at].Read))
	}
	return quotes
}

func deliveryFacts(d *report.Delivery, namesNode bool, end time.Time) []string {
	sent := "sent"
	if namesNode {
		sent += " to " + PartyName(d.To)
	}
	sent += at(d.Request.Time) + " in " + placeOfSeen(d.Request)
	if d.Sent > 1 {
		sent += fmt.Sprintf(", and %d times in all", d.Sent)
	}
	facts := []string{sent}
	if d.ByProxy {
		facts = append(facts, "the proxy refused it, and did not pass it on")
	}
	if d.Paging != "" {
		facts = append(facts, "ETWS warning type "+d.Paging)
	}
	if !d.Text.HasContent && len(d.Text.Findings) > 0 {
		facts = append(facts, d.Text.Problem())
	}
	for _, share := range d.Shares(end) {
		facts = append(facts, fateWords(d, share)+": "+someAreas(share.Areas, len(share.Areas)))
	}
	if d.Indicated {
		words := "indicated as scheduled in " + phrase.Count(d.Cells, "cell")
		if d.EmptyStations > 0 {
			words += ", and in no cell of " + phrase.Count(d.EmptyStations, "base station")
		}
		facts = append(facts, words)
	}
	return facts
}

func areaNames(areas []warning.Area) []string {
	names := make([]string, len(areas))
	for i, a := range areas {
		names[i] = a.String()
	}
	return names
}

// someAreas names the first few of n.
func someAreas(areas []warning.Area, n int) string {
	return listed(areaNames(areas[:min(len(areas), areasShown)]), n, areasShown)
}

func fateWords(d *report.Delivery, s warning.Share) string {
	areas := phrase.Count(len(s.Areas), "area")
	got := "asked for " + areas
	switch {
	case s.Confirmed:
		got = "reached " + areas
	case s.Accepted:
		got = "accepted for " + areas // an MME answers before any cell has
	}
	by := fmt.Sprintf("%s by PDU %d", at(s.Time), s.PDU)
	switch {
	case s.Fate == warning.Failed && s.InDoubt:
		return "scheduled in no cell of " + phrase.Count(len(s.Areas), "base station") + " that may lie outside its areas"
	case s.Fate == warning.Failed:
		return fmt.Sprintf("failed in %s, with %s", areas, s.Cause)
	case s.Fate == warning.Unconfirmed:
		return fmt.Sprintf("not confirmed in %s, as %s", areas, s.Cause)
	case s.Fate == warning.NoAnswer:
		return "no answer for " + areas
	case s.Fate == warning.NotBroadcast:
		return "not broadcast in " + areas
	case s.Fate == warning.Running && s.InDoubt:
		return got + ", and perhaps ended" + by
	case s.Fate == warning.Running:
		return got + ", and left running"
	case s.Fate == warning.RanOut:
		return got + ", and ran its course" + at(s.Time)
	case s.InDoubt:
		return fmt.Sprintf("%s%s in %s that may have had it", s.Fate, by, areas)
	case s.Fate == warning.Stopped && d.IsRelayed() && !s.Cancelled:
		return got + ", then its stop accepted" + by
	}
	return fmt.Sprintf("%s, then %s%s", got, s.Fate, by)
}

func problemMark(kind warning.ProblemKind, sure bool) string {
	if !sure {
		return "open"
	}
	return strings.ReplaceAll(string(kind), "-", " ")
}

func problemWords(kind warning.ProblemKind, sure bool) string {
	switch {
	case kind == report.Misread:
		return "its node misreads it"
	case kind == report.BadContent && sure:
		return "phones cannot show it as it was meant"
	case kind == report.BadContent:
		return "phones may not show it as it was meant"
	case kind == report.PagingLost:
		return "the proxy passed it on without its ETWS paging, so no phone is paged"
	case kind == report.Changed:
		return "the proxy passed it on with another text, area, period or count"
	case kind == mast.Changed && sure:
		return "the MME did not pass a request on as it got it"
	case kind == mast.Changed:
		return "perhaps the MME did not pass a request on as it got it"
	case kind == mast.NotPassedOn:
		return "the MME accepted a request, and nothing shows that it passed that on"
	case kind == mast.Unasked:
		return "base stations got a request that no CBC is seen to have made"
	case kind == warning.NeverBroadcast && !sure:
		return "a cell counted 0 broadcasts after the first was due, which may also mean that it has no count"
	case kind == report.NotText:
		return "its content is not text, and was not looked at"
	case kind == report.SerialReused:
		return "its serial number was used again with another text, which phones may drop"
	case !sure && kind.CanBeSure():
		return "perhaps " + kind.Words()
	}
	return kind.Words()
}

func problemFact(p warning.Problem) string {
	words := fmt.Sprintf("%s (PDU %d)", problemWords(p.Kind, p.Sure), p.PDU)
	if len(p.Areas) > 0 {
		words += ": " + someAreas(p.Areas, p.Count)
	}
	return words
}

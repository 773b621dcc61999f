package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// The geometry of a call flow. A diagram has few enough rows for one printed page.
const (
	flowWidth    = 920
	firstLane    = 190
	lastLane     = 840
	firstRow     = 68
	rowHeight    = 27
	lanesPerFlow = 4
	rowsPerFlow  = 36
)

// flow is one diagram.
type flow struct {
	Lanes  []lane
	Arrows []arrow
}

type lane struct {
	party         *traffic.Party
	Role, Address string
	X             int
}

type arrow struct {
	hop                *traffic.Hop
	Label, Class, When string
	PDU                int // that it links to
	From, To, Y        int
}

func (flow) Width() int     { return flowWidth }
func (f flow) Height() int  { return firstRow + len(f.Arrows)*rowHeight - rowHeight/2 }
func (a arrow) Middle() int { return (a.From + a.To) / 2 }

// Barb is how far the back of the arrow's head lies from its tip.
func (a arrow) Barb() int { return 10 * cmp.Compare(a.From, a.To) }

func (f *flow) laneOf(p *traffic.Party) int {
	return slices.IndexFunc(f.Lanes, func(l lane) bool { return l.party == p })
}

// take adds some arrows of one link, or reports that there is no room.
func (f *flow) take(arrows []arrow) bool {
	lanes := slices.Clone(f.Lanes)
	for _, p := range []*traffic.Party{arrows[0].hop.From, arrows[0].hop.To} {
		if f.laneOf(p) < 0 {
			lanes = append(lanes, lane{party: p, Role: partyRole(p), Address: p.Node.String()})
		}
	}
	if len(lanes) > lanesPerFlow || len(f.Arrows)+len(arrows) > rowsPerFlow {
		return false
	}
	f.Lanes = lanes
	f.Arrows = append(f.Arrows, arrows...)
	return true
}

func (f *flow) layOut() {
	slices.SortStableFunc(f.Lanes, func(a, b lane) int { return cmp.Compare(a.party.Side, b.party.Side) })
	for i := range f.Lanes {
		f.Lanes[i].X = firstLane + i*(lastLane-firstLane)/(len(f.Lanes)-1)
	}
	for i := range f.Arrows {
		a := &f.Arrows[i]
		a.From = f.Lanes[f.laneOf(a.hop.From)].X
		a.To = f.Lanes[f.laneOf(a.hop.To)].X
		a.Y = firstRow + i*rowHeight
	}
}

func flowsOf(groups []*report.Group) []flow {
	var flows []flow
	for _, g := range groups {
		arrows := arrowsOf(g)
		if len(flows) == 0 || !flows[len(flows)-1].take(arrows) {
			flows = append(flows, flow{})
			flows[len(flows)-1].take(arrows)
		}
	}
	for i := range flows {
		flows[i].layOut()
	}
	return flows
}

// arrowsOf marks a break with a cross, a word and a thick line, so that it shows without colour.
func arrowsOf(g *report.Group) []arrow {
	e := &g.First
	request := arrow{hop: e.Hop, Label: e.Request.Message, PDU: e.Request.Index, When: when(e.Request)}
	if g.Count > 1 {
		request.Label += fmt.Sprintf(" (%d times)", g.Count)
	}
	if e.Verdict != nil && *e.Verdict >= compat.Misread {
		request.mark(e.Verdict.String())
	}
	if e.Result == "" {
		return []arrow{request}
	}
	answer := arrow{hop: e.Hop.Back, PDU: e.Request.Index, Label: "no answer before the capture ends", Class: "absent"}
	switch {
	case e.Answer != nil:
		answer = arrow{hop: e.Hop.Back, Label: e.Answer.Message, PDU: e.Answer.Index, When: when(*e.Answer)}
		if e.FailedAreas > 0 {
			answer.mark(phrase.Count(e.FailedAreas, "area") + " failed")
		} else if e.Result != traffic.Complete {
			answer.mark(string(e.Result))
		}
	case !e.CutOff:
		answer.Label = "✗ NO ANSWER"
		answer.Class = "bad absent"
	}
	return []arrow{request, answer}
}

func (a *arrow) mark(word string) {
	a.Label = "✗ " + strings.ToUpper(word) + ": " + a.Label
	a.Class = "bad"
}

func when(s report.Seen) string {
	if s.Time.IsZero() {
		return fmt.Sprint("PDU ", s.Index)
	}
	return fmt.Sprintf("%s  PDU %d", s.Time.UTC().Format(clockLayout), s.Index)
}

// pduView is a PDU that opens into its fields.
type pduView struct {
	Index int
	Title string
	Lines []string
	Open  bool
}

func pduViews(groups []*report.Group) []pduView {
	const openAtMost = 6
	var views []pduView
	opened := 0
	for _, g := range groups {
		open := g.First.Trouble() && opened < openAtMost
		if open {
			opened++
		}
		views = append(views, pduViewOf(g.First.Request, open))
		if g.First.Answer != nil {
			views = append(views, pduViewOf(*g.First.Answer, open))
		}
	}
	return views
}

func pduViewOf(s report.Seen, open bool) pduView {
	const mostLines, mostColumns = 36, 160
	view := pduView{Index: s.Index, Open: open}
	view.Title = fmt.Sprintf("%s: %s, %s", placeOfSeen(s), s.Message, phrase.Version(s.Version))
	if s.Data == nil {
		view.Lines = []string{"It is too large to be shown here; sabpcompat decode shows it."}
		return view
	}
	var tree strings.Builder
	p, err := core.Decode(s.Version, s.Data)
	Text{Writer: &tree, Entries: 8}.Fields("", p)
	if err != nil {
		Text{Writer: &tree}.Problem("", true, err.Error())
	}
	for line := range strings.Lines(tree.String()) {
		if len(view.Lines) == mostLines {
			view.Lines = append(view.Lines, "... and more; sabpcompat decode shows all of it")
			break
		}
		view.Lines = append(view.Lines, shortened(strings.TrimSuffix(line, "\n"), mostColumns))
	}
	return view
}

func shortened(s string, most int) string {
	if runes := []rune(s); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return s
}

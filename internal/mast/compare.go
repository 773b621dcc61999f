package mast

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file compares what an MME has got with what it has sent on.

// Difference is one thing that has not been passed on as it was.
type Difference struct {
	Field     string
	Got, Sent string
}

const absent = "absent"

// A CBC may ask for one second more than S1AP can say, and the MME then sends the most that it can (TS 29.168 4.4.5).
const longestPeriod = 4095

func differences(got, sent *Wish, next schema.Protocol) (all []Difference) {
	add := func(field, a, b string) {
		if a != b {
			all = append(all, Difference{field, a, b})
		}
	}
	a, b := got.Terms, sent.Terms
	if a.Period == longestPeriod+1 && b.Period == longestPeriod {
		a.Period = longestPeriod
	}
	if a.Content != b.Content {
		all = append(all, contentDifference(got, sent))
	}
	add("coding scheme", octets(a.Scheme), octets(b.Scheme))
	add("period", fmt.Sprint(a.Period, " s"), fmt.Sprint(b.Period, " s"))
	add("count", strconv.Itoa(a.Count), strconv.Itoa(b.Count))
	add("concurrent indicator", flag(a.Concurrent), flag(b.Concurrent))
	add("stop-all indicator", flag(a.StopsAll), flag(b.StopsAll))
	add("ETWS warning type", octets(a.Type), octets(b.Type))
	add("ETWS security information", octets(a.Security), octets(b.Security))
	if got.Test {
		add("test flag", flag(true), "a request to broadcast")
	}
	if a.Fence != b.Fence {
		all = append(all, fenceDifference(a.Fence, b.Fence))
	}
	if d, differs := areaDifference(got, sent, next); differs {
		all = append(all, d)
	}
	return all
}

func flag(isSet bool) string {
	if isSet {
		return "set"
	}
	return absent
}

func octets(value string) string {
	if value == "" {
		return absent
	}
	return "0x" + hex.EncodeToString([]byte(value))
}

func contentDifference(got, sent *Wish) Difference {
	words := func(w *Wish) string {
		if w.Terms.Content == "" {
			return absent
		}
		return strconv.QuoteToGraphic(w.Text)
	}
	d := Difference{"text", words(got), words(sent)}
	if d.Got != d.Sent {
		return d
	}
	a, b := got.Terms.Content, sent.Terms.Content
	at := 0
	for at < min(len(a), len(b)) && a[at] == b[at] {
		at++
	}
	from := func(content string) string {
		return fmt.Sprintf("%d octets, and from octet %d on %s", len(content), at, octets(content[at:min(at+8, len(content))]))
	}
	return Difference{"content", from(a), from(b)}
}

func fenceDifference(got, sent string) Difference {
	words := func(value string) string {
		if fence, err := cbs.ParseFence([]byte(value)); err == nil && value != "" {
			return fence.String()
		}
		return octets(value)
	}
	if words(got) == words(sent) {
		return Difference{"geofence", octets(got), octets(sent)}
	}
	return Difference{"geofence", words(got), words(sent)}
}

// reachOver returns the part of a request to an MME that goes on over a protocol, or nil.
func (w *Wish) reachOver(next schema.Protocol) *warning.Reach {
	for _, r := range w.Reach {
		if r.Is5GS == (next == schema.NGAP) {
			return r
		}
	}
	return nil
}

func (w *Wish) areas() []warning.Area { return w.Reach[0].Areas }

// plain returns an area as S1AP and NGAP name it, where only a cell or a base station is of one radio technology.
func plain(a warning.Area) warning.Area {
	a.NR = a.NR && (a.Kind == warning.Cell || a.Kind == warning.Station)
	return a
}

type areaSet map[warning.Area]bool

func setOf(areas []warning.Area) areaSet {
	set := make(areaSet, len(areas))
	for _, a := range areas {
		set[plain(a)] = true
	}
	return set
}

// has takes an area with no PLMN, as SBc-AP 8.1.0 has them, for one of any.
func (s areaSet) has(a warning.Area) bool {
	a = plain(a)
	bare := a
	bare.PLMN = cbs.PLMN{}
	return s[a] || s[bare]
}

// areaDifference allows a part of the areas, since an MME may give each base station just its own.
func areaDifference(got, sent *Wish, next schema.Protocol) (Difference, bool) {
	asked := got.reachOver(next)
	switch {
	case len(got.Reach) == 0:
		return Difference{}, false // that it reaches no cell is told by itself
	case asked == nil:
		return Difference{"area", "only areas of 5GS", areaWords(sent.areas())}, true
	case len(asked.Areas) == 0 && len(sent.areas()) == 0:
		return Difference{}, false
	}
	allowed := setOf(asked.Areas)
	foreign := slices.DeleteFunc(slices.Clone(sent.areas()), allowed.has)
	if len(foreign) == 0 && len(sent.areas()) > 0 {
		return Difference{}, false
	}
	own := slices.DeleteFunc(slices.Clone(sent.areas()), func(a warning.Area) bool { return !allowed.has(a) })
	return Difference{"area", areaWords(asked.Areas), areaWords(append(foreign, own...))}, true
}

func areaWords(areas []warning.Area) string {
	const most = 6
	if len(areas) == 0 {
		return "no list, which means all cells"
	}
	var names []string
	for _, a := range areas[:min(len(areas), most)] {
		names = append(names, a.String())
	}
	if len(areas) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(areas)-most)
	}
	return strings.Join(names, ", ")
}

// IsLoss reports whether the field was left out.
func (d Difference) IsLoss() bool { return d.Sent == absent }

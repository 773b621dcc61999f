package mast

import (
	"cmp"
	"hash/maphash"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file finds the request of a CBC that each request to a base station was made from.

const (
	// grace is how long a request may take to show on the next hop before its lack means something.
	grace = 5 * time.Second
	// maxNear bounds the search among the requests for one warning.
	maxNear = 64
)

// batch is the equal requests that an MME has sent at about one time.
type batch struct {
	*Wish
	core    *core
	calls   []*Call
	orders  []*Order // that it was made from
	isBurst bool     // there are more of those
}

// distance returns how far in time an order lies from it.
func (b *batch) distance(o *Order) time.Duration {
	return max(b.at().Time.Sub(o.At.Time), o.At.Time.Sub(b.calls[len(b.calls)-1].Asked.Time), 0)
}

func (b *batch) at() warning.Mark { return b.calls[0].Asked }

// subject is what a request has in common with the one that it was made from.
type subject struct {
	warning.Name
	isStart bool
	areas   uint64 // a digest; 0 for any
}

func subjectOf(w *Wish) subject { return subject{Name: w.Name, isStart: w.Action == warning.Start} }

func (s subject) in(areas []warning.Area) subject {
	s.areas = 1
	for _, a := range areas {
		s.areas += maphash.Comparable(seed, plain(a))
	}
	return s
}

var seed = maphash.MakeSeed()

func (j *joiner) makeBatches(calls []*Call) {
	type key struct {
		*Wish
		*core
	}
	open := map[key]*batch{}
	for _, c := range calls {
		k := key{c.Wish, j.cores.of(c.link)}
		if b := open[k]; b == nil || c.Asked.Time.Sub(b.calls[len(b.calls)-1].Asked.Time) > time.Second {
			open[k] = &batch{Wish: c.Wish, core: k.core}
			j.batches = append(j.batches, open[k])
		}
		c.batch = open[k]
		c.batch.calls = append(c.batch.calls, c)
	}
}

func (j *joiner) indexOrders(orders []*Order) {
	j.orders = map[subject][]*Order{}
	for _, o := range orders {
		keys := []subject{subjectOf(o.Wish)}
		for _, r := range o.Reach {
			keys = append(keys, keys[0].in(r.Areas))
		}
		for _, key := range slices.Compact(keys) {
			j.orders[key] = append(j.orders[key], o)
		}
	}
}

// near returns the orders that a batch may have been made from, the nearest in time first.
func (j *joiner) near(b *batch, key subject) []*Order {
	all := j.orders[key]
	middle, _ := slices.BinarySearchFunc(all, b.at(), func(o *Order, at warning.Mark) int { return inOrder(o.At, at) })
	distance := b.distance
	around := slices.Clone(all[max(middle-maxNear, 0):min(middle+maxNear, len(all))])
	slices.Reverse(around[:min(middle, maxNear)]) // of two that are as near, the earlier one is its cause
	around = slices.DeleteFunc(around, func(o *Order) bool {
		return distance(o) > warning.PassTime || !j.cores.mayBe(o, b.core) || !j.mayGoOver(o, b)
	})
	slices.SortStableFunc(around, func(x, y *Order) int { return int(distance(x) - distance(y)) })
	if len(around) == 0 {
		return nil
	}
	within := distance(around[0]) + grace
	return slices.DeleteFunc(around, func(o *Order) bool { return distance(o) > within })
}

// mayGoOver allows S1AP for any request, since an MME that does not know the IEs of 5GS sends it there.
func (*joiner) mayGoOver(o *Order, b *batch) bool {
	return b.core.protocol == schema.S1AP || o.reachOver(b.core.protocol) != nil
}

// join finds the orders of a batch, and tells how it differs from them.
func (j *joiner) join(b *batch) {
	key := subjectOf(b.Wish)
	candidates := slices.Concat(j.near(b, key.in(b.areas())), j.near(b, key))
	var nearest *Order
	var fewest []Difference
	for _, o := range candidates {
		found := j.differences(o.Wish, b)
		if len(found) == 0 && !slices.Contains(b.orders, o) {
			b.orders = append(b.orders, o)
		}
		if nearest == nil || len(found) < len(fewest) {
			nearest = o
			fewest = found
		}
	}
	if nearest == nil {
		return
	}
	if len(b.orders) == 0 {
		b.orders = []*Order{nearest}
	}
	b.core.hasPassed = true
	for _, o := range b.orders {
		o.passed = append(o.passed, b)
	}
	// Another MME of a pool may have been given other areas.
	isOwn := b.core.isKnown || len(j.cores.strangers) > 0
	for _, d := range fewest {
		j.tell(Gap{Kind: Changed, Sure: isOwn || d.Field != "area", Difference: d}, nearest, b)
	}
}

// joinRest looks again for the orders that no batch has found, since a burst may have more than maxNear equal ones.
func (j *joiner) joinRest(orders []*Order) {
	batches := map[subject][]*batch{}
	for _, b := range j.batches {
		key := subjectOf(b.Wish).in(b.areas())
		batches[key] = append(batches[key], b)
	}
	for _, o := range orders {
		for i := 0; i < len(o.Reach) && len(o.passed) == 0; i++ {
			alike := batches[subjectOf(o.Wish).in(o.Reach[i].Areas)]
			if !j.spend(len(alike)) {
				return
			}
			at := slices.IndexFunc(alike, func(b *batch) bool {
				return len(b.orders) >= maxNear && b.distance(o) <= grace && j.cores.mayBe(o, b.core) && len(j.differences(o.Wish, b)) == 0
			})
			if at >= 0 {
				o.passed = append(o.passed, alike[at])
				alike[at].isBurst = true
			}
		}
	}
}

func (j *joiner) differences(got *Wish, b *batch) []Difference {
	key := [2]*Wish{got, b.Wish}
	if j.compared.key != key {
		j.compared.key = key
		j.compared.found = differences(got, b.Wish, b.core.protocol)
	}
	return j.compared.found
}

// lookForLostAreas takes an order whose base stations have each got only some of its areas.
func (j *joiner) lookForLostAreas(o *Order) {
	for _, protocol := range nextHops {
		asked := o.reachOver(protocol)
		if asked == nil || len(asked.Areas) == 0 {
			continue
		}
		var trimmed []*batch
		var sent []warning.Area
		for _, b := range o.passed {
			if b.core.protocol == protocol && len(b.areas()) > 0 && len(b.areas()) < len(asked.Areas) {
				trimmed = append(trimmed, b)
			}
		}
		if len(trimmed) == 0 {
			continue
		}
		for _, b := range o.passed {
			sent = append(sent, b.areas()...)
		}
		j.tellLost(o, asked.Areas, setOf(append(sent, o.unknown...)), trimmed)
	}
}

// tellLost tells of the areas that no base station has got, or else of one that may be the very one's that lacks it.
func (j *joiner) tellLost(o *Order, asked []warning.Area, sent areaSet, trimmed []*batch) {
	tell := func(b *batch, lacking []warning.Area, isSure bool) {
		got := areaWords(slices.Concat(lacking, slices.DeleteFunc(slices.Clone(asked), setOf(lacking).has)))
		j.tell(Gap{Kind: Changed, Sure: isSure, Difference: Difference{"area", got, areaWords(b.areas())}}, o, b)
	}
	if lost := slices.DeleteFunc(slices.Clone(asked), sent.has); len(lost) > 0 {
		tell(trimmed[0], lost, true)
		return
	}
	if asked[0].Kind == warning.Cell {
		return // each is looked for in the answers
	}
	for _, b := range trimmed {
		if !j.spend(len(asked) * len(b.calls)) {
			return
		}
		lacking := slices.DeleteFunc(slices.Clone(asked), setOf(b.areas()).has)
		isOwn := warning.No
		for _, c := range b.calls {
			isOwn = max(isOwn, c.station.ownsAny(lacking, c.Asked.Time))
		}
		if isOwn != warning.No {
			tell(b, lacking, isOwn == warning.Yes)
		}
	}
}

func (s *Station) ownsAny(areas []warning.Area, at time.Time) warning.Truth {
	result := warning.No
	for _, a := range areas {
		if result = max(result, s.owns(a, at)); result == warning.Yes {
			break
		}
	}
	return result
}

func inOrder(a, b warning.Mark) int {
	return cmp.Or(a.Time.Compare(b.Time), cmp.Compare(a.Index, b.Index))
}

package warning

// This file says where the indications of a request leave a doubt that it has ended a warning.

// heard is what some indications have told of, each with the index of the last that did.
type heard struct {
	last    int
	of      map[Area]int     // base stations, cells, and the areas under which cells are listed
	under   [Station + 1]int // by the kind of those areas; Everywhere for a plain list
	lengths lengths
}

// hear takes an indication. That of a stop speaks for all cells of each base station that is in it:
// one that is not listed had nothing to stop. That of a start speaks only for the cells that it lists.
func (a *Air) hear(h *heard, at Mark, i *Indication) {
	h.last = at.Index
	if i.News == Scheduled {
		for _, c := range i.Cells {
			a.hearOf(h, c.Area)
		}
		return
	}
	for _, c := range i.Cells {
		a.hearOf(h, c.Area.likelyStation())
		a.hearOf(h, c.In)
		h.under[c.In.Kind] = at.Index
	}
	for _, station := range i.Stations {
		a.hearOf(h, station)
		h.under[Everywhere] = at.Index
	}
}

func (a *Air) hearOf(h *heard, area Area) {
	if _, known := h.of[area]; !known {
		if a.kept >= maxKept {
			a.Limited = true
			return
		}
		a.kept++
	}
	if h.of == nil {
		h.of = map[Area]int{}
	}
	h.of[area] = h.last
	if area.Kind == Station {
		h.lengths.add(area)
	}
}

// tellsOf reports whether an indication after some PDU may speak for an area.
func (h *heard) tellsOf(a Area, since int) bool {
	switch {
	case h.of[a] > since:
		return true
	case a.Kind == Cell:
		for station := range h.lengths.stationsOf(a) {
			if h.of[station] > since {
				return true
			}
		}
		return false
	}
	for kind, index := range h.under {
		if index > since && (Kind(kind) != a.Kind || a.Kind == Everywhere) {
			return true
		}
	}
	return false
}

// isUntold reports whether the request that has ended a warning in an area has asked for an indication, and none tells of that area.
func (s state) isUntold(a Area) bool {
	return s.fate.isAsked() && s.by.heard != nil && !s.by.heard.tellsOf(a, s.by.Index)
}

// isLeftOut reports whether a cell has shown that it had the warning, and the indications that have come do not show its end.
func (s state) isLeftOut(a Area) bool {
	return a.Kind == Cell && s.shown >= scheduled && s.isUntold(a) && s.by.heard.last > s.by.Index
}

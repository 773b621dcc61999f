package warning

// This file takes the indication of a stop, and says where that leaves a doubt.

// takeCancelled takes a list of the cells that have stopped a warning.
func (l *Leg) takeCancelled(at Mark, i *Indication) {
	stopped := &change{Mark: at}
	l.isCancelled = l.isCancelled || len(i.Cells) > 0
	l.Warning.lastCancelled = at.Index
	for _, c := range i.Cells {
		s, known := l.listed(c, at)
		if !known {
			continue
		}
		l.hearFrom(c.Area.likelyStation(), at)
		if s.isHeld(at.Time) && s.run.Index < l.lastStop {
			s.fate = Stopped
			s.by = stopped
			s.inDoubt = false
		}
		if l.stoppedAll {
			c.Broadcasts = NotCounted // such a stop counts 0 everywhere (TS 36.413 8.12.2.2)
		}
		l.put(c.Area, l.count(c, s, at, true))
	}
	for _, station := range i.Stations {
		l.hearFrom(station, at)
		if s, _ := l.state(station); l.stoppedWhole && !s.isEmpty && l.meantFor(station) == Yes {
			l.note(NothingToStop, Unknown, at, station)
			l.put(station, state{run: l.last, from: untold, by: stopped, fate: Gone, shown: unconfirmed, isEmpty: true})
		}
	}
}

// hearFrom notes that a base station has answered a stop, through whichever node.
func (l *Leg) hearFrom(station Area, at Mark) {
	w := l.Warning
	if _, known := w.heard[station]; !known {
		if l.air.kept >= maxKept {
			l.air.Limited = true
			return
		}
		l.air.kept++
	}
	if w.heard == nil {
		w.heard = map[Area]int{}
	}
	w.heard[station] = at.Index
	w.heardLengths.add(station)
}

// awaitsCancelled reports whether an area was stopped by a request that has asked for an indication.
func (s state) awaitsCancelled() bool { return s.fate == Stopped && s.by.asks }

// isLeftOut reports whether a cell had the warning, and the indications of its stop have nothing from its base
// station. If that has answered without the cell, there was nothing to stop.
func (w *Warning) isLeftOut(cell Area, s state) bool {
	if cell.Kind != Cell || !s.awaitsCancelled() || s.shown < scheduled || w.lastCancelled < s.by.Index {
		return false
	}
	for station := range w.heardLengths.stationsOf(cell) {
		if w.heard[station] > s.by.Index {
			return false
		}
	}
	return true
}

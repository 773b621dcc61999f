package render

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// runRecord is a run of bits in JSON.
type runRecord struct {
	Offset int `json:"offset"`
	Bit    int `json:"bit"` // within that octet, from 0 for the highest
	Bits   int `json:"bits"`
}

func runRecordOf(r core.Run) runRecord { return runRecord{r.Start / 8, r.Start % 8, r.End - r.Start} }

type placeRecord struct {
	Path string `json:"path"`
	runRecord
	Hex    string      `json:"hex,omitempty"`
	Head   *runRecord  `json:"head,omitempty"`
	Pieces []runRecord `json:"pieces,omitempty"`
}

func placesOfPDU(d *traffic.Decoded) []core.Place {
	places, _ := core.Locate(d.PDU.Version(), d.Input.Data) // d has the error
	return places
}

// octetsOf returns the octets that a run touches.
func octetsOf(data []byte, r core.Run) []byte {
	if r.Start == r.End {
		return nil
	}
	return data[r.Start/8 : (r.End+7)/8]
}

func placeRecords(d *traffic.Decoded) []placeRecord {
	var records []placeRecord
	for _, p := range placesOfPDU(d) {
		record := placeRecord{Path: p.Path, runRecord: runRecordOf(core.Run{Start: p.Runs[0].Start, End: p.Runs[len(p.Runs)-1].End})}
		if p.Head != (core.Run{}) {
			record.Head = new(runRecordOf(p.Head))
		}
		for _, run := range p.Runs {
			if !p.Value.Kind().IsComposite() {
				record.Hex += hex.EncodeToString(octetsOf(d.Input.Data, run))
			}
			if len(p.Runs) > 1 {
				record.Pieces = append(record.Pieces, runRecordOf(run))
			}
		}
		records = append(records, record)
	}
	return records
}

// octets writes a row for each run of bits that has a meaning of its own.
func (t Text) octets(d *traffic.Decoded) {
	places := placesOfPDU(d)
	t.Linef("  %-14s %-17s %s", "OCTET.BIT", "HEX", "FIELD")
	for i, p := range places {
		row := func(r core.Run, words string) { t.octetRow(d.Input.Data, r, p.Depth, words) }
		name := p.Value.Name()
		if name == "" {
			name = p.Path[strings.LastIndexByte(p.Path, '['):]
		}
		switch {
		case i == 0:
			row(p.Head, name+": kind, code, criticality, length")
		case p.Value.IsIE():
			row(p.Head, fmt.Sprintf("%s: id %d, %s, length", name, p.Value.Key(), p.Value.Criticality()))
			name = ""
		}
		if !p.Value.Kind().IsComposite() {
			row(p.Runs[0], cmp.Or(name, " value")+": "+p.Value.String())
			for _, more := range p.Runs[1:] {
				row(more, " goes on, after the length of a fragment")
			}
			continue
		}
		own := p.Runs[0]
		if i+1 < len(places) && places[i+1].Depth > p.Depth {
			inner := places[i+1]
			own.End = max(cmp.Or(inner.Head.Start, inner.Runs[0].Start), own.Start)
		}
		if words := preambleWords(p.Value, own); words != "" && (name == "" || i == 0) {
			row(own, " "+words)
		} else if name != "" && i > 0 {
			row(own, strings.TrimSuffix(name+": "+words, ": "))
		}
	}
}

// preambleWords says what the bits in front of a value's parts are.
func preambleWords(v core.Value, own core.Run) string {
	t := v.Type()
	switch {
	case own.Start == own.End:
		return ""
	case v.Kind() == schema.Choice:
		return "which alternative"
	case v.Kind() != schema.Sequence:
		return fmt.Sprint("count ", v.Len())
	case t.Extensible() || t.Optionals() > 0:
		return "which fields are there"
	}
	return "padding"
}

func (t Text) octetRow(data []byte, r core.Run, depth int, words string) {
	const shown = 8
	where := ""
	last := r.End - 1
	switch {
	case r.Start == r.End:
	case r.Start%8 != 0 || r.End%8 != 0:
		where = fmt.Sprintf("%d.%d-%d.%d", r.Start/8, r.Start%8, last/8, last%8)
	case r.Start/8 == last/8:
		where = fmt.Sprint(r.Start / 8)
	default:
		where = fmt.Sprint(r.Start/8, "-", last/8)
	}
	octets := octetsOf(data, r)
	digits := hex.EncodeToString(octets[:min(len(octets), shown)])
	if len(octets) > shown {
		digits = digits[:2*shown-2] + "..."
	}
	left := fmt.Sprintf("  %-14s %-17s %s", where, digits, strings.Repeat(" ", max(depth-1, 0)))
	t.flow(left+Escape(words), strings.Repeat(" ", len(left)+2))
}

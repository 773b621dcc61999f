package cli

import (
	"strconv"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/input"
)

// pdu is one input PDU, or damage in the place of one.
type pdu struct {
	*input.Item
	index int
	named bool // there are several inputs, so its place must say which
}

// place says where a PDU is, such as "PDU 3 (frame 8)".
func (p pdu) place() string {
	var where []string
	if p.named && p.Source != argumentName {
		where = append(where, p.Source)
	}
	if p.Frame > 0 {
		where = append(where, "frame "+strconv.Itoa(p.Frame))
	} else if p.Line > 0 && p.Source != argumentName {
		where = append(where, "line "+strconv.Itoa(p.Line))
	}
	name := "PDU " + strconv.Itoa(p.index)
	if p.Err != nil && p.Frame+p.Line+len(p.Data) == 0 {
		return p.Source // the damage is to the file as a whole
	}
	if len(where) == 0 {
		return name
	}
	return name + " (" + strings.Join(where, ", ") + ")"
}

// recordHead is the keys that start every JSON record of a PDU.
type recordHead struct {
	Index  int    `json:"index"`
	Source string `json:"source,omitempty"`
	Line   int    `json:"line,omitempty"`
	Frame  int    `json:"frame,omitempty"`
	Time   string `json:"time,omitempty"`
	Src    string `json:"src,omitempty"`
	Dst    string `json:"dst,omitempty"`
	Error  string `json:"error,omitempty"`
}

func (p pdu) head() recordHead {
	h := recordHead{Index: p.index, Frame: p.Frame}
	if p.named {
		h.Source = p.Source
	}
	if p.Err != nil {
		h.Line, h.Error = p.Line, p.Err.Error()
	}
	if p.Src.IsValid() {
		h.Time, h.Src, h.Dst = p.Time.UTC().Format(time.RFC3339Nano), p.Src.String(), p.Dst.String()
	}
	return h
}

package capture

import (
	"errors"
	"fmt"
	"io"

	"github.com/sabpcompat/sabpcompat/core"
)

// StreamStart finds where the bare PDUs in data begin: the first place from which they
// follow each other to its end, a few octets of padding aside. If more may follow, the
// last one may be cut. PDUs that lie within the records of some other format fail this test.
func StreamStart(data []byte, more bool) (start int, ok bool) {
	const padding = 3
	for start := range data {
		if plausible, sure := core.Plausible(data[start:]); start > 0 && (!plausible || !sure) {
			continue
		}
		rest := data[start:]
		size, err := core.Size(rest)
		for err == nil && size <= len(rest) {
			rest = rest[size:]
			size, err = core.Size(rest)
		}
		whole := len(rest) < len(data)-start
		if whole && (more && err == nil || len(rest) <= padding) {
			return start, true
		}
		if start > 0 {
			break // one try keeps the time linear
		}
	}
	return 0, false
}

// ReadStream is [Read] for bare PDUs, back to back as on a TCP connection.
func ReadStream(in io.Reader, emit func(*Event) bool) {
	r := &reader{emit: emit}
	f := framer{reader: r, inStep: true}
	for buf := make([]byte, 32<<10); !r.stopped; {
		n, err := in.Read(buf)
		f.data(&segment{data: buf[:n]})
		if err == nil {
			continue
		}
		if f.flush(Origin{}); !errors.Is(err, io.EOF) {
			r.send(&Origin{}, nil, err)
		}
		return
	}
}

// framer splits a TCP stream into PDUs, and finds the next one after damage.
type framer struct {
	reader  *reader
	buf     []byte
	inStep  bool // buf starts at a PDU
	skip    int  // octets still to come of a PDU that a gap has broken
	skipped int  // octets passed over in the search for a PDU
	probe   bool // the stream began with one octet, which may be a keep-alive
	told    bool // the damage that began the search has been reported
}

func (f *framer) starts(s *segment) bool {
	plausible, _ := core.Plausible(s.data)
	return plausible || isOnePDU(s.data)
}

func isOnePDU(data []byte) bool {
	size, err := core.Size(data)
	return err == nil && size == len(data) && len(data) > 6
}

func (f *framer) data(s *segment) {
	data := s.data
	n := min(f.skip, len(data))
	f.skip, data = f.skip-n, data[n:]
	// A first segment that is exactly one PDU need not be of the usual form.
	if !f.inStep && !f.told && len(f.buf)+f.skipped == 0 {
		f.inStep, f.probe = isOnePDU(data), len(data) == 1
	}
	if len(f.buf) > 0 {
		f.keep(append(f.buf, data...))
		data = f.buf
	}
	rest := f.split(&s.Origin, data, false)
	switch {
	case len(rest) == 0 && cap(f.buf) > 1024:
		f.keep(nil)
	case len(rest) != len(f.buf) || len(data) != len(f.buf):
		f.keep(append(f.buf[:0], rest...))
	}
}

func (f *framer) keep(buf []byte) {
	f.reader.flows.held += len(buf) - len(f.buf)
	f.buf = buf
}

// split emits the PDUs in data and returns what is left. If final is set, no more will follow.
func (f *framer) split(at *Origin, data []byte, final bool) []byte {
	for len(data) > 0 {
		if !f.inStep {
			if data = f.search(at, data, final); !f.inStep {
				break
			}
		}
		size, err := core.Size(data)
		if err != nil {
			f.reader.damage(*at, "the stream has lost its framing (%v); looking for the next PDU", err)
			f.inStep, f.told = false, true
			continue
		}
		if size > len(data) {
			break
		}
		f.reader.send(at, data[:size], nil)
		data = data[size:]
	}
	return data
}

// search passes over data until a whole, plausible PDU starts it.
func (f *framer) search(at *Origin, data []byte, final bool) []byte {
	for ; len(data) > 0; data, f.skipped = data[1:], f.skipped+1 {
		if plausible, _ := core.Plausible(data); !plausible {
			continue
		}
		if size, _ := core.Size(data); size <= len(data) {
			f.endSearch(*at)
			f.inStep = true
			break
		}
		if !final {
			break
		}
	}
	return data
}

func (f *framer) endSearch(at Origin) {
	if f.skipped > 0 && !f.told && (f.skipped > 1 || !f.probe) {
		f.reader.damage(at, "%d octets belong to no whole PDU: the capture starts inside one, or this is not SABP", f.skipped)
	}
	f.skipped, f.told = 0, false
}

func (f *framer) gap(at Origin, n int) {
	owed := f.skip
	if size, _ := core.Size(f.buf); f.inStep && len(f.buf) >= 5 && f.buf[3] < 0xc0 {
		owed = size - len(f.buf) // an unfragmented length says where the next PDU starts
	}
	if !f.inStep {
		f.flush(at)
	}
	f.reader.damage(at, "%d octets of the stream were not captured, so a PDU or more is lost", n)
	f.keep(nil)
	f.inStep, f.skip = owed >= n, max(owed-n, 0)
	f.told = !f.inStep
}

func (f *framer) flush(at Origin) {
	if rest := f.split(&at, f.buf, true); len(rest) > 0 {
		f.reader.send(&at, rest, fmt.Errorf("the stream ends inside a PDU, after %d octets of it", len(rest)))
		f.inStep, f.told = false, true
	} else if f.skipped > 0 {
		f.endSearch(at)
	}
	f.keep(nil)
}

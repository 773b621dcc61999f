package capture

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/gopacket/gopacket/layers"
)

// reader holds the state of one capture.
type reader struct {
	ports   []uint16
	emit    func(*Event) bool
	stopped bool
	events  int
	tally   Tally

	now   Origin // of the packet in hand
	depth int    // how many of its tunnels have been opened
	// unverified is set if it repeats sequence numbers whose octets are no longer known.
	unverified bool

	// These are reused, so that a packet allocates nothing.
	event    Event
	segment  segment
	ethernet layers.Ethernet
	ip4      layers.IPv4

	fragments defragmenter
	flows     flowTable
}

// Read calls emit for each PDU in a capture and each piece of damage, until it
// returns false. ports are those to take beside the registered ones.
func Read(in *bufio.Reader, ports []uint16, emit func(*Event) bool) Tally {
	r := &reader{ports: ports, emit: emit}
	err := r.readFrames(in)
	r.finish()
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		r.damage(Origin{}, "the capture is cut short after frame %d", r.tally.Packets)
	case err != nil:
		r.damage(Origin{}, "the capture cannot be read after frame %d: %v", r.tally.Packets, err)
	case r.events == 0:
		r.send(&Origin{}, nil, r.tally.NothingFound())
	}
	return r.tally
}

func (r *reader) readFrames(in *bufio.Reader) error {
	next, err := openFile(in)
	for err == nil && !r.stopped {
		var f frame
		if f, err = next(); err == nil {
			r.begin(Origin{Frame: r.tally.Packets + 1, Time: f.time})
			r.end(r.link(f.link, f.data))
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// begin starts on a packet.
func (r *reader) begin(at Origin) {
	r.now = at
	r.depth = 0
	r.unverified = false
}

// end counts the packet in hand.
func (r *reader) end(f fate) {
	if r.unverified {
		f = notOpened("with sequence numbers seen too long ago to tell new data from a retransmission")
	}
	if r.now.Time.After(r.tally.Latest) {
		r.tally.Latest = r.now.Time
	}
	r.tally.Packets++
	r.tally.add(f, 1, r.now.Frame)
}

// finish delivers or reports all that is still waiting.
func (r *reader) finish() {
	r.flows.finishAll()
	r.dropFragments("the capture ends")
}

func (r *reader) send(o *Origin, data []byte, err error) {
	r.events++
	r.event = Event{*o, data, err}
	r.stopped = r.stopped || !r.emit(&r.event)
}

func (r *reader) damage(o Origin, format string, args ...any) {
	r.send(&o, nil, fmt.Errorf(format, args...))
}

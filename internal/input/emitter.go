package input

import (
	"errors"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// likeErrors is how many like errors of one input are passed on. The rest are only counted.
const likeErrors = 50

// emitter hands items on, and remembers when no more are wanted.
type emitter struct {
	yield   func(*Item) bool
	notice  func(Note) // may be nil
	item    Item
	sent    int
	stopped bool
	hasPDU  bool
	flood   phrase.Flood
}

func (e *emitter) send(line int, event *capture.Event, v *schema.Version) {
	if event.Err != nil && !e.flood.Admit(event.Err.Error(), likeErrors) {
		return
	}
	e.deliver(line, event, v)
}

func (e *emitter) deliver(line int, event *capture.Event, v *schema.Version) {
	e.item.Event = *event
	e.item.Line = line
	e.item.Version = v
	e.sent++
	e.hasPDU = e.hasPDU || event.Err == nil
	e.stopped = e.stopped || !e.yield(&e.item)
}

// event takes an event of a capture file.
func (e *emitter) event(event *capture.Event) bool {
	e.send(0, event, nil)
	return !e.stopped
}

// pastedEvent takes an event of packets in a text, whose frame numbers are those of lines.
func (e *emitter) pastedEvent(event *capture.Event) bool {
	line := event.Frame
	event.Frame = 0
	e.send(line, event, nil)
	return !e.stopped
}

func (e *emitter) pdu(line int, data []byte) { e.send(line, &capture.Event{Data: data}, nil) }

// heard sends a modem's message. err says what is missing of it.
func (e *emitter) heard(line int, h *Heard, content []byte, err error) {
	e.item.Heard = h
	e.deliver(line, &capture.Event{Data: content, Err: err}, nil)
	e.item.Heard = nil
}

func (e *emitter) fail(line int, err error) { e.send(line, &capture.Event{Err: err}, nil) }

// note tells the user something about this input. passedOver is as in [Note].
func (e *emitter) note(passedOver, text string) {
	if e.notice != nil && !e.stopped {
		e.notice(Note{Text: e.item.Source + ": " + text, PassedOver: passedOver})
	}
}

// notOpened notes the packets that may hide PDUs. unit is what their frame numbers count.
func (e *emitter) notOpened(tally capture.Tally, unit string) {
	if tally.NotOpened > 0 {
		e.note(phrase.Count(tally.NotOpened, "packet")+" not opened", tally.Why(unit))
	}
	// With no PDU at all, the error has said so.
	if n := tally.CBSP(); n > 0 && e.hasPDU {
		e.note(phrase.Count(n, "packet")+" of CBSP", capture.CBSPWords(n))
	}
}

// close reports how many errors were held back.
func (e *emitter) close() {
	for _, words := range e.flood.HeldBack() {
		e.deliver(0, &capture.Event{Err: errors.New(words)}, nil)
	}
}

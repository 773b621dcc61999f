package node

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/transport"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// Sender delivers PDUs to a node, each request once the one before has its answer. It never sends one twice.
type Sender struct {
	Version *schema.Version
	To      transport.Address
	Timeout time.Duration
	Guard   *Guard // nil unless the node may be a real one
	// Show is given each PDU from the node, and each request that gets no answer.
	Show func(traffic.Arrival) error

	Sent, Failed int

	conn        *transport.Conn
	ended       error // why nothing more can be sent
	pending     traffic.Pending[traffic.Asked]
	decoder     traffic.Decoder
	received    int
	awaited     map[warning.Report]*awaited
	latest      *awaited // nil if the request in hand has asked for no indication
	mayGetError bool     // a PDU that needs no answer may still get an Error-Indication
}

// Sends reports whether a PDU of the input is one to send. A capture has the node's side too, which is not.
func (s *Sender) Sends(p traffic.PDU) bool {
	h, err := core.ParseHeader(p.Data)
	return !p.Src.IsValid() || err != nil || compat.Sender(h, s.Version) == compat.CBC
}

// Send delivers one PDU, and waits for its answer. The error is one that ends the run.
func (s *Sender) Send(ctx context.Context, p traffic.PDU) error {
	var request core.PDU
	_ = request.DecodeLenient(s.Version, p.Data) // it is for the node to object
	asked := traffic.Asked{Index: p.Index, Place: p.Place(), Message: request.Name()}
	if err := s.Guard.Admit(&request, asked.Place, s.To); err != nil {
		return err
	}
	if err := s.connect(ctx); err != nil {
		return err
	}
	if s.ended == nil {
		s.ended = s.conn.Send(transport.Message{Data: p.Data}, s.Timeout)
	}
	if s.ended != nil {
		return s.fail(asked, fmt.Errorf("not sent: %w", s.ended))
	}
	s.Sent++
	reference := traffic.ReferenceOf(&request)
	s.mayGetError = reference.Part != traffic.Request
	if s.mayGetError {
		return nil
	}
	s.await(warning.RequestOf(&request), asked)
	waiting := s.pending.Add(reference, time.Now(), asked)
	err := s.listen(s.Timeout, func() bool { return s.pending.Len() > 0 })
	if !s.pending.Remove(waiting) {
		return err
	}
	why := fmt.Errorf("no answer in %s", s.Timeout)
	if s.ended != nil {
		why = fmt.Errorf("no answer: %w", s.ended)
	}
	return errors.Join(err, s.fail(asked, fmt.Errorf("%w; it may have been carried out, and is not sent again", why)))
}

// SendUnframed delivers bytes that are not one whole PDU. Over TCP the next PDU gets a new connection,
// or the node would fill them up with it, and might broadcast the mixture.
func (s *Sender) SendUnframed(ctx context.Context, p traffic.PDU) error {
	err := s.Send(ctx, p)
	if err != nil || s.conn == nil || !s.conn.HasHalfClose() {
		return err
	}
	_, err = s.Finish()
	s.conn = nil
	s.ended = nil
	return err
}

// awaited is a request that has asked for an indication.
type awaited struct {
	traffic.Asked
	sent time.Time
	due  int // how many such requests have been accepted, less the indications that have come
}

func (s *Sender) await(r *warning.Request, asked traffic.Asked) {
	s.latest = nil
	if r == nil || !r.WantsIndication {
		return
	}
	if s.awaited == nil {
		s.awaited = map[warning.Report]*awaited{}
	}
	if s.awaited[r.Report()] == nil {
		s.awaited[r.Report()] = new(awaited)
	}
	s.latest = s.awaited[r.Report()]
	s.latest.Asked = asked
	s.latest.sent = time.Now()
}

// missing returns how many indications have been asked for, and have not come.
func (s *Sender) missing() int {
	n := 0
	for _, a := range s.awaited {
		n += max(a.due, 0)
	}
	return n
}

func (s *Sender) connect(ctx context.Context) (err error) {
	if s.conn != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, s.Timeout)
	defer cancel()
	s.decoder.Version = s.Version
	if s.conn, err = transport.Dial(ctx, s.Version.Protocol(), s.To, nil); err != nil {
		return fmt.Errorf("nothing was sent: %w", err)
	}
	return nil
}

func (s *Sender) fail(asked traffic.Asked, err error) error {
	s.Failed++
	return s.Show(traffic.Arrival{Asked: &asked, Result: traffic.Unanswered, Err: err})
}

// listen shows what the node sends, for as long as more is wanted and the time lasts.
func (s *Sender) listen(limit time.Duration, wanted func() bool) error {
	for until := time.Now().Add(limit); s.ended == nil && wanted(); {
		m, err := s.conn.Receive(until)
		switch {
		case errors.Is(err, os.ErrDeadlineExceeded):
			return nil
		case errors.Is(err, io.EOF):
			s.ended = errors.New("the node has closed the connection")
		case err != nil:
			s.ended = err
		default:
			if err := s.show(m); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Sender) show(m transport.Message) error {
	s.received++
	var item input.Item
	item.Data = m.Data
	if !s.conn.HasHalfClose() {
		item.Data, item.Surplus = capture.CutSurplus(m.Data)
		item.Protocol = s.Version.Protocol()
		item.PPID = m.PPID
	}
	item.Time = time.Now()
	item.Src = s.conn.Remote()
	item.Dst = s.conn.Local()
	arrival := traffic.Arrival{Decoded: s.decoder.Decode(traffic.PDU{Item: &item, Index: s.received})}
	reference := traffic.ReferenceOf(&arrival.Decoded.PDU)
	arrival.Result = reference.Result
	if request, _ := s.pending.Answer(reference, item.Time); request != nil {
		arrival.Asked = &request.Value
		arrival.Latency = item.Time.Sub(request.Sent)
		if s.latest != nil && reference.Result == traffic.Complete {
			s.latest.due++
		}
	} else if i := warning.IndicationOf(&arrival.Decoded.PDU); i != nil && s.awaited[i.Report()] != nil {
		a := s.awaited[i.Report()]
		a.due--
		arrival.ReportsOn = &a.Asked
		arrival.Latency = item.Time.Sub(a.sent)
	}
	if arrival.Decoded.Err != nil || reference.Result == traffic.Failed || reference.Result == traffic.Errored {
		s.Failed++
	}
	return s.Show(arrival)
}

// Finish waits for what the node may still send, and closes. It returns how many indications did not come.
func (s *Sender) Finish() (missing int, err error) {
	const moment = 300 * time.Millisecond
	if s.conn == nil {
		return 0, nil
	}
	defer s.conn.Close()
	err = s.listen(s.Timeout, func() bool { return s.missing() > 0 })
	if err == nil && s.mayGetError {
		before := s.received
		err = s.listen(min(moment, s.Timeout), func() bool { return s.received == before })
	}
	return s.missing(), err
}

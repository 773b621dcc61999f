package probe

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/record"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// Link is the way to a node. It connects again whenever the node has closed it.
type Link struct {
	To       transport.Address
	Timeout  time.Duration // to connect, and for an answer
	Rate     int           // PDUs a second, at most
	Recorder *record.Recorder

	protocol schema.Protocol
	conn     *transport.Conn
	sentAt   time.Time
	sent     int
}

var errClosed = errors.New("the node has closed the link")

func (l *Link) send(ctx context.Context, data []byte) (err error) {
	select {
	case <-time.After(time.Until(l.sentAt.Add(time.Second / time.Duration(l.Rate)))):
	case <-ctx.Done():
		return ctx.Err()
	}
	if l.conn != nil && l.conn.PeerHasClosed() {
		l.close()
	}
	if l.conn == nil {
		dialling, cancel := context.WithTimeout(ctx, l.Timeout)
		defer cancel()
		if l.conn, err = transport.Dial(dialling, l.protocol, l.To, nil); err != nil {
			return err
		}
	}
	l.sentAt = time.Now()
	l.sent++
	l.Recorder.Write(l.origin(), data)
	if l.conn.Send(transport.Message{Data: data}, l.Timeout) != nil {
		l.close()
		return errClosed
	}
	return nil
}

func (l *Link) origin() capture.Origin {
	return capture.Origin{Src: l.conn.Local(), Dst: l.conn.Remote(), Protocol: l.protocol, Leg: capture.Recorded}
}

// receive returns nil and no error if nothing has come in time. Octets that are no PDU are returned with errClosed.
func (l *Link) receive(ctx context.Context, until time.Time) ([]byte, error) {
	if l.conn == nil {
		return nil, errClosed
	}
	defer context.AfterFunc(ctx, l.conn.Interrupt)()
	m, err := l.conn.Receive(until)
	switch {
	case ctx.Err() != nil:
		l.close() // a later read would be interrupted too
		return nil, ctx.Err()
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, nil
	case err != nil:
		m.Data = append([]byte(nil), l.conn.Unread()...)
	}
	o := l.origin()
	o.Src, o.Dst, o.PPID = o.Dst, o.Src, m.PPID
	l.Recorder.Write(o, m.Data)
	if err != nil {
		l.close()
		return m.Data, errClosed
	}
	data, _ := capture.CutSurplus(m.Data)
	return data, nil
}

func (l *Link) close() {
	if l.conn != nil {
		l.Recorder.Disconnect(l.origin())
		l.conn.Close()
		l.conn = nil
	}
}

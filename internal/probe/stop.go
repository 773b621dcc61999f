package probe

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// This file sees to it that no test warning is left on the air.

// holdsBack reports whether a PDU would start a warning at a node that has not shown that it stops one.
func (r *run) holdsBack(c *Case) bool {
	usual := r.soundCase(stop)
	return c.errand == start && (r.isHalted || (usual != nil && usual.Result != "" && !r.hasActed(usual)))
}

// stopLatest ends the warning that a case may have started, however the node has answered.
func (r *run) stopLatest(ctx context.Context, c *Case) error {
	if c.errand != start {
		return nil
	}
	if _, isOwn := r.stopOf(c.serial); !isOwn {
		return nil // it would get no answer, so it waits for the end
	}
	const tries = 2
	for range tries {
		isAnswered := len(c.Seen.Answers) > 0
		isConfirmed, err := r.stop(ctx, c.serial, c)
		if err != nil || isConfirmed {
			// A node that has not answered may get to the start only after its stop, so that is repeated at the end.
			if isConfirmed && isAnswered {
				r.forget(c.serial)
			}
			return err
		}
	}
	r.isHalted = true
	return nil
}

func (r *run) forget(serial cbs.SerialNumber) {
	r.Unstopped = slices.DeleteFunc(r.Unstopped, func(other cbs.SerialNumber) bool { return other == serial })
}

// stop ends one warning. after is the case that has just been tried, or nil.
func (r *run) stop(ctx context.Context, serial cbs.SerialNumber, after *Case) (isConfirmed bool, err error) {
	data, isOwn := r.stopOf(serial)
	if err := r.guard(data); err != nil {
		return false, err
	}
	if err := r.link.send(ctx, data); err != nil || !isOwn {
		return false, ignoreClosed(err)
	}
	for until := time.Now().Add(r.link.Timeout); ; {
		got, err := r.link.receive(ctx, until)
		if len(got) == 0 {
			return false, ignoreClosed(err)
		}
		a := readAnswer(r.Version, got)
		isOfStop := a.Part == traffic.Response && a.Procedure == int32(data[1])
		switch {
		case isOfStop && a.Serial == int32(serial):
			return r.confirms(a, r.tried[serial]), nil
		case after != nil && !isOfStop:
			r.attribute(a, after, nil)
		}
	}
}

// confirms takes the answer to the stop of a case's warning. The failure that the node gives
// for any message that it lacks will do, unless it has said that it started this one.
func (r *run) confirms(a *Answer, c *Case) bool {
	usual := r.soundCase(stop)
	hadNone := usual != nil && r.hasActed(usual) && slices.Equal(usual.Seen.response().Causes, a.Causes)
	hasStarted := c != nil && c.Seen.response() != nil && c.Seen.response().Result == traffic.Complete
	return a.Result == traffic.Complete || (hadNone && !hasStarted)
}

func ignoreClosed(err error) error {
	if errors.Is(err, errClosed) {
		return nil
	}
	return err
}

// stopAll tries once more for each warning that may be on the air.
func (r *run) stopAll(ctx context.Context) {
	if r.IsLeftOn() && r.Cut == nil {
		time.Sleep(time.Until(r.startedAt.Add(2 * r.link.Timeout))) // for a start that is late
	}
	for _, serial := range slices.Clone(r.Unstopped) {
		isConfirmed, err := r.stop(ctx, serial, nil)
		if err != nil {
			return // the node cannot be reached, and they are reported
		}
		if isConfirmed {
			r.forget(serial)
		}
	}
}

// CanStop reports whether the named version has a request that ends a warning.
func (p *Plan) CanStop() bool {
	_, isOwn := p.stopOf(0)
	return isOwn
}

// Stops returns the request that follows a case, to end what it may have started. That is nil for most.
func (p *Plan) Stops(c *Case) []byte {
	if c.errand != start {
		return nil
	}
	data, _ := p.stopOf(c.serial)
	return data
}

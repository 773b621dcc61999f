package probe

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// Outcome is what a probe has found.
type Outcome struct {
	*Plan
	Node      string // its address
	Began     time.Time
	Took      time.Duration
	Rate      int
	PDUs      int     // that were sent
	Asked     []*Case // the questions, in order
	Finding   Finding
	Behaviour *policy.Behaviour
	// Cut says why the run ended early, or is nil.
	Cut error
	// Unstopped are the warnings of the probe's own whose stop has no answer.
	Unstopped []cbs.SerialNumber
}

// Count returns how many cases have a result.
func Count(cases []*Case, r Result) (n int) {
	for _, c := range cases {
		if c.Result == r {
			n++
		}
	}
	return n
}

// Conclusion is fail if any case fails, and pass only if all were tried with a sound request beside them.
func (o *Outcome) Conclusion() Result {
	isProven := slices.ContainsFunc(o.Cases, func(c *Case) bool { return c.isSound })
	switch {
	case Count(o.Cases, Fail) > 0:
		return Fail
	case Count(o.Cases, Open) > 0, o.Cut != nil, !isProven, o.IsOtherVersion(), o.FailsAll(), o.IsLeftOn():
		return Open
	}
	return Pass
}

// FailsAll reports whether the node has failed every sound request, or the one to start a warning. It may not serve the area.
func (o *Outcome) FailsAll() bool {
	fails := func(c *Case) bool { return c.Seen.response() != nil && c.Seen.response().Result != traffic.Complete }
	if first := o.soundCase(start); first != nil {
		return fails(first)
	}
	sound := slices.DeleteFunc(slices.Clone(o.Cases), func(c *Case) bool { return !c.isSound })
	return len(sound) > 0 && !slices.ContainsFunc(sound, func(c *Case) bool { return !fails(c) })
}

// IsLeftOn reports whether a test warning that could have been stopped may not have been.
func (o *Outcome) IsLeftOn() bool { return len(o.Unstopped) > 0 && o.CanStop() }

// IsRuledOut reports whether more than a hint speaks against the built-in version that was named.
func (o *Outcome) IsRuledOut() bool { return o.lacksNamed(o.Finding.Possible) }

// IsOtherVersion reports whether the evidence speaks against the built-in version that was named.
func (o *Outcome) IsOtherVersion() bool { return o.lacksNamed(o.Finding.Likely) }

func (o *Outcome) lacksNamed(versions []*schema.Version) bool {
	return o.Version.Evidence() != schema.Supplied && !traffic.HasFormatOf(versions, o.Version)
}

// run is a probe under way.
type run struct {
	*Outcome
	link      *Link
	slowest   time.Duration // of the answers so far
	fence     *Case         // the sound request that goes between the cases, or nil
	tried     map[cbs.SerialNumber]*Case
	latest    map[int32]*Case // by procedure code
	startedAt time.Time       // the latest warning
	isHalted  bool            // a stop has failed, so no more warnings are started
}

// Run tries every case, and then asks for the version. It ends early if ctx does, and stops its own warnings in any case.
// The error is that of a node that could not be reached at all.
func (p *Plan) Run(ctx context.Context, link *Link) (*Outcome, error) {
	link.protocol = p.Version.Protocol()
	r := &run{link: link, tried: map[cbs.SerialNumber]*Case{}, latest: map[int32]*Case{}}
	r.Outcome = &Outcome{Plan: p, Node: link.To.String(), Began: time.Now(), Rate: link.Rate}
	defer link.close()

	r.Cut = r.tryCases(ctx)
	if link.sent == 0 {
		return nil, fmt.Errorf("nothing was sent: %w", r.Cut)
	}
	r.judgeAll()
	q := p.newInquiry(r.Behaviour)
	for _, c := range p.Cases {
		if c.Result != Open {
			q.take(c)
		}
	}
	if r.Cut == nil {
		r.Cut = r.ask(ctx, q)
	}
	r.stopAll(context.WithoutCancel(ctx))
	r.Finding = q.finding()
	r.Finding.Apart = q.apart(r.Finding.Likely)
	r.Took = time.Since(r.Began)
	r.PDUs = link.sent
	if errors.Is(r.Cut, context.Canceled) {
		r.Cut = errors.New("it was interrupted")
	}
	return r.Outcome, nil
}

var errNoSoundAnswer = errors.New("the node does not answer a sound request")

// tryCases takes the sound requests first, since all else is judged by them.
func (r *run) tryCases(ctx context.Context) error {
	hasSound := false
	for _, c := range r.Cases {
		if !c.isSound {
			continue
		}
		hasSound = true
		if r.holdsBack(c) {
			continue
		}
		if err := r.try(ctx, c); err != nil {
			return err
		}
		if r.fence == nil && len(c.Seen.Answers) > 0 {
			r.fence = c
		}
	}
	if hasSound && r.fence == nil {
		return errNoSoundAnswer
	}
	for _, c := range r.Cases {
		if usual := r.soundCase(c.errand); c.isSound || r.holdsBack(c) || (usual != nil && !r.hasActed(usual)) {
			continue
		}
		if err := r.tryAndFence(ctx, c); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) judgeAll() {
	for _, c := range r.Cases {
		usual := r.soundCase(c.errand)
		switch {
		case c.Result != "":
			r.judge(c)
		case r.holdsBack(c):
			c.end(Open, "not tried: the node may not stop a warning")
		case usual != nil && usual.Result != "" && r.Cut == nil:
			c.end(Open, "not tried: the node does not carry out the sound request")
		default:
			c.end(Open, "not tried: the run ended early")
		}
	}
	var unmodelled []string
	r.Behaviour, unmodelled = r.behaviour()
	r.NotTried = append(r.NotTried, unmodelled...)
}

// ask puts questions for as long as one splits the versions that remain.
func (r *run) ask(ctx context.Context, q *inquiry) error {
	isControlled := false
	for c := q.next(); c != nil; c = q.next() {
		if c.isHint && !isControlled {
			isControlled = true
			if control := q.control(); control != nil {
				c = control
				c.isControl = true
			}
		}
		if r.holdsBack(c) {
			c.Result = Open
			continue
		}
		if err := r.tryAndFence(ctx, c); err != nil {
			return err
		}
		r.Asked = append(r.Asked, c)
		if !c.isControl {
			q.take(c)
		}
	}
	return nil
}

// tryAndFence follows a PDU with a sound request, whose answer shows that the node lives and has no more to say.
func (r *run) tryAndFence(ctx context.Context, c *Case) error {
	if err := r.try(ctx, c); err != nil {
		return err
	}
	if _, err := core.ParseHeader(c.Sent); err != nil {
		r.link.close() // a stream has lost its framing
	}
	if r.fence == nil {
		return nil
	}
	const tries = 2 // the second on a new connection
	for range tries {
		serial := r.serial()
		fence := &Case{Sent: r.request(r.Version, r.fence.errand, serial).Bytes(), Expected: r.fence.Expected, errand: r.fence.errand, serial: serial}
		wasOpen := r.link.conn != nil
		err := r.exchange(ctx, fence, c)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if len(fence.Seen.Answers) > 0 {
			return r.stopLatest(ctx, fence)
		}
		c.Seen.Closed = c.Seen.Closed || (wasOpen && (fence.Seen.Closed || err != nil))
		r.link.close()
	}
	c.Seen.Mute = true
	return errNoSoundAnswer
}

func (r *run) try(ctx context.Context, c *Case) error {
	if err := r.exchange(ctx, c, nil); err != nil {
		return err
	}
	c.Result = Open
	return r.stopLatest(ctx, c)
}

// exchange sends a PDU, and waits for what it should bring. before is the case that a sound request follows, or nil.
func (r *run) exchange(ctx context.Context, c, before *Case) error {
	if err := r.guard(c.Sent); err != nil {
		return fmt.Errorf("a PDU was held back: %w", err)
	}
	sent := r.link.sent
	err := r.link.send(ctx, c.Sent)
	if c.errand == start && r.link.sent > sent {
		r.Unstopped = append(r.Unstopped, c.serial)
		r.startedAt = time.Now()
	}
	if errors.Is(err, errClosed) {
		c.Seen.Closed = true
		return nil
	}
	if err != nil {
		return err
	}
	r.tried[c.serial] = c
	r.latest[int32(c.Sent[1])] = c
	wait := r.link.Timeout
	if c.Expected.isSilent() && c.Clause != "" && r.fence != nil {
		wait = r.quiet()
	}
	return r.listen(ctx, c, before, r.link.sentAt.Add(wait))
}

// quiet is how long silence must last, before the answer to a sound request confirms it.
func (r *run) quiet() time.Duration {
	const least = 200 * time.Millisecond
	return min(max(least, 5*r.slowest), r.link.Timeout)
}

func (r *run) listen(ctx context.Context, c, before *Case, until time.Time) error {
	for len(c.Seen.Answers) == 0 || (c.Expected.IsAnswered && c.Seen.response() == nil) {
		data, err := r.link.receive(ctx, until)
		if len(data) > 0 {
			r.attribute(readAnswer(r.Version, data), c, before)
		}
		if len(c.Seen.Answers) == 0 {
			c.Took = time.Since(r.link.sentAt)
		}
		switch {
		case errors.Is(err, errClosed):
			c.Seen.Closed = true
			return nil
		case err != nil || data == nil:
			return err
		case len(c.Seen.Answers) > 0 && time.Until(until) > r.quiet():
			until = time.Now().Add(r.quiet()) // an Error-Indication may come beside the answer
		}
	}
	return nil
}

// attribute gives a PDU to the case that it is about. An Error-Indication seldom says which.
func (r *run) attribute(a *Answer, c, before *Case) {
	owner := c
	switch named := r.tried[cbs.SerialNumber(a.Serial)]; {
	case a.Part == traffic.Indication && !a.isError && !a.isUnreadable:
		return // the node tells of something by itself
	case named != nil && a.Serial > 0 && a.MessageID == int32(r.ID) && (a.isError || a.Procedure == int32(named.Sent[1])):
		owner = named
	case a.Part == traffic.Response && a.Procedure != int32(c.Sent[1]) && r.latest[a.Procedure] != nil:
		owner = r.latest[a.Procedure]
	case before != nil && (a.isError != (r.fence.Seen.response() == nil) || (!a.isError && a.Procedure != int32(c.Sent[1]))):
		owner = before // it is not what the sound request gets
	}
	if len(owner.Seen.Answers) == 0 && owner == c {
		c.Took = time.Since(r.link.sentAt)
		r.slowest = max(r.slowest, c.Took)
	}
	owner.Seen.Answers = append(owner.Seen.Answers, a)
}

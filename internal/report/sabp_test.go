package report_test

import (
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/sabp"
)

var sacs = testkit.SACs

func counts(n uint16, codes ...uint16) (all []sabp.AreaCount) {
	for _, a := range sacs(codes...) {
		all = append(all, sabp.AreaCount{Area: a, Broadcasts: n})
	}
	return all
}

// failures has the first area.
func failures(cause sabp.Cause) []sabp.AreaFailure {
	return []sabp.AreaFailure{{Area: sacs(1)[0], Cause: cause}}
}

func (t *tape) alert(serial cbs.SerialNumber, codes ...uint16) *sabp.WriteReplace {
	m := &sabp.WriteReplace{MessageID: cmas, NewSerial: serial, Areas: sacs(codes...), RepetitionPeriod: 60}
	testkit.Check(t, m.SetText("Flood warning", ""))
	return m
}

// write sends a request, which the RNC carries out.
func (t *tape) write(codes ...uint16) *tape {
	return t.down(t.alert(0x10, codes...)).up(&sabp.WriteReplaceComplete{MessageID: cmas, NewSerial: 0x10, Completed: counts(0, codes...)})
}

func (t *tape) kill(broadcasts uint16, codes ...uint16) *tape {
	return t.down(&sabp.Kill{MessageID: cmas, OldSerial: 0x10, Areas: sacs(codes...)}).
		up(&sabp.KillComplete{MessageID: cmas, OldSerial: 0x10, Completed: counts(broadcasts, codes...)})
}

func (t *tape) status(broadcasts uint16) *tape {
	return t.down(&sabp.MessageStatusQuery{MessageID: cmas, OldSerial: 0x10, Areas: sacs(1)}).
		up(&sabp.MessageStatusQueryComplete{MessageID: cmas, OldSerial: 0x10, Completed: counts(broadcasts, 1)})
}

func TestTheLifeOfAWarningAtAnRNC(t *testing.T) {
	rnc := func() *tape { return newTape(t, "13.0.0") }
	kill := &sabp.Kill{MessageID: cmas, OldSerial: 0x10, Areas: sacs(1, 2)}
	update := rnc().alert(0x11, 1)
	update.OldSerial = new(cbs.SerialNumber(0x10))
	replaced := func(n uint16) message {
		return &sabp.WriteReplaceComplete{MessageID: cmas, NewSerial: 0x11, Completed: counts(n, 1)}
	}
	refused := func(serial cbs.SerialNumber, cause sabp.Cause) message {
		return &sabp.WriteReplaceFailure{MessageID: cmas, NewSerial: serial, Failures: failures(cause)}
	}
	void := rnc().alert(0x10, 1)
	void.Paging = true
	void.ContentVoid = true
	requireLives(t, []life{
		{"killed in one area", rnc().write(1, 2).kill(1, 1), "ok; yes all"},
		{"killed where it began before the capture", rnc().write(1).kill(1, 2), "ok; yes all"},
		{"killed before it was due", rnc().write(1).wait(time.Second).kill(0, 1), "ok; no none"},
		{
			"a Kill fails in one area", rnc().write(1, 2).down(kill).
				up(&sabp.KillFailure{MessageID: cmas, OldSerial: 0x10, Failures: failures(sabp.UnspecifiedError), Completed: counts(1, 2)}),
			"trouble; yes all stop-failed",
		},
		{"a Kill with no answer", rnc().write(1).down(kill), "trouble; unknown all stop-unanswered"},
		{"and a query shows it", rnc().write(1).down(kill).status(1), "trouble; yes all stop-unanswered"},
		{"and a second Kill ends it", rnc().write(1).down(kill).wait(time.Minute).kill(1, 1), "trouble; no all stop-unanswered"},
		{"a start with no answer", rnc().down(rnc().alert(0x10, 1)), "trouble; unknown unknown unanswered"},
		{"a query counts none", rnc().write(1).wait(time.Hour).status(0), "trouble; yes none never-broadcast"},
		{"a query comes early", rnc().write(1).status(0), "ok; yes all"},
		{"replaced", rnc().write(1).wait(time.Hour).down(update).up(replaced(60)), "ok; no all; yes all"},
		{"replaced, and never sent", rnc().write(1).wait(time.Hour).down(update).up(replaced(0)), "trouble; no none never-broadcast; yes all"},
		{"not replaced", rnc().write(1).down(update).up(refused(0x11, sabp.RNCMemoryExceeded)), "trouble; yes all; no none failed"},
		{
			"an update with no old number", rnc().write(1).down(rnc().alert(0x11, 1)).up(refused(0x11, sabp.MessageReferenceAlreadyUsed)),
			"trouble; yes all; no none failed",
		},
		{"a Failure lists only its own", rnc().down(rnc().alert(0x10, 1, 2)).up(refused(0x10, sabp.RNCMemoryExceeded)), "trouble; yes part failed"},
		{"reset", rnc().write(1).down(&sabp.Reset{Areas: sacs(1)}).up(&sabp.ResetComplete{Areas: sacs(1)}), "ok; no all"},
		{"a restart", rnc().write(1).up(&sabp.Restart{Areas: sacs(1)}), "trouble; no all not-reloaded"},
		{"told from another address", rnc().write(1).at(2).up(&sabp.Restart{Areas: sacs(1)}), "trouble; no all not-reloaded"},
		{"and a reload", rnc().write(1).up(&sabp.Restart{Areas: sacs(1)}).write(1), "ok; yes all"},
		{
			"its data is kept", rnc().write(1).up(&sabp.Failure{Areas: sacs(1)}, &sabp.Restart{Areas: sacs(1), Recovery: sabp.DataAvailable}),
			"trouble; yes all out-of-service",
		},
		{"at two RNCs", rnc().write(1).at(2).write(1).kill(1, 1), "ok; yes all"},
		{
			"paging alone has no count", rnc().down(void).up(&sabp.WriteReplaceComplete{MessageID: cmas, NewSerial: 0x10, Completed: counts(0, 1)}).
				wait(time.Hour).kill(0, 1),
			"ok; no all",
		},
	})
}

func TestWhatAQueryShows(t *testing.T) {
	rnc := func() *tape { return newTape(t, "13.0.0") }
	fiveTimes := func() *tape {
		m := rnc().alert(0x10, 1)
		m.Broadcasts = 5
		return rnc().down(m).up(&sabp.WriteReplaceComplete{MessageID: cmas, NewSerial: 0x10, Completed: counts(0, 1)})
	}
	query := &sabp.MessageStatusQuery{MessageID: cmas, OldSerial: 0x10, Areas: sacs(1)}
	noCount := &sabp.MessageStatusQueryComplete{
		MessageID: cmas, OldSerial: 0x10, Completed: []sabp.AreaCount{{Area: sacs(1)[0], Info: sabp.CountUnknown}},
	}
	restart := &sabp.Restart{Areas: sacs(1)}
	requireLives(t, []life{
		{"no count", rnc().write(1).wait(time.Hour).down(query).up(noCount), "open; yes all not-confirmed?"},
		{"no count after a restart", rnc().write(1).up(restart).down(query).up(noCount), "trouble; no all not-reloaded"},
		{"no count after a Kill", rnc().write(1).kill(1, 1).down(query).up(noCount), "ok; no all"},
		{"it is behind", fiveTimes().wait(time.Hour).status(2).wait(2 * time.Minute), "ok; yes all"},
		{"and catches up", fiveTimes().wait(time.Hour).status(2).wait(4 * time.Minute), "ok; no all"},
		{"or is lost", fiveTimes().wait(time.Hour).status(2).up(restart), "trouble; no all not-reloaded"},
		{"it stands still", rnc().write(1).status(1).wait(time.Hour).status(1), "open; yes all stalled?"},
		{"it goes on", rnc().write(1).status(1).wait(time.Hour).status(61), "ok; yes all"},
		{"it is done", fiveTimes().wait(250 * time.Second).status(5).up(restart), "ok; no all"},
		{
			"another update is not known", rnc().write(1).down(&sabp.MessageStatusQuery{MessageID: cmas, OldSerial: 0x11, Areas: sacs(1)}).
				up(&sabp.MessageStatusQueryFailure{MessageID: cmas, OldSerial: 0x11, Failures: failures(sabp.ValidCNMessageNotIdentified)}),
			"trouble; yes all",
		},
	})
}

func TestAnswersThatFitNoRequestWell(t *testing.T) {
	rnc := func() *tape { return newTape(t, "13.0.0") }
	objection := &sabp.ErrorIndication{Cause: new(sabp.UnspecifiedError)}
	done := &sabp.WriteReplaceComplete{MessageID: cmas, NewSerial: 0x10, Completed: counts(0, 1)}
	requireLives(t, []life{
		{"an Error-Indication", rnc().down(rnc().alert(0x10, 1)).up(objection), "trouble; no none failed"},
		{"and then a Complete", rnc().down(rnc().alert(0x10, 1)).up(objection, done), "trouble; yes all"},
		{
			"before two Completes", rnc().down(rnc().alert(0x10, 1)).down(rnc().alert(0x10, 2)).
				up(objection, done, &sabp.WriteReplaceComplete{MessageID: cmas, NewSerial: 0x10, Completed: counts(0, 2)}),
			"trouble; yes all",
		},
		{"and a repetition", rnc().down(rnc().alert(0x10, 1)).up(objection).write(1), "trouble; yes all failed"},
		{
			"a Kill-Complete leaves an area out", rnc().down(&sabp.Kill{MessageID: cmas, OldSerial: 0x10, Areas: sacs(1, 2)}).
				up(&sabp.KillComplete{MessageID: cmas, OldSerial: 0x10, Completed: counts(1, 1)}),
			"open",
		},
		{"a stray Complete", rnc().kill(1, 1).up(done), "open"},
		{"a stray Failure", rnc().kill(1, 1).up(&sabp.KillFailure{MessageID: cmas, Failures: failures(sabp.UnspecifiedError)}), "trouble"},
		{"time runs backwards", rnc().kill(1, 1).wait(-time.Hour).write(1), "open; yes all"},
		{"but not at one RNC", rnc().kill(1, 1).wait(-time.Hour).at(2).write(1), "ok; yes all"},
		{"a restart that keeps data starts nothing", rnc().write(1).kill(1, 1).up(&sabp.Restart{Areas: sacs(1), Recovery: sabp.DataAvailable}), "ok; no all"},
	})
}

package report_test

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/warning"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// These nodes follow no specification: they say anything, at any time.

func babbleOfRNC(t *rapid.T, tape *tape) {
	number := oneOf[cbs.SerialNumber](t, "serial", 0x10, 0x11)
	codes := someOf[uint16](t, "areas", 1, 2, 3)
	done := counts(oneOf[uint16](t, "count", 0, 1, 3), codes...)
	done[0].Info = oneOf(t, "info", 0, 0, sabp.CountUnknown, sabp.CountOverflow)
	failed := failures(oneOf(t, "cause", sabp.UnspecifiedError, sabp.MessageReferenceAlreadyUsed, sabp.ValidCNMessageNotIdentified))
	if rapid.Bool().Draw(t, "asks") {
		tape.down(randomOfRNC(t, tape))
	}
	tape.up(oneOf[message](t, "message",
		&sabp.WriteReplaceComplete{MessageID: cmas, NewSerial: number, Completed: done},
		&sabp.WriteReplaceFailure{MessageID: cmas, NewSerial: number, Failures: failed},
		&sabp.KillComplete{MessageID: cmas, OldSerial: number, Completed: done},
		&sabp.KillFailure{MessageID: cmas, OldSerial: number, Failures: failed},
		&sabp.MessageStatusQueryComplete{MessageID: cmas, OldSerial: number, Completed: done},
		&sabp.MessageStatusQueryFailure{MessageID: cmas, OldSerial: number, Failures: failed},
		&sabp.Restart{Areas: sacs(codes...), Recovery: oneOf(t, "recovery", sabp.DataLost, sabp.DataAvailable)},
		&sabp.Failure{Areas: sacs(codes...)},
		&sabp.ErrorIndication{Cause: new(sabp.UnspecifiedError)},
	))
}

func babbleOfMME(t *rapid.T, tape *tape) {
	some := someOf[uint32](t, "cells", 0x101, 0x102, 0x201)
	empty := oneOf(t, "empty", nil, nil, []sbcap.ENB{enb(1)}, []sbcap.ENB{enb(2)})
	where := []option{
		oneOf(t, "via", via(), via(1), via(2), via(1, 2), viaENB(1)),
		oneOf(t, "in", times(0), times(1), inCells(some...), inTAs(1), inTAs(1, 2), inEmergency(7), inEmergency(7, 8)),
		oneOf(t, "indication", asking, serial(0x10)),
	}
	switch oneOf(t, "event", "start", "start", "start", "etws", "stop", "unanswered", "scheduled", "scheduled", "cancelled", "restart", "other") {
	case "start":
		tape.start(where...)
	case "etws":
		tape.start(append(where, quake)...)
	case "stop":
		tape.stop(where...)
	case "unanswered":
		tape.down(randomOfMME(t, tape))
	case "scheduled":
		listed := oneOf(t, "list", nil, list(some...), under(1, some...), under(2, some...), underEmergency(some...))
		tape.up(&sbcap.WriteReplaceIndication{MessageID: oneOf(t, "id", cmas, cmas, etws), Serial: 0x10, Scheduled: listed, Empty: empty})
	case "cancelled":
		tape.cancelled(some[0], oneOf[uint16](t, "count", 0, 1), empty...)
	case "restart":
		areas := oneOf(t, "emergency areas", nil, []sbcap.EmergencyArea{7}, []sbcap.EmergencyArea{7, 8})
		tape.up(&sbcap.RestartIndication{Cells: cells(some...), ENB: enb(1), TAIs: tais(someOf[uint16](t, "areas", 1, 2)...), EmergencyAreas: areas})
	default:
		tape.up(oneOf[message](t, "message",
			&sbcap.FailureIndication{Cells: cells(some...), ENB: enb(1)},
			&sbcap.StopResponse{MessageID: cmas, Serial: 0x10},
			&sbcap.WriteReplaceResponse{MessageID: cmas, Serial: 0x10},
			&sbcap.WriteReplaceResponse{MessageID: cmas, Serial: 0x10, UnknownTAIs: tais(2)},
		))
	}
}

func TestNoTrafficIsOKWhileAFateIsUnknown(t *testing.T) {
	for version, babble := range map[string]func(*rapid.T, *tape){"13.0.0": babbleOfRNC, "sbcap:18.0.0": babbleOfMME} {
		testkit.Property(t, "3000", func(r *rapid.T) {
			tape := newTape(t, version)
			for range rapid.IntRange(1, 12).Draw(r, "steps") {
				babble(r, tape.at(oneOf(r, "node", 1, 1, 2)).wait(oneOf(r, "wait", 0, 2*time.Second, 70*time.Second)))
			}
			told := tape.report()
			for _, w := range told.Warnings {
				for _, d := range w.Deliveries {
					d.Shares(tape.now) // it must not panic
				}
				if told.Conclusion(false) == report.OK && (w.OnAir == warning.Unknown || w.WentOut == warning.UnknownExtent) {
					r.Fatal(tape.told())
				}
			}
		})
	}
}

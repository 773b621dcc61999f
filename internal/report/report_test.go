package report_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/warning"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

func TestTheStories(t *testing.T) {
	for _, story := range testkit.Stories(t) {
		data, err := os.ReadFile(story.Path)
		testkit.Check(t, err)
		tape := newTape(t, append(story.Flags, "--cbc", "sbcap:18.0.0")[1])
		input.Read(bytes.NewReader(data), story.File, input.Options{}, func(item *input.Item) bool {
			tape.items = append(tape.items, *item)
			tape.items[len(tape.items)-1].Data = bytes.Clone(item.Data)
			return true
		})
		r := tape.report()
		told := testkit.Told{Conclusion: string(r.Conclusion(false)), Warnings: map[int]testkit.Life{}}
		for _, w := range r.Warnings {
			told.Warnings[w.First().PDU] = testkit.Life{OnAir: w.OnAir.String(), WentOut: string(w.WentOut)}
		}
		story.Judge(t, told)
	}
}

// many has so many warnings, each of which is broadcast once.
func many(t *testing.T, n int) *tape {
	t.Helper()
	tape := newTape(t, "sbcap:18.0.0")
	for i := range n {
		tape.start(times(1), inTAs(1), serial(cbs.SerialNumber(i))).wait(time.Minute)
	}
	return tape
}

func TestEveryWarningCounts(t *testing.T) {
	tape := many(t, 1000)
	if got := tape.report().Conclusion(false); got != report.OK {
		t.Errorf("got %s", got)
	}
	r := tape.start(serial(0xffff), inTAs(1)).restart(0x101, 1).report()
	if want := (report.Tally{Kind: warning.NotReloaded, Sure: true, Warnings: 1}); !slices.Equal(r.Tallies, []report.Tally{want}) {
		t.Errorf("got %+v", r.Tallies)
	}
}

func TestBeyondALimitNothingIsOK(t *testing.T) {
	tape := many(t, warning.MaxWarnings+1)
	if r := tape.report(); r.Conclusion(false) != report.Open || r.Unfollowed != 1 || len(r.Warnings) != warning.MaxWarnings {
		t.Errorf("got %s, and %+v", r.Conclusion(false), r.Counts)
	}
	tape.start(serial(0xffff), func(m *request) { m.RepetitionPeriod = 0 })
	if got := tape.report().Conclusion(false); got != report.Trouble {
		t.Errorf("a request that broadcasts nothing is %s", got)
	}
}

func TestAWarningWithTooManyAreasLeavesItOpen(t *testing.T) {
	tape := newTape(t, "sbcap:18.0.0")
	areas := inTAs(upTo(math.MaxUint16)...)
	for n := range cbs.SerialNumber(warning.MaxAreas/math.MaxUint16 + 1) {
		tape.start(serial(n), areas, times(1))
	}
	r := tape.wait(time.Hour).report()
	first, last := r.Warnings[0], r.Warnings[len(r.Warnings)-1]
	if r.Conclusion(false) != report.Open || !r.Limited || first.OnAir != warning.No || last.OnAir != warning.Unknown {
		t.Errorf("got %s, with %s and %s on the air", r.Conclusion(false), first.OnAir, last.OnAir)
	}
}

// relayed is the record of a proxy that gets a request, and sends on what it makes of that.
func relayed(t *testing.T, cbc, rnc, onward string) *tape {
	t.Helper()
	tape := newTape(t, cbc)
	tape.ran = testkit.Version(t, rnc)
	asCBC, asRNC := address(8, 1), address(9, 2)
	done := &sabp.WriteReplaceComplete{MessageID: cmas, NewSerial: 0x10, Completed: counts(0, 1)}
	tape.put(address(0, 1), asRNC, capture.Recorded, tape.encode(tape.cbc, tape.alert(0x10, 1)))
	tape.put(asCBC, address(1, 2), capture.Relayed, tape.encode(testkit.Version(t, onward), tape.alert(0x10, 1)))
	tape.put(address(1, 2), asCBC, capture.Recorded, tape.encode(tape.ran, done))
	tape.put(asRNC, address(0, 1), capture.Relayed, tape.encode(tape.cbc, done))
	return tape
}

func TestWhatAProxySendsIsJudgedAgainstItsReceiver(t *testing.T) {
	requireLives(t, []life{{"transcoded", relayed(t, "4.1.0", "13.0.0", "13.0.0"), "ok; yes all"}})
	r := relayed(t, "4.1.0", "13.0.0", "4.1.0").report()
	onward := r.Warnings[0].Deliveries[1]
	if r.Misread != 1 || r.Conclusion(false) != report.Trouble || onward.Read == nil || onward.Read.Text == onward.Text.Text {
		t.Errorf("as it was: %+v, and read as %+v", r.Counts, onward.Read)
	}
	if r := relayed(t, "3.5.0", "13.0.0", "4.1.0").report(); r.Conclusion(false) != report.Trouble {
		t.Errorf("for the wrong version: %+v", r.Counts)
	}
}

func TestWhatIsLostInAProxyIsTrouble(t *testing.T) {
	for want, change := range map[string]func(*sabp.WriteReplace){
		"trouble; yes all paging-lost": func(m *sabp.WriteReplace) { m.Paging = true },
		"trouble; yes all changed":     func(m *sabp.WriteReplace) { m.Broadcasts = 7 },
	} {
		tape := relayed(t, "13.0.0", "7.0.0", "7.0.0")
		given := tape.alert(0x10, 1)
		change(given)
		tape.items[0].Data = tape.encode(tape.cbc, given)
		requireLives(t, []life{{want, tape, want}})
	}
}

func TestARefusalByTheProxyBlamesNoNode(t *testing.T) {
	refusal := &sbcap.WriteReplaceResponse{MessageID: cmas, Serial: 0x10, Cause: sbcap.ParameterNotRecognised}
	for _, isPassedOn := range []bool{false, true} {
		tape := newTape(t, "sbcap:18.0.0")
		asked, refused := tape.encode(tape.cbc, tape.request()), tape.encode(tape.cbc, refusal)
		tape.put(address(0, 1), address(9, 2), capture.Recorded, asked)
		if isPassedOn {
			tape.put(address(8, 1), address(1, 2), capture.Relayed, asked)
			tape.put(address(1, 2), address(8, 1), capture.Recorded, refused)
		}
		tape.put(address(9, 2), address(0, 1), capture.Relayed, refused)
		if r := tape.report(); (r.Refused == 1) == isPassedOn || (r.Disagreeing == 1) != isPassedOn {
			t.Errorf("passed on %v: %+v", isPassedOn, r.Counts)
		}
	}
}

func TestANodeCarriesOutWhatItReads(t *testing.T) {
	tape := newTape(t, "sbcap:18.0.0")
	tape.ran = testkit.Version(t, "sbcap:9.3.0")
	tape.start(func(m *request) { m.NR = true }).stop()
	if r := tape.report(); r.Warnings[0].OnAir != warning.No || *r.Groups[0].First.Verdict == compat.OK {
		t.Errorf("an MME that does not know the selector has sent it to E-UTRA, but on_air is %s", r.Warnings[0].OnAir)
	}
}

func TestAMultiHomedNodeAnswersFromAnotherAddress(t *testing.T) {
	tape := newTape(t, "sbcap:18.0.0")
	tape.down(tape.request()).at(2).up(&sbcap.WriteReplaceResponse{MessageID: cmas, Serial: 0x10})
	requireLives(t, []life{{"one link waits", tape, "ok; yes accepted"}})
}

// BenchmarkLinks gives each MME a warning of its own, a restart, a reload and a stop.
func BenchmarkLinks(b *testing.B) {
	for _, links := range []int{1000, 10_000} {
		tape := newTape(b, "sbcap:18.0.0")
		for i := range links {
			own, area, cell := serial(cbs.SerialNumber(i)), inTAs(uint16(i)), uint32(i)<<8|1
			tape.at(i+1).start(own, area).restart(cell, uint16(i)).start(own, viaENB(uint32(i)), inCells(cell)).stop(own, area)
		}
		b.Run(fmt.Sprint(links), func(b *testing.B) {
			for b.Loop() {
				tape.report()
			}
		})
	}
}

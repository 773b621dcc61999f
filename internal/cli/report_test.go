package cli_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// story writes a capture of one CBC and its nodes.
type story struct {
	*testing.T
	cbc, ran *schema.Version
	file     bytes.Buffer
	packets  *capture.Writer
	now      time.Time
	node     byte
}

func newStory(t *testing.T, cbc, ran string) *story {
	t.Helper()
	s := &story{T: t, cbc: testkit.Version(t, cbc), ran: testkit.Version(t, ran), now: time.Unix(1e9, 0), node: 7}
	var err error
	s.packets, err = capture.NewWriter(&s.file, false)
	testkit.Check(t, err)
	return s
}

type message = testkit.Message

func (s *story) put(up bool, messages []message) *story {
	port := capture.Port(s.cbc.Protocol())
	for _, m := range messages {
		s.now = s.now.Add(10 * time.Millisecond)
		o := capture.Origin{Time: s.now, Protocol: s.cbc.Protocol(), Src: netip.MustParseAddrPort("192.0.2.1:40000")}
		o.Dst = netip.AddrPortFrom(netip.AddrFrom4([4]byte{198, 51, 100, s.node}), port)
		v := s.cbc
		if up {
			o.Src, o.Dst, v = o.Dst, o.Src, s.ran
		}
		testkit.Check(s, s.packets.Write(o, testkit.Encode(s, v, m)))
	}
	return s
}

func (s *story) down(messages ...message) *story { return s.put(false, messages) }
func (s *story) up(messages ...message) *story   { return s.put(true, messages) }

func (s *story) wait(d time.Duration) *story {
	s.now = s.now.Add(d)
	return s
}

func (s *story) path() string {
	path := filepath.Join(s.TempDir(), "link.pcap")
	testkit.Check(s, os.WriteFile(path, s.file.Bytes(), 0o600))
	return path
}

// told returns the exchanges and the fates of the warnings, a line each, and the exit status.
func (s *story) told(flags ...string) []string {
	shown, status := run(append([]string{"report", "--format", "json", s.path()}, flags...)...)
	var lines []string
	for line := range strings.Lines(shown) {
		var r struct {
			Kind, Result, Verdict string
			Request, Answer       int
			Indications           []int
			Failed                int  `json:"failed_areas"`
			CutOff                bool `json:"cut_off"`
			Agrees                *bool
			ExplainedBy           []string `json:"explained_by"`
			Areas                 []struct {
				Fate, Cause string
				Areas       []string
			}
		}
		if json.Unmarshal([]byte(line), &r) != nil {
			continue // a note
		}
		switch {
		case r.Kind == "warning":
			lines = append(lines, fmt.Sprint("warning ", r.Request, r.Areas))
		case r.Kind != "exchange":
		case r.Agrees != nil && !*r.Agrees:
			lines = append(lines, fmt.Sprintf("%d>%d %s, not %s; so %s", r.Request, r.Answer, r.Result, r.Verdict, r.ExplainedBy[0]))
		default:
			words := fmt.Sprintf("%d>%d %s %s failed:%d %v cut:%v", r.Request, r.Answer, r.Result, r.Verdict, r.Failed, r.Indications, r.CutOff)
			lines = append(lines, strings.NewReplacer(" failed:0", "", " []", "", " cut:false", "").Replace(words))
		}
	}
	return append(lines, fmt.Sprint("exit ", status))
}

var sacs = testkit.SACs

func counted(codes ...uint16) (counts []sabp.AreaCount) {
	for _, a := range sacs(codes...) {
		counts = append(counts, sabp.AreaCount{Area: a})
	}
	return counts
}

func alert(serial cbs.SerialNumber, text string, codes ...uint16) *sabp.WriteReplace {
	m := &sabp.WriteReplace{MessageID: 4371, NewSerial: serial, Areas: sacs(codes...), RepetitionPeriod: 60}
	_ = m.SetText(text, "") // Encode refuses it without content
	return m
}

func done(serial cbs.SerialNumber, codes ...uint16) message {
	return &sabp.WriteReplaceComplete{MessageID: 4371, NewSerial: serial, Completed: counted(codes...)}
}

func TestReportPairsAndFollows(t *testing.T) {
	named := []string{"--cbc", "13.0.0", "--rnc", "13.0.0"}
	same := func() *story { return newStory(t, "13.0.0", "13.0.0") }
	update := alert(0x11, "b", 1)
	update.OldSerial = new(cbs.SerialNumber(0x10))
	once := alert(0x10, "a", 1)
	once.Broadcasts = 1
	kill := &sabp.Kill{MessageID: 4371, OldSerial: 0x10, Areas: sacs(2)}
	load := func(code uint16) message {
		return &sabp.LoadQueryComplete{Loads: []sabp.AreaLoad{{Area: sacs(code)[0]}}}
	}
	full := &sabp.WriteReplaceFailure{MessageID: 4371, NewSerial: 0x10, Failures: []sabp.AreaFailure{{Area: sacs(1)[0], Cause: sabp.RNCCapacityExceeded}}}
	syntax := &sabp.ErrorIndication{Cause: new(sabp.TransferSyntaxError)}
	tai := func(code uint16) []sbcap.TAI { return []sbcap.TAI{{PLMN: cbs.PLMN{0, 0xf1, 0x10}, TAC: code}} }
	write := func(serial cbs.SerialNumber, tais ...sbcap.TAI) *sbcap.WriteReplaceRequest {
		m := &sbcap.WriteReplaceRequest{Serial: serial, TAIs: tais, RepetitionPeriod: 60, Broadcasts: 9, SendIndication: len(tais) > 0}
		testkit.Check(t, m.SetText("a", ""))
		return m
	}
	listed := &sbcap.Coverage[sbcap.TAI, sbcap.Cell, sbcap.Cell]{Cells: []sbcap.Cell{{PLMN: tai(1)[0].PLMN, ID: 1}}}
	twoNodes := same().down(alert(0x10, "a", 1))
	twoNodes.node = 8
	for name, c := range map[string]struct{ got, want []string }{
		"out of order": {
			same().down(alert(0x10, "a", 1), alert(0x20, "b", 1), &sabp.LoadQuery{Areas: sacs(1)}, &sabp.LoadQuery{Areas: sacs(2)}).
				up(load(2), done(0x20, 1), load(1), done(0x10, 1)).told(),
			[]string{
				"1>8 complete ok", "2>6 complete ok", "3>7 complete ok", "4>5 complete ok",
				"warning 1 [{left running  [001-01-1-1]}]", "warning 2 [{left running  [001-01-1-1]}]", "exit 0",
			},
		},
		"replaced, stopped and lost": {
			same().down(alert(0x10, "a", 1, 2, 3)).up(done(0x10, 1, 2, 3)).down(update).up(done(0x11, 1)).
				down(kill).up(&sabp.KillComplete{MessageID: 4371, OldSerial: 0x10, Completed: counted(2)}, &sabp.Restart{Areas: sacs(3)}).told(),
			[]string{
				"1>2 complete ok", "3>4 complete ok", "5>6 complete ok",
				"warning 1 [{replaced  [001-01-1-1]} {stopped  [001-01-1-2]} {lost in a restart  [001-01-1-3]}]",
				"warning 3 [{left running  [001-01-1-1]}]", "exit 1",
			},
		},
		"ignored, and cut off": {
			same().down(once).up(done(0x10, 1)).down(kill).wait(time.Minute).down(kill).told(),
			[]string{"1>2 complete ok", "3>0 unanswered ok", "4>0 unanswered ok cut:true", "warning 1 [{ran its course  [001-01-1-1]}]", "exit 1"},
		},
		"another node's answer": {
			twoNodes.up(done(0x10, 1)).told(named...),
			[]string{"1>0 unanswered ok cut:true", "warning 1 [{unanswered  [001-01-1-1]}]", "exit 1"},
		},
		"capacity contradicts nothing": {
			same().down(alert(0x10, "a", 1)).up(full).told("--cbc", "13.0.0", "--rnc", "3.4.0"),
			[]string{"1>2 failed rejected failed:1", "warning 1 [{failed rNC-capacity-exceeded [001-01-1-1]}]", "exit 1"},
		},
		"an error that was not predicted": {
			same().down(alert(0x10, "a", 1)).up(syntax).told(named...),
			[]string{"1>2 error, not ok; so 3.4.0", "warning 1 [{failed transfer-syntax-error [001-01-1-1]}]", "exit 1"},
		},
		"a success that was not predicted": {
			same().down(alert(0x10, "a", 1)).up(done(0x10, 1)).told("--cbc", "13.0.0", "--rnc", "3.4.0"),
			[]string{"1>2 complete, not rejected; so 3.8.0", "warning 1 [{left running  [001-01-1-1]}]", "exit 1"},
		},
		"an error goes to the request that earns it": {
			same().down(kill, alert(0x10, "a", 1)).up(syntax).told("--cbc", "13.0.0", "--rnc", "3.5.0")[:2],
			[]string{"1>0 unanswered ok", "2>3 error rejected"},
		},
		"versions that are not settled": {
			newStory(t, "3.4.0", "3.4.0").down(alert(0x10, "a", 1)).up(done(0x10, 1)).told()[:1], []string{"1>2 complete "},
		},
		"an MME": {
			newStory(t, "sbcap:18.0.0", "sbcap:18.0.0").
				down(write(1, append(tai(1), tai(2)...)...)).
				up(&sbcap.WriteReplaceResponse{Serial: 1, UnknownTAIs: tai(2)}).
				down(write(2), &sbcap.StopRequest{Serial: 2, TAIs: tai(9)}).
				up(&sbcap.WriteReplaceResponse{Serial: 2}, &sbcap.StopResponse{Serial: 2, Cause: sbcap.TrackingAreaNotValid}).
				up(&sbcap.WriteReplaceIndication{Serial: 1, Scheduled: listed}).told("--cbc", "18.0.0", "--mme", "18.0.0"),
			[]string{
				"1>2 complete ok failed:1 [7]", "3>5 complete ok", "4>6 failed ok failed:1",
				"warning 1 [{replaced  [001-01-1]} {failed tracking-area-not-valid [001-01-2]}]", "warning 3 [{left running  [every cell]}]", "exit 1",
			},
		},
	} {
		if diff := cmp.Diff(c.want, c.got); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestAReportOfManyDifferentPDUsStaysSmall(t *testing.T) {
	s := newStory(t, "4.1.0", "13.0.0")
	for i := range 3000 {
		s.node = byte(i)
		serial := cbs.SerialNumber(i)
		s.down(alert(serial, fmt.Sprint(i, strings.Repeat("<&\"'", 340)), uint16(i), 1, 2, 3, 4, 5, 6, 7, 8, 9))
		if i%7 > 0 {
			s.up(&sabp.WriteReplaceFailure{MessageID: 4371, NewSerial: serial, Failures: []sabp.AreaFailure{{Area: sacs(1)[0], Cause: sabp.Cause(i % 251)}}})
		}
	}
	page, _ := run("report", "--format", "html", s.path())
	if t.Logf("%d octets", len(page)); len(page) > 5e6 || !strings.Contains(page, "3000 requests") {
		t.Errorf("the page has %d octets, and starts\n%.4000s", len(page), page)
	}
}

func TestTheStories(t *testing.T) {
	for _, story := range testkit.Stories(t) {
		args := append([]string{"report", story.Path}, story.Flags...)
		shown, status := run(append(args, "--format", "json")...)
		told := testkit.Told{Warnings: map[int]testkit.Life{}}
		for line := range strings.Lines(shown) {
			var r struct {
				Kind, Conclusion string
				Request          int
				testkit.Life
			}
			testkit.Check(t, json.Unmarshal([]byte(line), &r))
			switch r.Kind {
			case "warning":
				told.Warnings[r.Request] = r.Life
			case "summary":
				told.Conclusion = r.Conclusion
			}
		}
		story.Judge(t, told)
		text, strictStatus := run(append(args, "--strict")...)
		if (status == 1) != (told.Conclusion == "trouble") || (strictStatus == 0) != (told.Conclusion == "ok") {
			t.Errorf("%s is %s, and exits with %d, or with --strict %d", story.File, told.Conclusion, status, strictStatus)
		}
		says := regexp.MustCompile(story.Says).MatchString(text) && strings.Contains(text, "Conclusion: "+told.Conclusion)
		if !says || told.Conclusion != "ok" && strings.Contains(text, "Nothing") {
			t.Errorf("%s is %s, and the text is\n%s", story.File, told.Conclusion, text)
		}
	}
}

func TestWhatIsPassedOverLeavesTheConclusionOpen(t *testing.T) {
	both := []string{"report", "--cbc", "13.0.0", "--rnc", "13.0.0", testkit.Path(t, "stories/sabp-killed.pcap"), testkit.Path(t, "stories/stopped.pcap")}
	if text, status := run(both...); status != 0 || !strings.Contains(text, "Conclusion: open") {
		t.Errorf("it exits with %d, and says\n%s", status, text)
	}
}

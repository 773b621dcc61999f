package proxy_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/testkit/peer"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// storm is nodes that reset, close and stall at random, and what they have seen. A serial number is used once.
type storm struct {
	t *testing.T
	dialect
	seed     uint64
	record   string // its path
	moves    int    // of that
	requests [][]byte
	dice     atomic.Uint64 // numbers each connection's own
	sent     atomic.Int32

	mu      sync.Mutex
	arrived map[int32]bool           // at the RNC or MME
	results map[int32]traffic.Result // at the CBC
}

func (s *storm) newDice() *rand.Rand { return rand.New(rand.NewPCG(s.seed, s.dice.Add(1))) }

// misbehave reports whether it has ended the connection.
func misbehave(c peer.Conn, dice *rand.Rand) bool {
	switch dice.IntN(120) {
	case 0:
		c.Abort()
		return true
	case 1:
		return c.Close() == nil
	case 2:
		time.Sleep(time.Duration(dice.IntN(150)) * time.Millisecond)
	}
	return false
}

func (s *storm) serveAsNode(c peer.Conn) {
	defer c.Abort()
	dice := s.newDice()
	version := testkit.Version(s.t, s.ran)
	for last := int32(-1); ; {
		request, err := next(c, version)
		if err != nil {
			return
		}
		s.mu.Lock()
		if s.arrived[request.Serial] || request.Serial <= last {
			s.t.Errorf("request %d is doubled, or comes after %d", request.Serial, last)
		}
		s.arrived[request.Serial] = true
		s.mu.Unlock()
		last = request.Serial
		if misbehave(c, dice) || dice.IntN(50) > 0 && c.Send(s.answerTo(last), 0) != nil {
			return
		}
	}
}

func (s *storm) actAsCBC(c peer.Conn) {
	var reading sync.WaitGroup
	reading.Go(func() { s.readAnswers(c) })
	defer reading.Wait()
	defer c.Abort()
	for dice := s.newDice(); !misbehave(c, dice); time.Sleep(time.Duration(dice.IntN(3)) * time.Millisecond) {
		serial := int(s.sent.Add(1)) - 1
		if serial >= len(s.requests) || c.Send(s.requests[serial], 0) != nil {
			return
		}
	}
}

func (s *storm) readAnswers(c peer.Conn) {
	version := testkit.Version(s.t, s.cbc)
	for last := int32(-1); ; {
		answer, err := next(c, version)
		if err != nil {
			return
		}
		s.mu.Lock()
		if s.results[answer.Serial] != "" || answer.Result == traffic.Complete && answer.Serial <= last {
			s.t.Errorf("answer %d is doubled, or comes after %d", answer.Serial, last)
		}
		s.results[answer.Serial] = answer.Result
		s.mu.Unlock()
		if answer.Result == traffic.Complete {
			last = answer.Serial
		}
	}
}

// run reloads at random while the nodes talk, and stops the proxy in the middle of it. It returns the log.
func (s *storm) run() string {
	upstream := peer.Listen(s.t, s.protocol, "127.0.0.1")
	dice := s.newDice()
	taken := listen(s.t).Addr().String()
	configuration := func() (proxy.Config, error) {
		limit := fmt.Sprint("max-connections=", dice.IntN(3)*100) // as before, changed, or refused
		size := fmt.Sprint("record-size=", 10+dice.IntN(2), "M")
		metrics := "metrics=" + []string{"", "", taken}[dice.IntN(3)] // refused only once all else is open
		return configure(s.settings(upstream.Address(), "format=json", "answer-timeout=100ms", "drain-timeout=60ms",
			limit, "record="+s.record, size, "record-keep=1", metrics)...)
	}
	config, err := configuration()
	for err != nil || config.Metrics != nil {
		config, err = configuration()
	}
	r := start(s.t, config, nil)
	address := r.Addr(0, 0).String()

	var nodes sync.WaitGroup
	nodes.Go(func() {
		for c, err := upstream.Accept(); err == nil; c, err = upstream.Accept() {
			nodes.Go(func() { s.serveAsNode(c) })
		}
	})
	var stopped atomic.Bool
	for range 4 {
		nodes.Go(func() {
			for !stopped.Load() && int(s.sent.Load()) < len(s.requests) {
				if c, err := peer.Dial(s.protocol, address, ""); err == nil {
					s.actAsCBC(c)
				}
			}
		})
	}
	for stopAt := len(s.requests)/2 + dice.IntN(len(s.requests)/3); int(s.sent.Load()) < stopAt; {
		time.Sleep(time.Duration(dice.IntN(60)) * time.Millisecond)
		_ = r.Reload(s.t.Context(), configuration)
		if dice.IntN(4) == 0 && os.Rename(s.record, fmt.Sprint(s.record, ".", s.moves)) == nil {
			s.moves++
			if !r.ReopenRecords() {
				s.t.Error("a record that was moved is not begun again")
			}
		}
	}
	stopped.Store(true)
	r.stop()
	testkit.Check(s.t, upstream.Close())
	nodes.Wait()
	return r.log.String()
}

// logLine has the keys that tell the fate of requests.
type logLine struct {
	Msg, Reply, Reason string
	Serial             *int32 `json:"serial_number"`
	Requests           int
	Answered           int `json:"requests_answered"`
	Refused            int `json:"requests_refused"`
	Unanswered         int `json:"requests_unanswered"`
}

// fatesIn returns each request's fate, and the totals of the last line.
func (s *storm) fatesIn(log string) (fates map[int32]string, last logLine) {
	fates = map[int32]string{}
	for text := range strings.Lines(log) {
		last = logLine{}
		testkit.Check(s.t, json.Unmarshal([]byte(text), &last))
		fate, isFate := strings.CutPrefix(last.Msg, "request ")
		switch {
		case isFate && fates[*last.Serial] == "refused" && strings.Contains(last.Reason, "on the air"):
			s.t.Errorf("request %d is not forwarded, and may be on the air", *last.Serial)
		case isFate && (fates[*last.Serial] == "" || fates[*last.Serial] == "refused" && fate == "unanswered"):
			fates[*last.Serial] = fate // a failure that cannot be delivered is no answer
		case isFate:
			s.t.Errorf("request %d is %s and then %s", *last.Serial, fates[*last.Serial], fate)
		case last.Reply != "" && last.Serial != nil && fates[*last.Serial] != "":
			s.t.Errorf("request %d is %s and then refused", *last.Serial, fates[*last.Serial])
		case last.Reply != "" && last.Serial != nil:
			fates[*last.Serial] = "refused"
		}
	}
	return fates, last
}

func (s *storm) judge(log string) logLine {
	fates, totals := s.fatesIn(log)
	counts := map[string]int{}
	for _, fate := range fates {
		counts[fate]++
	}
	if totals.Requests != totals.Answered+totals.Refused+totals.Unanswered || counts["answered"] != totals.Answered ||
		counts["refused"] != totals.Refused || counts["unanswered"] != totals.Unanswered {
		s.t.Errorf("seed %d: the totals are %+v, and the lines of the log %v", s.seed, totals, counts)
	}
	for serial := range s.arrived {
		if fates[serial] == "" || fates[serial] == "refused" || s.results[serial] == traffic.Failed {
			s.t.Errorf("seed %d: request %d arrived, but is %q in the log and %q for the CBC", s.seed, serial, fates[serial], s.results[serial])
		}
	}
	for serial, fate := range fates {
		if fate == "answered" && !s.arrived[serial] {
			s.t.Errorf("seed %d: request %d is answered, and never arrived", s.seed, serial)
		}
	}
	s.judgeRecord()
	return totals
}

// judgeRecord requires that no reload has renamed a file, or lost what was in one.
func (s *storm) judgeRecord() {
	files, _ := filepath.Glob(filepath.Join(filepath.Dir(s.record), "*"))
	if len(files) != s.moves+1 {
		s.t.Errorf("seed %d: after %d moves there are %q", s.seed, s.moves, files)
	}
	recorded := map[string]bool{}
	shown := output(append([]string{"decode", "--format", "json"}, files...)...)
	for _, found := range regexp.MustCompile(`"value":"1112"\},\{[^}]*"value":"(\w{4})"`).FindAllStringSubmatch(shown, -1) {
		recorded[found[1]] = true
	}
	for serial := range s.arrived {
		if !recorded[fmt.Sprintf("%04x", serial)] {
			s.t.Fatalf("seed %d: request %d is in no record", s.seed, serial)
		}
	}
}

func TestOnBothTransportsEveryRequestHasOneFate(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		var requests [][]byte
		for serial := range 1500 {
			requests = append(requests, dialects[p].requestFor(t, serial, 1))
		}
		var answered, refused, unanswered int
		for seed := range uint64(6) {
			s := &storm{t: t, dialect: dialects[p], seed: seed, requests: requests, record: filepath.Join(t.TempDir(), "link.pcapng")}
			s.arrived = map[int32]bool{}
			s.results = map[int32]traffic.Result{}
			totals := s.judge(s.run())
			answered += totals.Answered
			refused += totals.Refused
			unanswered += totals.Unanswered
		}
		t.Logf("%d answered, %d refused, %d unanswered", answered, refused, unanswered)
		if answered == 0 || refused == 0 || unanswered == 0 {
			t.Error("one of the fates never came about")
		}
	})
}

package proxy_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/testkit/peer"
	"github.com/sabpcompat/sabpcompat/sabp"
)

// A Kill and the answers to it, written by hand for Rel-13.
const (
	killHead     = "0001001c000003"
	killID       = "000600021112"
	killSerial   = "000a00020001"
	killAreas    = "000f0009000000f11000010001"
	killed       = "2001001f000003 000600021112 000a00020001 0008000c00000000f110000100010000"
	killFailure  = "4001001e000003 000600021112 000a00020001 0005000b00000000f1100001000103"
	areaFailure  = "00064010000001 000f4009000000f11000010001"
	areaRestart  = "00044010000001 000f4009000000f11000010001"
	bareError    = "00074008000001 000240010c"
	soundKill    = killHead + killID + killSerial + killAreas
	swappedKill  = killHead + killSerial + killID + killAreas
	repeatedKill = "00010022000004" + killID + killID + killSerial + killAreas
)

func octets(t testing.TB, digits string) []byte {
	t.Helper()
	return testkit.Hex(t, strings.ReplaceAll(digits, " ", ""))
}

func (n *node) expect(digits string) {
	n.Helper()
	if got, err := n.reader.Next(); err != nil || !bytes.Equal(got, octets(n, digits)) {
		n.Fatalf("got %x (%v), want %s", got, err, digits)
	}
}

func TestAFaultyPDUIsLeftToItsReceiver(t *testing.T) {
	padded := killHead + "000601021112" + killSerial + killAreas
	for _, faulty := range []string{swappedKill, repeatedKill, padded} {
		r := newRig(t, "rnc=rel13", "metrics=127.0.0.1:0")
		cbc, rnc := r.link()
		cbc.write(octets(t, faulty))
		rnc.expect(faulty)
		r.waitForLog("a faulty PDU is forwarded as it is")
		r.waitForMetric(`faulty_pdus_total{from="cbc"} 1\n`)
		rnc.abort()
	}
}

func TestIEsOutOfOrderAreConverted(t *testing.T) {
	r := newRig(t)
	cbc, rnc := r.link()
	data := cbc.encode(warning(t, 1, 1))
	at := bytes.Index(data, []byte{0, 6, 0, 2})
	cbc.write(slices.Concat(data[:at], data[at+6:at+12], data[at:at+6], data[at+12:]))
	if got, _ := receive[*sabp.WriteReplace](rnc).Text(); got != text {
		t.Errorf("the RNC got %q", got)
	}
	r.waitForLog("a faulty PDU is forwarded converted")

	// Which of two serial numbers is meant is not for the proxy to say.
	twice := slices.Concat(data[:at], data[at:at+6], data[at:])
	twice[at-1]++
	twice[4] += 6
	cbc.write(twice)
	receive[*sabp.WriteReplaceFailure](cbc)
	rnc.abort()
}

func TestStrictRefusesAFaultyPDU(t *testing.T) {
	r := newRig(t, "rnc=rel13", "strict=true")
	cbc, _ := r.link()
	cbc.write(octets(t, swappedKill))
	receive[*sabp.KillFailure](cbc)
}

func TestANodeOfAnotherVersionIsNoticed(t *testing.T) {
	r := newRig(t, "rnc=4.1.0", "metrics=127.0.0.1:0")
	cbc, rnc := r.link()
	for range 3 {
		cbc.write(octets(t, soundKill))
		_, err := rnc.reader.Next()
		testkit.Check(t, err)
		rnc.write(octets(t, killed))
		receive[*sabp.KillComplete](cbc)
	}
	r.waitForMetric(`(?s)version_mismatches_total{from="cbc"} 0\n.*version_mismatches_total{from="rnc"} 3\n`)
	r.stop()
	if !r.hasLine("level=ERROR", "mere hint", "configured=4.1.0", "19.0.0") || strings.Count(r.log.String(), "version mismatch") != 1 {
		t.Error(r.log.String())
	}

	// The content of a Rel-13 CBC rules 4.1.0 out. It must not go on as it is, though both ends are said to be alike.
	r = newRig(t, "cbc=4.1.0", "rnc=4.1.0")
	cbc, _ = r.link()
	data, err := sabp.Encode(testkit.Version(t, "13.0.0"), warning(t, 1, 1))
	testkit.Check(t, err)
	cbc.write(data)
	r.waitForLog("not forwarded")
	if !r.hasLine("is not of its configured version", "from=cbc", "hint=false") {
		t.Error(r.log.String())
	}
}

func TestWhatANodeSaysIsCountedAndLogged(t *testing.T) {
	r := newRig(t, "rnc=rel13", "metrics=127.0.0.1:0")
	cbc, rnc := r.link()
	for _, answer := range []string{killed, killFailure, killFailure, bareError} {
		cbc.write(octets(t, soundKill))
		rnc.expect(soundKill)
		rnc.write(octets(t, answer))
		cbc.expect(answer)
	}
	for _, alone := range []string{areaFailure, areaRestart, bareError} {
		rnc.write(octets(t, alone))
		cbc.expect(alone)
	}
	for _, want := range []string{
		`answers_total{result="complete"} 1`, `answers_total{result="failed"} 2`, `answers_total{result="error"} 1`,
		`indications_total{from="rnc",kind="failure"} 1`, `indications_total{from="rnc",kind="restart"} 1`,
		`indications_total{from="rnc",kind="error"} 2`, `version_mismatches_total{from="rnc"} 0`,
	} {
		r.waitForMetric(want + `\n`)
	}
	r.stop()
	for _, words := range [][]string{
		{"request answered", "result=failed", "cause=service-area-identity-not-valid", "failed_areas=1"},
		{"request answered", "result=error", "cause=transfer-syntax-error", "a guess"},
		{"failure indication", "001-01"},
		{"restart indication", "warnings_lost=true"},
		{"error indication, for no request", "cause=transfer-syntax-error"},
	} {
		if !r.hasLine(words...) {
			t.Errorf("no line has %q:\n%s", words, r.log.String())
		}
	}
	if r.hasLine("result=complete", "a guess") {
		t.Error("an answer that names its request is called a guess")
	}
}

func TestSCTPPassesThePPIDOnOnlyWhenObserving(t *testing.T) {
	peer.NeedSCTP(t)
	for settings, want := range map[string]uint32{"observe=true": 0, "observe=": 24} {
		path := filepath.Join(t.TempDir(), "link.pcapng")
		b := newBench(t, schema.SBcAP, settings, "record="+path)
		testkit.Check(t, b.cbcEnd.(peer.Association).SendWithPPID(b.requestFor(t, 1, 1), 0))
		if got, err := b.ranEnd.Receive(); err != nil || got.PPID != want {
			t.Errorf("%s: PPID %d (%v)", settings, got.PPID, err)
		}
		b.ranEnd.Abort()
		b.stop()
		legs := regexp.MustCompile(`"ppid":\d+`).FindAllString(output("decode", "--format", "json", path), -1)
		if len(legs) != 2 || legs[0] != `"ppid":0` || (legs[1] == `"ppid":0`) != (want == 0) || !b.hasLine("wrong PPID") {
			t.Errorf("%s: the record has %q\n%s", settings, legs, b.log.String())
		}
	}
}

func TestSCTPWithOctetsAfterAPDU(t *testing.T) {
	peer.NeedSCTP(t)
	b := newBench(t, schema.SBcAP)
	testkit.Check(t, b.cbcEnd.Send(append(b.requestFor(t, 1, 1), 0, 0, 0), 0))
	b.take(1)
	b.waitForLog("octets-after-pdu")
	b.reply(1)
	b.expect(1, "complete")

	b = newBench(t, schema.SBcAP, "strict=true")
	testkit.Check(t, b.cbcEnd.Send(append(b.requestFor(t, 1, 1), 0, 0, 0), 0))
	b.waitForLog("not forwarded")
}

func TestTheAlertRulesFire(t *testing.T) {
	if _, err := exec.LookPath("promtool"); err != nil && os.Getenv("CI") == "" {
		t.Skip("promtool is not installed")
	}
	dir := testkit.Path(t, "prometheus")
	testkit.RunIn(t, dir, "promtool", "check", "rules", "../../docs/alerts.yaml")
	testkit.RunIn(t, dir, "promtool", "test", "rules", "alerts-test.yaml")

	rules, err := os.ReadFile(filepath.Join(dir, "../../docs/alerts.yaml"))
	testkit.Check(t, err)
	served := newRig(t, "metrics=127.0.0.1:0").metrics("/metrics")
	for _, used := range regexp.MustCompile(`(sabpcompat_\w+)(?:\{(\w+)=~?"([^"]+)"\})?`).FindAllStringSubmatch(string(rules), -1) {
		for value := range strings.SplitSeq(used[3], "|") {
			if !regexp.MustCompile(`(?m)^` + used[1] + `\b.*` + value).MatchString(served) {
				t.Errorf("the proxy has no %s %s", used[1], value)
			}
		}
	}
}

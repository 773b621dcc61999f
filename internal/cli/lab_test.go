//go:build unix

package cli_test

import (
	"bufio"
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/testkit/peer"
)

// serve starts a command that listens, and returns it with its address.
func serve(t *testing.T, args ...string) (process, string) {
	t.Helper()
	p := start(t, "sabpcompat", args...)
	t.Cleanup(func() {
		_ = p.Process.Signal(syscall.SIGTERM) // it may have ended
		p.finish(t)
	})
	for {
		if m := regexp.MustCompile(`listening.*address"?[=:]"?([^" ]+)`).FindStringSubmatch(nextLine(t, p.stderr)); m != nil {
			return p, m[1]
		}
	}
}

// words splits a command line as a shell does, as far as double quotes go.
func words(line string) []string {
	all := regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(line, -1)
	for i := range all {
		all[i] = strings.Trim(all[i], `"`)
	}
	return all
}

func TestTheLabsSteps(t *testing.T) {
	on3G, on4G, _ := strings.Cut(pages(t)[filepath.Join("docs", "lab.md")], "## The same on 4G")
	t.Chdir(t.TempDir())
	shown := blocks(on3G, "text")
	followSteps(t, on3G, shown[0], "message=Kill ", shown[1])
	followSteps(t, on4G, blocks(on4G, "text")...)
}

// followSteps swaps the page's ports for free ones, and changes nothing else. logged is what the first command must log.
func followSteps(t *testing.T, page string, logged ...string) {
	t.Helper()
	var log *bufio.Reader
	ports := map[string]string{}
	for line := range strings.Lines(strings.Join(blocks(page, "sh"), "")) {
		for written, free := range ports {
			line = strings.ReplaceAll(line, written, free)
		}
		listen := regexp.MustCompile(`--listen\S* (\S+)`).FindStringSubmatch(line)
		if listen == nil {
			if shown, status := run(words(line)[1:]...); status != 0 {
				t.Fatalf("%s%s", line, shown)
			}
			continue
		}
		p, address := serve(t, words(strings.Replace(line, listen[1], "127.0.0.1:0", 1))[1:]...)
		if ports[listen[1]] = address; log == nil {
			log = bufio.NewReader(p.stdout)
		}
	}
	for _, want := range logged {
		if got := nextLine(t, log); !strings.Contains(got, strings.TrimSuffix(want, "\n")) {
			t.Errorf("the stand-in logs %s, and the page says %s", got, want)
		}
	}
}

func TestOnBothTransportsSendProxyAndSimulateWorkTogether(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		node, cbc, ran, good, bad := "rnc", "13.0.0", "3.4.0", "001-01-1-1", "001-01-1-2"
		compose := []string{"compose"}
		if p == schema.SBcAP {
			node, cbc, ran, good, bad = "mme", "sbcap:18.0.0", "sbcap:8.1.0", "001-01-1", "001-01-2"
			compose = append(compose, "--concurrent=false") // 8.1.0 has no such indicator, so the proxy would refuse it
		}
		standIn, address := serve(t, "simulate", "--release", ran, "--listen", "127.0.0.1:0", "--fail-area", bad, "--format", "json")
		_, address = serve(t, "proxy", "--cbc", cbc, "--"+node, ran, "--listen-cbc", "127.0.0.1:0", "--dial-"+node, address)
		log := json.NewDecoder(standIn.stdout)
		const text = "Паводок \u202e"
		for _, c := range []struct {
			area, result, text string
			status             int
		}{{good, "complete", text, 0}, {bad, "failed", "", 1}} {
			alert := filepath.Join(t.TempDir(), "alert.pcap")
			run(append(compose, "--release", cbc, "--id", "4380", "--text", text, "--area", c.area, "-o", alert)...)
			shown, status := run("send", "--release", cbc, "--dial", address, "--timeout", "2m", "--format", "json", alert)
			if status != c.status || !strings.Contains(shown, `"request":1,"result":"`+c.result+`","latency_ms"`) {
				t.Fatalf("exit status %d after\n%s", status, shown) // the stand-in may have nothing to log
			}
			var line struct{ Text string }
			testkit.Check(t, log.Decode(&line))
			if line.Text != c.text {
				t.Errorf("the stand-in shows %q for %s", line.Text, c.area)
			}
		}
	})
}

func TestSendReportsASilentNodeAndShowsARestart(t *testing.T) {
	record := filepath.Join(t.TempDir(), "lab.pcapng")
	p, address := serve(t, "simulate", "--release", "rel13", "--listen", "127.0.0.1:0", "--silent", "--restart", "--area", "001-01-1-2", "--record", record)
	shown, status := run("send", "--release", "rel13", "--dial", address, "--timeout", "500ms", strings.TrimSpace(reset))
	if status != 1 || !strings.Contains(shown, "data-lost") || !strings.Contains(shown, "no answer in 500ms") {
		t.Errorf("exit status %d after\n%s", status, shown)
	}
	testkit.Check(t, p.Process.Signal(syscall.SIGTERM))
	p.finish(t)
	if shown, _ = run("decode", "--format", "json", record); strings.Count(shown, `"message":"Reset"`) != 1 {
		t.Errorf("the record has\n%s", shown)
	}
}

func TestTsharkReadsWhatComposeWrites(t *testing.T) {
	long := strings.Repeat("Move to high ground. ", 6) + "End"
	for _, c := range []struct{ flags, want string }{
		{`--release rel13 --area 001-01-7-9 --id amber --text "` + long + `" --replace 0x4001`, "ground. End|AMBER|Old-Serial"},
		{`--release rel13 --area 001-01-7-9 --id tsunami --etws --text 津波です`, "津波です|Paging-ETWS|Warning-Type: 0380"},
		{`--release rel13 --area 310-410-7-9 --id 1 --stop`, `id-Kill|\(310\)|\(410\)`},
		{`--release sbcap:18.0.0 --area 001-01-7 --id 4380 --text Hej --language sv --period 5000 --concurrent`, "Hej|Swedish|5000|Concurrent|tAC: 7"},
		{`--release sbcap:18.0.0 --everywhere --id earthquake --etws`, "Warning-Type: 0180"},
		{`--release sbcap:18.0.0 --area 001-01-7 --id 4380 --stop --indication`, "Send-Stop-Warning-Indication"},
	} {
		path := filepath.Join(t.TempDir(), "alert.pcap")
		if shown, status := run(words("compose -o " + path + " " + c.flags)...); status != 0 {
			t.Fatal(shown)
		}
		tree := testkit.Tshark(t, "-V", "-r", path)
		for want := range strings.SplitSeq(c.want, "|") {
			if !regexp.MustCompile("(?i)"+want).MatchString(tree) || strings.Contains(tree, "Malformed") {
				t.Errorf("%s: tshark lacks %q:\n%s", c.flags, want, tree[strings.LastIndex(tree, "PDU:"):])
			}
		}
	}
}

func TestComposeRefusesWhatIsInDoubt(t *testing.T) {
	const rnc, mme = "--release 13.0.0 --id 1 --area 001-01-1-1 ", "--release sbcap:9.0.0 --id 1 --everywhere "
	for flags, want := range map[string]string{
		"--release 13.0.0 --text a --area 001-01-1-1":           "needs --id",
		"--release 13.0.0 --text a --area 001-01-1-1 --id test": "monthly-test",
		"--release 13.0.0 --text a --id 1 --everywhere":         "no way to say",
		"--release sbcap:9.3.0 --text a --id 1":                 "--everywhere",
		"--release 4.1.0 --etws --id tsunami --area 001-01-1-1": "refused in version 4.1.0",
		rnc + "--text a --area 001-01-1":                        "MCC-MNC-LAC-SAC",
		rnc + "--text a --area 001-01-0-1":                      "reserved",
		rnc + "--text a --area-file /dev/null":                  "no area",
		rnc + "--text a --stop":                                 "takes no text",
		rnc + "--text a --period 4097":                          "1..4096",
		rnc + "--text a --etws":                                 "4352",
		rnc + "--text " + strings.Repeat("a", 1396):             "holds 15",
		mme + "--text a --count 0":                              "1..65535",
		mme + "--text a --period 5000":                          "Extended-Repetition-Period",
		mme + "--text a --area 001-01-1":                        "not both",
	} {
		if shown, status := run(words("compose " + flags)...); status != 2 || !strings.Contains(shown, want) {
			t.Errorf("%.80s: exit status %d after %s", flags, status, shown)
		}
	}
}

func TestOnBothTransportsAnIndicationThatWasAskedForIsShownAsThat(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		if p != schema.SBcAP {
			return // SABP has no such indication
		}
		const v = "sbcap:18.0.0"
		_, address := serve(t, "simulate", "--release", v, "--listen", "127.0.0.1:0")
		alert := filepath.Join(t.TempDir(), "alert.hex")
		run("compose", "--release", v, "--id", "4380", "--text", "Test", "--area", "001-01-1", "--indication", "-o", alert)
		shown, status := run("send", "--release", v, "--dial", address, "--timeout", "2m", alert)
		if status != 0 || !strings.Contains(shown, "reports on PDU 1") || strings.Contains(shown, "own accord") {
			t.Errorf("exit status %d after\n%s", status, shown)
		}
	})
}

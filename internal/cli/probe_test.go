//go:build unix

package cli_test

import (
	"bufio"
	"encoding/xml"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/testkit/peer"
)

func TestTheProbesPage(t *testing.T) {
	page := pages(t)[filepath.Join("docs", "probe.md")]
	steps := strings.Split(strings.ReplaceAll(blocks(page, "sh")[0], "testdata/", testkit.Path(t, "")+"/"), "\n")
	t.Chdir(t.TempDir())
	_, address := serve(t, words(strings.Replace(steps[0], "127.0.0.1:29168", "127.0.0.1:0", 1))[1:]...)
	args := words(strings.Replace(steps[1], "127.0.0.1:29168", address, 1))[1:]
	shown, status := run(append(args, "--rate", "1000", "--record", "probe.pcapng", "--report", "probe.xml")...)
	if want := strings.TrimSpace(blocks(page, "text")[0]); status != 1 || !strings.Contains(shown, want) {
		t.Errorf("exit status %d after %s", status, shown)
	}
	read := func(name string) string {
		data, err := os.ReadFile(name)
		testkit.Check(t, err)
		return string(data)
	}
	var suites struct {
		Failures int `xml:"failures,attr"`
	}
	testkit.Check(t, xml.Unmarshal([]byte(read("probe.xml")), &suites))
	if suites.Failures == 0 || suites.Failures != strings.Count(read("probe.html"), `<td class="bad">fail</td>`) {
		t.Errorf("JUnit has %d failures, and the page is %s", suites.Failures, read("probe.html"))
	}

	// The behaviour that was saved turns down what the specification accepts.
	const stop = "0001000f000002000540021112000b00024010"
	if shown, status := run("check", "--cbc", "sbcap:18.0.0", "--mme", "sbcap:18.0.0", "--behaviour", "node.json", stop); status != 1 {
		t.Errorf("exit status %d after %s", status, shown)
	}
	if got := testkit.Tshark(t, "-r", "probe.pcapng", "-Y", "sctp && sbcap", "-T", "fields", "-e", "sctp.data_payload_proto_id"); !strings.HasPrefix(got, "24\n24\n") {
		t.Errorf("tshark reads %q", got)
	}
}

func TestASignalHasAProbeStopItsWarning(t *testing.T) {
	standIn, address := serve(t, "simulate", "--release", "13.0.0", "--listen", "127.0.0.1:0", "--delay", "300ms")
	saved := filepath.Join(t.TempDir(), "node.json")
	p := start(t, "sabpcompat", "probe", "--release", "13.0.0", "--dial", address, "--area", "001-01-1-2", "--with-warnings", "-o", saved)
	log := bufio.NewReader(standIn.stdout)
	for !strings.Contains(nextLine(t, log), "message=Write-Replace ") {
		continue
	}
	testkit.Check(t, p.Process.Signal(syscall.SIGTERM))
	if line := nextLine(t, log); !strings.Contains(line, "message=Kill ") || !strings.Contains(line, "answer=Kill-Complete") {
		t.Errorf("the stand-in logs %s", line)
	}
	shown, _ := io.ReadAll(p.stdout)
	status, _ := p.finish(t)
	if _, err := os.Stat(saved); status != 1 || !strings.Contains(string(shown), "interrupted") || err == nil {
		t.Errorf("exit status %d after %s", status, shown)
	}
}

func TestSimulateProbesACBC(t *testing.T) {
	p, address := serve(t, "simulate", "--release", "sbcap:18.0.0", "--transport", "tcp", "--listen", "127.0.0.1:0", "--probe", "--format", "json")
	const stop, misordered = "0001000f000002000500021112000b00024010", "0001000f000002000b00024010000500021112"
	run("send", "--release", "sbcap:18.0.0", "--transport", "tcp", "--dial", address, stop, stop, stop, misordered)
	testkit.Check(t, p.Process.Signal(syscall.SIGTERM))
	shown, _ := io.ReadAll(p.stdout)
	for _, want := range []string{
		`"name":"Stop-Warning-Response: unknown IE, notify","clause":"4.5.3.4.3","result":"fail"`,
		`"result":"open","why":"not tried`,
		`"conclusion":"fail".*"requests":4,"request_faults":\[\{"rule":"ie-misordered"`,
	} {
		if !regexp.MustCompile(want).Match(shown) {
			t.Errorf("no %s in %s", want, shown)
		}
	}
}

func TestSCTPCarriesAProbe(t *testing.T) {
	peer.NeedSCTP(t)
	_, address := serve(t, "simulate", "--release", "sbcap:18.0.0", "--listen", "127.0.0.1:0")
	shown, status := run("probe", "--release", "sbcap:18.0.0", "--dial", address, "--area", "001-01-7", "--timeout", "30s", "--format", "json")
	if status != 0 || !strings.Contains(shown, `"conclusion":"pass"`) {
		t.Errorf("exit status %d after %s", status, shown)
	}
}

//go:build unix

package cli_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

const reset = "00050010000001000f0009000000f11000010002\n"

// process is a running sabpcompat. testscript has put it on the PATH.
type process struct {
	*exec.Cmd
	stdin  io.WriteCloser
	stdout io.ReadCloser
	stderr *bufio.Reader
}

func start(t *testing.T, name string, args ...string) process {
	t.Helper()
	p := process{Cmd: exec.CommandContext(t.Context(), name, args...)}
	var err error
	p.stdin, err = p.StdinPipe()
	testkit.Check(t, err)
	p.stdout, err = p.StdoutPipe()
	testkit.Check(t, err)
	stderr, err := p.StderrPipe()
	testkit.Check(t, err)
	p.stderr = bufio.NewReader(stderr)
	testkit.Check(t, p.Start())
	return p
}

func nextLine(t *testing.T, from *bufio.Reader) string {
	t.Helper()
	line, err := from.ReadString('\n')
	testkit.Check(t, err)
	return line
}

// finish returns the exit status, and requires that nothing crashed.
func (p process) finish(t *testing.T) (status int, log string) {
	t.Helper()
	rest, _ := io.ReadAll(p.stderr)
	_ = p.Wait() // the status says it all
	if bytes.Contains(rest, []byte("goroutine")) {
		t.Errorf("a stack trace: %s", rest)
	}
	return p.ProcessState.ExitCode(), string(rest)
}

func TestAPipeIsHandledAsItArrives(t *testing.T) {
	for _, first := range [][]byte{testkit.Read(t, "captures/plain.pcap")[:500], testkit.Read(t, "captures/plain.pcapng")[:700], []byte(reset), testkit.Hex(t, reset)} {
		p := start(t, "sabpcompat", "decode", "--format", "json")
		_, err := p.stdin.Write(first)
		testkit.Check(t, err)
		if line := nextLine(t, bufio.NewReader(p.stdout)); !strings.Contains(line, `"pdu"`) {
			t.Errorf("got %s", line)
		}
		testkit.Check(t, p.stdin.Close())
		p.finish(t)
	}
}

func TestAnInterruptedRunLeavesNoFile(t *testing.T) {
	for name, interrupt := range map[string]func(process){
		"Ctrl-C": func(p process) { testkit.Check(t, p.Process.Signal(os.Interrupt)) },
		"closed pipe": func(p process) {
			testkit.Check(t, p.stdout.Close())
			_, _ = io.WriteString(p.stdin, reset+reset) // it may have gone already
			_ = p.stdin.Close()
		},
	} {
		dir := t.TempDir()
		p := start(t, "sabpcompat", "transcode", "--from", "rel13", "--to", "3.4.0", "--format", "json", "-o", filepath.Join(dir, "out.pcap"))
		_, err := io.WriteString(p.stdin, reset)
		testkit.Check(t, err)
		nextLine(t, bufio.NewReader(p.stdout))
		interrupt(p)
		status, _ := p.finish(t)
		if left, _ := os.ReadDir(dir); status == 0 || len(left) > 0 {
			t.Errorf("%s: exit status %d, and left %v", name, status, left)
		}
	}
}

func TestAFullDiskLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	p := start(t, "sh", "-c", `ulimit -f 1; trap "" XFSZ; exec sabpcompat transcode --from r99 --to r99 "$0" -o "$1"`,
		testkit.Path(t, "samples/write-replace-r99.hex"), filepath.Join(dir, "out.hex"))
	status, log := p.finish(t)
	if left, _ := os.ReadDir(dir); status != 2 || len(left) > 0 || !strings.Contains(log, "cannot write") {
		t.Errorf("exit status %d, left %v, and said %s", status, left, log)
	}
}

func TestTheProxyStopsCleanlyOnASignal(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGTERM, os.Interrupt} {
		p := start(t, "sabpcompat", "proxy", "--cbc", "rel13", "--rnc", "3.4.0", "--listen-cbc", "127.0.0.1:0", "--dial-rnc", "127.0.0.1:1", "--format", "json")
		if line := nextLine(t, p.stderr); !json.Valid([]byte(line)) || !strings.Contains(line, "listening") {
			t.Errorf("got %s", line)
		}
		testkit.Check(t, p.Process.Signal(signal))
		if status, log := p.finish(t); status != 0 || !strings.Contains(log, `"msg":"stopped","connected":0`) {
			t.Errorf("%s: exit status %d after %s", signal, status, log)
		}
	}
}

func TestAHangupReloadsTheProxysFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "links.yaml")
	const link = "links: [{name: a, cbc: 13.0.0, rnc: 3.4.0, listen-cbc: '127.0.0.1:0', dial-rnc: '127.0.0.1:1'}]\n"
	testkit.Check(t, os.WriteFile(path, []byte(link), 0o600))
	p := start(t, "sabpcompat", "proxy", "--config", path)
	nextLine(t, p.stderr)
	for text, want := range map[string]string{link: "msg=reloaded", link + "colour: red": "line 2: unknown key"} {
		testkit.Check(t, os.WriteFile(path, []byte(text), 0o600))
		testkit.Check(t, p.Process.Signal(syscall.SIGHUP))
		if line := nextLine(t, p.stderr); !strings.Contains(line, want) {
			t.Errorf("got %s", line)
		}
	}
	testkit.Check(t, p.Process.Signal(syscall.SIGTERM))
	if status, log := p.finish(t); status != 0 {
		t.Errorf("exit status %d after %s", status, log)
	}
}

func TestALegacyCaptureOpensInWiresharkWithItsText(t *testing.T) {
	for _, release := range []string{"3.4.0", "4.1.0"} {
		old, converted := testkit.Path(t, "captures/legacy-"+release+".pcap"), filepath.Join(t.TempDir(), "new.pcapng")
		if status, log := start(t, "sabpcompat", "transcode", "--from", release, "--to", "rel13", old, "-o", converted).finish(t); status != 0 {
			t.Fatal(log)
		}
		const text = "Flood warning: move to high ground now."
		before, after := testkit.Tshark(t, "-V", "-r", old), testkit.Tshark(t, "-V", "-r", converted)
		if strings.Contains(before, text) || !strings.Contains(after, text) || strings.Contains(after, "Malformed") {
			t.Errorf("%s: tshark shows:\n%s", release, after)
		}
	}
}

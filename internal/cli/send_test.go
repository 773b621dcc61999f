//go:build unix

package cli_test

import (
	"bufio"
	"bytes"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

const resetComplete = "20050010000001000f0009000000f11000010002"

func TestSendSaysWhatItHasNotSentToAClosedOutput(t *testing.T) {
	_, address := serve(t, "simulate", "--release", "13.0.0", "--listen", "127.0.0.1:0")
	p := start(t, "sabpcompat", "send", "--release", "13.0.0", "--dial", address)
	testkit.Check(t, p.stdout.Close())
	_, err := p.stdin.Write([]byte(strings.Repeat(reset, 3)))
	testkit.Check(t, err)
	testkit.Check(t, p.stdin.Close())
	status, log := p.finish(t)
	if want := "sent: 1 PDU; not sent: 2 PDUs, from PDU 2"; status != 2 || !strings.Contains(strings.Join(strings.Fields(log), " "), want) {
		t.Errorf("exit status %d after %s", status, log)
	}
}

func TestSendTakesEachRequestOfAnUnmarkedRecordOnce(t *testing.T) {
	_, address := serve(t, "simulate", "--release", "13.0.0", "--listen", "127.0.0.1:0")
	for name, c := range map[string]struct {
		hops string // each from one host to another; a comma after one is an answer
		want int
	}{
		"both legs":             {"1>2 2>3 3>2, 2>1, 1>2 2>3 3>2, 2>1,", 2},
		"from another address":  {"1>2 4>3 3>4, 2>1,", 1},
		"two at once":           {"1>2 1>2 2>3 2>3", 2},
		"one CBC and two nodes": {"1>2 1>3 2>1, 3>1,", 2},
		"two CBCs":              {"1>2 2>1, 4>3 3>4,", 2},
	} {
		var file bytes.Buffer
		w, err := capture.NewWriter(&file, true)
		testkit.Check(t, err)
		for hop := range strings.FieldsSeq(c.hops) {
			end := func(host byte, port int) netip.AddrPort {
				return netip.MustParseAddrPort(fmt.Sprintf("192.0.2.%c:%d", host, port))
			}
			o, data := capture.Origin{Src: end(hop[0], 40000), Dst: end(hop[2], 3452), Protocol: schema.SABP}, reset
			if strings.HasSuffix(hop, ",") {
				o.Src, o.Dst, data = end(hop[0], 3452), end(hop[2], 40000), resetComplete
			}
			testkit.Check(t, w.Write(o, testkit.Hex(t, data)))
		}
		testkit.Check(t, w.Flush())
		path := filepath.Join(t.TempDir(), "old.pcapng")
		testkit.Check(t, os.WriteFile(path, file.Bytes(), 0o600))
		if shown, _ := run("send", "--release", "13.0.0", "--dial", address, "--format", "json", path); strings.Count(shown, `"result":"complete"`) != c.want {
			t.Errorf("%s: %s", name, shown)
		}
	}
}

func TestSendCanSendWhatIsNoPDU(t *testing.T) {
	_, address := serve(t, "simulate", "--release", "13.0.0", "--listen", "127.0.0.1:0")
	cut := strings.TrimSpace(reset)[:30]
	args := []string{"send", "--release", "13.0.0", "--dial", address, "--timeout", "300ms", "--format", "json", cut, strings.TrimSpace(reset)}
	if shown, status := run(args...); status != 1 || !strings.Contains(shown, "--allow-invalid") {
		t.Errorf("exit status %d after %s", status, shown)
	}
	// The second must not be taken for the rest of the first.
	shown, _ := run(append(args, "--allow-invalid")...)
	if !strings.Contains(shown, "no answer in 300ms") || !strings.Contains(shown, `"request":2,"result":"complete"`) {
		t.Error(shown)
	}
}

func TestAHangupReopensARecordThatWasMoved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "link.pcapng")
	_, node := serve(t, "simulate", "--release", "13.0.0", "--listen", "127.0.0.1:0")
	p, address := serve(t, "proxy", "--cbc", "13.0.0", "--rnc", "13.0.0", "--listen-cbc", "127.0.0.1:0", "--dial-rnc", node, "--record", path)
	waitFor := func(log *bufio.Reader, words string) {
		for !strings.Contains(nextLine(t, log), words) {
			continue
		}
	}
	testkit.Check(t, os.Rename(path, path+".1"))
	testkit.Check(t, p.Process.Signal(syscall.SIGHUP))
	waitFor(p.stderr, "begun again")
	if shown, status := run("send", "--release", "13.0.0", "--dial", address, strings.TrimSpace(reset)); status != 0 {
		t.Fatal(shown)
	}
	testkit.Check(t, p.Process.Signal(syscall.SIGTERM))
	waitFor(p.stderr, "stopped")
	if shown, _ := run("decode", "--format", "json", path); strings.Count(shown, `"pdu":`) != 4 {
		t.Error(shown)
	}
}

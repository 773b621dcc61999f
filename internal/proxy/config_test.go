package proxy_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func load(t testing.TB, text string) (proxy.Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "links.yaml")
	testkit.Check(t, os.WriteFile(path, []byte(text), 0o600))
	return proxy.Load(t.Context(), path, nil, open)
}

func TestBadFlagsAreRefused(t *testing.T) {
	for settings, want := range map[string]string{
		"listen-cbc=:0": "--allow-cbc CIDR",
		"listen-cbc=0.0.0.0:0 allow-rnc=127.0.0.1":    "--allow-cbc CIDR",
		"metrics=0.0.0.0:0 allow-cbc=127.0.0.1":       "--allow CIDR",
		"listen-cbc= dial-rnc=":                       "no default",
		"dial-rnc=":                                   "go together",
		"cbc=sbcap:9.3.0 rnc=sbcap:9.3.0":             "--mme",
		"dial-mme=127.0.0.1:1":                        "to an RNC or to an MME",
		"dial-rnc=rnc":                                "HOST:PORT",
		"dial-rnc=127.0.0.1,127.0.0.2:1":              "TCP takes one",
		"listen-cbc=127.0.0.1:9 dial-rnc=127.0.0.1:9": "loop",
		"pdu-timeout=0":                               "positive",
		"allow-cbc=fe80::1%lo":                        "zone",
		"allow=::ffff:0:0/90":                         "expected a CIDR",
		"record-size=12X":                             "expected a size",
	} {
		if _, err := configure(slices.Concat(usual, strings.Fields(settings))...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", settings, err, want)
		}
	}
}

func TestFaultsInAFileHaveTheirLines(t *testing.T) {
	const head = "cbc: rel13\nrnc: r99\nlinks:\n"
	link := func(name string, listen, dial int) string {
		return fmt.Sprintf("- name: %s\n  listen-cbc: 127.0.0.1:%d\n  dial-rnc: 127.0.0.1:%d\n", name, listen, dial)
	}
	good := head + link("a", 1, 2)
	for text, want := range map[string]string{
		"":                                   "it is empty",
		"- a":                                "line 1: expected keys",
		head:                                 "line 3: expected the key links",
		good + "  strikt: true":              `line 7: unknown key "strikt"`,
		good + "  strict: maybe":             "line 7: strict maybe",
		good + "  rnc: 4.10":                 "",
		good + "  rnc: r98":                  "line 7: rnc: ",
		good + "  allow-cbc: []":             "line 7: allow-cbc has an empty list",
		good + "  allow-cbc:":                "line 7: allow-cbc needs a value",
		good + "  allow-cbc: [127.0.0.1, x]": "line 7: allow-cbc x",
		good + "  dial-rnc: 127.0.0.1:3":     "line 7: dial-rnc is given twice",
		good + "  metrics: 127.0.0.1:3":      "line 7: metrics holds for all links",
		good + "  record: /no/such/a.pcap":   "line 7: the folder",
		good + "\t- x":                       "line 6",
		good + "---\nlinks: []":              "second document",
		good + link("a", 3, 4):               "line 7: there is a link named a",
		good + link("b", 1, 4):               "line 8: listen-cbc 127.0.0.1:1 is in use",
		good + link("b", 2, 1):               "line 9: 127.0.0.1:1 is the proxy's own address",
		good + link("b", 2, 3):               "",
		good + "- {name: b}\n- {rnc: rel4}":  "line 7: give listen-cbc with dial-rnc; there is no default address; ",
	} {
		_, err := load(t, text)
		if want == "" && err != nil || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(string(testkit.Read(f, "samples/links.yaml")))
	f.Add("allow: &a [127.0.0.1]\nlinks:\n- &b {name: a, allow-cbc: *a, strict: true}\n- *b\n")
	f.Fuzz(func(t *testing.T, text string) {
		// Addresses are left out, since a name in one would be looked up.
		text = strings.NewReplacer("listen", "l", "metrics", "m", `\`, "").Replace(text)
		if config, err := load(t, text); err == nil {
			t.Fatalf("%+v was read from a file with no listener", config)
		}
	})
}

func TestAReloadTouchesOnlyWhatHasChanged(t *testing.T) {
	upstream := listen(t)
	file := func(second, more string) string {
		const link = "- {name: %s, rnc: %s, listen-cbc: '127.0.0.1:0', dial-rnc: '%s'}\n"
		return "cbc: rel13\nmetrics: 127.0.0.1:0\nlinks:\n" +
			fmt.Sprintf(link, "kept", "r99", upstream.Addr()) + fmt.Sprintf(link, "changed", second, upstream.Addr()) + more
	}
	config, err := load(t, file("r99", ""))
	r := start(t, config, err)
	connect := func(link int, version string) (cbc, rnc *node) {
		conn, err := net.DialTCP("tcp", nil, net.TCPAddrFromAddrPort(r.Addr(link, 0)))
		cbc = newNode(t, conn, err, config.Links[link].CBC)
		conn, err = upstream.AcceptTCP()
		return cbc, newNode(t, conn, err, testkit.Version(t, version))
	}
	reload := func(text string) error {
		return r.Reload(t.Context(), func() (proxy.Config, error) { return load(t, text) })
	}
	keptCBC, keptRNC := connect(0, "r99")
	oldCBC, oldRNC := connect(1, "r99")
	address := r.Addr(1, 0)

	portInUse := fmt.Sprintf("- {name: new, rnc: r99, listen-cbc: '%s', dial-rnc: '127.0.0.1:1'}", listen(t).Addr())
	if reload(file("rel4", "- nonsense")) == nil || reload(file("rel4", portInUse)) == nil {
		t.Fatal("a bad file was taken")
	}
	exchange(oldCBC, oldRNC, 1)

	testkit.Check(t, reload(file("rel4", "")))
	oldCBC.expectClosed()
	exchange(keptCBC, keptRNC, 2)
	newCBC, newRNC := connect(1, "rel4")
	exchange(newCBC, newRNC, 3)
	if r.Addr(1, 0) != address {
		t.Error("the changed link has lost its port")
	}
	r.waitForMetric(`sabpcompat_requests_answered_total{link="changed"} 2\n`)
	r.waitForMetric(`sabpcompat_reloads_total{result="refused"} 2\n`)
	r.waitForLog(`msg="request answered" link=kept`)
}

package core_test

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Erlang/OTP's asn1 must decode random PDUs, and encode them to the same bytes. To try
// a real version of S1AP or NGAP, name its file in the variable ERLANG_ASN1.
func TestErlangAgreesOnRandomPDUs(t *testing.T) {
	testkit.NeedErlang(t)
	path := cmp.Or(os.Getenv("ERLANG_ASN1"), testkit.Path(t, testkit.LittleNGAP))
	v, err := releases.Load(path)
	testkit.Check(t, err)
	var sent []string
	testkit.Property(t, "3000", func(t *rapid.T) { sent = append(sent, hex.EncodeToString(testkit.PDU(t, v, false))) })

	dir := t.TempDir()
	pduType := compileInErlang(t, dir, path)
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "sent.hex"), []byte(strings.Join(sent, "\n")), 0o600))
	script := filepath.Join(testkit.Root(t), "scripts", "echo.escript")
	echoed := strings.Split(strings.TrimSpace(testkit.RunIn(t, dir, "escript", script, dir, "Peer", pduType, "sent.hex")), "\n")
	if len(echoed) != len(sent) {
		t.Fatalf("%d PDUs sent, and %d lines back", len(sent), len(echoed))
	}
	for i, digits := range sent {
		if echoed[i] != digits {
			p, _ := core.Decode(v, testkit.Hex(t, digits))
			t.Fatalf("%s: sent %s, and Erlang makes %s of it", p.Name(), digits, echoed[i])
		}
	}
}

// compileInErlang makes the codec Peer, and returns the name of the PDU's type. erlc takes one module to a file.
func compileInErlang(t *testing.T, dir, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	testkit.Check(t, err)
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
	var files []string
	for _, module := range regexp.MustCompile(`(?ms)^([A-Z][\w-]*)\s*(\{[^}]*\})?\s*DEFINITIONS.*?^END\b`).FindAllSubmatch(text, -1) {
		files = append(files, string(module[1])+".asn")
		testkit.Check(t, os.WriteFile(filepath.Join(dir, files[len(files)-1]), module[0], 0o600))
	}
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "Peer.set.asn"), []byte(strings.Join(files, "\n")+"\n"), 0o600))
	testkit.RunIn(t, dir, "erlc", "-bper", "Peer.set.asn")
	return string(regexp.MustCompile(`(?m)^(\w+-PDU)\s*::=\s*CHOICE`).FindSubmatch(text)[1])
}

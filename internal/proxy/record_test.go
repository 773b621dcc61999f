//go:build linux

package proxy_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestARecordIsReadAsItIs(t *testing.T) {
	for _, name := range []string{"link.pcapng", "link.pcap"} {
		path := filepath.Join(t.TempDir(), name)
		testkit.Check(t, os.WriteFile(path, []byte("an earlier record"), 0o600))
		r := newRig(t, "record="+path)
		cbc, rnc := r.link()
		exchange(cbc, rnc, 1)
		r.stop()
		if got := output("check", "--cbc", "rel13", "--rnc", "3.4.0", path); !strings.Contains(got, "2 PDUs: 1 ok, 0 ignored, 0 misread, 1 rejected;") {
			t.Errorf("check says:\n%s", got)
		}
		if got := output("decode", "--format", "json", path); strings.Count(got, `"pdu":`) != 4 {
			t.Errorf("decode says:\n%s", got)
		}
		if kept, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "link-*")); len(kept) != 1 {
			t.Errorf("kept %q", kept)
		}
	}
}

func TestARecordIsRotated(t *testing.T) {
	for _, keep := range []string{"", "2"} {
		dir := t.TempDir()
		other := filepath.Join(dir, "link-2.pcapng")
		testkit.Check(t, os.WriteFile(other, nil, 0o600))
		r := newRig(t, "record="+filepath.Join(dir, "link.pcapng"), "record-size=1K", "record-keep="+keep)
		cbc, rnc := r.link()
		for serial := range 4 {
			exchange(cbc, rnc, serial)
		}
		r.stop()
		testkit.Check(t, os.Remove(other))
		files, _ := filepath.Glob(filepath.Join(dir, "*"))
		pdus := strings.Count(output(append([]string{"decode", "--format", "json"}, files...)...), `"pdu":`)
		if keep == "" && (len(files) < 8 || pdus != 16) || keep != "" && len(files) != 3 {
			t.Errorf("keeping %q: %d PDUs in %q", keep, pdus, files)
		}
	}
}

func TestADiskThatIsFullOrHangsStopsNoLink(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "hung.pcapng")
	testkit.Check(t, syscall.Mkfifo(pipe, 0o600))
	for _, path := range []string{"/dev/full", pipe} {
		r := newRig(t, "record="+path, "metrics=127.0.0.1:0")
		cbc, rnc := r.link()
		large := cbc.encode(warning(t, 1, 65535))
		for range 30 {
			cbc.write(large)
			_, err := rnc.reader.Next()
			testkit.Check(t, err)
		}
		r.waitForMetric("sabpcompat_records_lost_total [1-9]")
		rnc.abort()
		r.stop()
		r.waitForLog("records_lost=60")
	}
	// This lets the hung open return, and the writes after it fail.
	reader, err := os.Open(pipe)
	testkit.Check(t, err)
	testkit.Check(t, reader.Close())
}

func TestARecordInNoFolderIsRefused(t *testing.T) {
	config, err := configure(append(usual, "record="+filepath.Join(t.TempDir(), "none", "a.pcapng"))...)
	testkit.Check(t, err)
	log := journal.New(new(bytes.Buffer), false)
	defer log.Close()
	if _, err := proxy.Start(t.Context(), config, log); !os.IsNotExist(err) {
		t.Errorf("got %v", err)
	}
}

func TestAReloadThatRemovesALinkSaysSo(t *testing.T) {
	r := newRig(t)
	testkit.Check(t, r.Reload(t.Context(), func() (proxy.Config, error) {
		config, err := configure(usual...)
		config.Links[0].Name = "another"
		return config, err
	}))
	r.waitForLog("the link is removed")
}

package journal_test

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestAStalledReaderHoldsNobodyUp(t *testing.T) {
	reader, writer := io.Pipe()
	log := journal.New(writer, false)
	const lines = 6000
	for range lines {
		log.Info("line", "text", strings.Repeat("x", 20_000))
	}
	read := make(chan []byte)
	go func() {
		text, _ := io.ReadAll(reader)
		read <- text
	}()
	log.Close()
	testkit.Check(t, writer.Close())
	text := <-read
	written := bytes.Count(text, []byte("x...\n"))
	if log.Lost() == 0 || written+int(log.Lost()) != lines || !bytes.Contains(text, []byte("lines_dropped")) {
		t.Errorf("%d lines written and %d lost, of %d", written, log.Lost(), lines)
	}
}

func TestTextStaysText(t *testing.T) {
	const text = "é\x1b[2J\x7f\u009b\u202e\u2066\U000e0001"
	for _, asJSON := range []bool{false, true} {
		var out bytes.Buffer
		log := journal.New(&out, asJSON)
		log.Info("alert", "text", text)
		log.Close()
		var line struct{ Text string }
		if strings.ContainsAny(out.String(), text[2:3]+text[6:]) || asJSON && (json.Unmarshal(out.Bytes(), &line) != nil || line.Text != text) {
			t.Errorf("got %q", &out)
		}
	}
}

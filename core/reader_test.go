package core_test

import (
	"bytes"
	"errors"
	"io"
	"testing"
	"testing/iotest"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestReaderSplitsAStream(t *testing.T) {
	vectors := append(testkit.Vectors(t, "vectors/codec.jsonl"), testkit.Vectors(t, "vectors/roundtrip.jsonl.gz")...)
	var stream []byte
	for _, c := range vectors {
		stream = append(stream, c.Hex...)
	}
	for _, source := range []io.Reader{bytes.NewReader(stream), iotest.OneByteReader(bytes.NewReader(stream)), iotest.DataErrReader(bytes.NewReader(stream))} {
		r := core.NewReader(source)
		for _, c := range vectors {
			if data, err := r.Next(); err != nil || !bytes.Equal(data, c.Hex) {
				t.Fatalf("%s: got %d octets (%v), want %d", c.Name, len(data), err, len(c.Hex))
			}
		}
		if _, err := r.Next(); !errors.Is(err, io.EOF) {
			t.Errorf("got %v at the end", err)
		}
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestReaderErrors(t *testing.T) {
	for name, c := range map[string]struct {
		source io.Reader
		limit  int
		want   error
	}{
		"cut":         {bytes.NewReader(testkit.Hex(t, kill)[:10]), 0, core.ErrTruncated},
		"not a PDU":   {bytes.NewReader([]byte("GET / HTTP/1.1")), 0, core.ErrMalformed},
		"empty body":  {bytes.NewReader(make([]byte, 8)), 0, core.ErrMalformed},
		"over limit":  {bytes.NewReader(testkit.Hex(t, kill)), 20, core.ErrTooLarge},
		"without end": {io.MultiReader(bytes.NewReader([]byte{0, 0, 0}), endless(0xc4)), 0, core.ErrTooLarge},
	} {
		r := core.NewReader(c.source)
		r.Limit = c.limit
		if _, err := r.Next(); !errors.Is(err, c.want) || len(r.Buffered()) == 0 {
			t.Errorf("%s: got %v with %d octets buffered, want %v", name, err, len(r.Buffered()), c.want)
		}
	}
}

func TestEveryPrefixOfAPDUIsPlausible(t *testing.T) {
	for _, c := range append(testkit.Vectors(t, "vectors/codec.jsonl"), testkit.Vectors(t, "vectors/roundtrip.jsonl.gz")...) {
		if len(c.Hex) == 7 {
			continue // it has no IEs
		}
		for n := range min(len(c.Hex), 2000) {
			if plausible, _ := core.Plausible(c.Hex[:n]); !plausible {
				t.Fatalf("%s: not plausible after %d octets", c.Name, n)
			}
		}
		if plausible, sure := core.Plausible(c.Hex); !plausible || !sure {
			t.Errorf("%s: not surely a PDU", c.Name)
		}
	}
}

func TestTheInsideOfAPDUIsNotPlausible(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/codec.jsonl") {
		for at := 1; at < len(c.Hex); at++ {
			if plausible, sure := core.Plausible(c.Hex[at:]); plausible && sure {
				t.Errorf("%s in %s: %.24x at octet %d passes for a PDU", c.Name, c.Release, []byte(c.Hex[at:]), at)
			}
		}
	}
}

package aper_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/aper"
)

func between(lo, hi int64) aper.Range { return aper.Range{Min: lo, Max: hi} }

var anySize = between(0, aper.NoMax)

// Each case follows one set bit, which shows whether the value aligns itself.
func TestIntegers(t *testing.T) {
	for _, c := range []struct {
		values aper.Range
		n      int64
		want   string
	}{
		{between(7, 7), 7, "80"},
		{between(0, 1), 1, "c0"},
		{between(-3, 3), 3, "e0"},
		{between(0, 254), 254, "ff00"},
		{between(1, 256), 256, "80ff"},
		{between(0, 256), 256, "800100"},
		{between(0, 65535), 0x1234, "801234"},
		{between(4096, 131071), 4096, "8000"},
		{between(4096, 131071), 4352, "a00100"},
		{between(4096, 131071), 131071, "c001efff"},
		{between(0, 1<<62), 1 << 62, "f04000000000000000"},
		{between(-10, aper.NoMax), 290, "8002012c"},
		{between(aper.NoMin, aper.NoMax), 128, "80020080"},
		{between(aper.NoMin, aper.NoMax), -129, "8002ff7f"},
		{between(aper.NoMin, aper.NoMax), -128, "800180"},
		{aper.Range{Max: 3, Extensible: true}, 2, "a0"},
		{aper.Range{Max: 3, Extensible: true}, 4, "c00104"},
	} {
		var w aper.Writer
		w.Bit(true)
		w.Integer(c.values, c.n)
		if got := hex.EncodeToString(w.Bytes()); got != c.want || w.Err() != nil {
			t.Errorf("%d in %s: wrote %s (%v), want %s", c.n, c.values, got, w.Err(), c.want)
		}
		var r aper.Reader
		r.Reset(w.Bytes())
		r.Bit()
		if got := r.Integer(c.values); got != c.n || r.Err() != nil {
			t.Errorf("%s in %s: read %d (%v), want %d", c.want, c.values, got, r.Err(), c.n)
		}
	}
}

func TestStrings(t *testing.T) {
	for _, c := range []struct {
		size       aper.Range
		unit       aper.Unit
		data, want string
		n          int
	}{
		{between(3, 3), aper.Bit, "a0", "d0", 3},
		{between(16, 16), aper.Bit, "ff01", "ff8080", 16},
		{between(17, 17), aper.Bit, "ff0180", "80ff0180", 17},
		{between(1, 9968), aper.Bit, "f0", "800003f0", 4},
		{between(2, 2), aper.Octet, "ff01", "ff8080", 2},
		{between(3, 3), aper.Octet, "010203", "80010203", 3},
		{between(1, 2), aper.Octet, "0102", "c00102", 2},
		{between(0, 2), aper.Octet, "", "80", 0},
		{anySize, aper.Octet, "ab", "8001ab", 1},
		{aper.Range{Min: 1, Max: 1, Extensible: true}, aper.Octet, "abcd", "c002abcd", 2},
	} {
		data, _ := hex.DecodeString(c.data)
		var w aper.Writer
		w.Bit(true)
		w.String(c.size, c.unit, data, c.n)
		if got := hex.EncodeToString(w.Bytes()); got != c.want {
			t.Errorf("%s of size %s: wrote %s, want %s", c.data, c.size, got, c.want)
		}
		var r aper.Reader
		r.Reset(w.Bytes())
		r.Bit()
		s := r.String(c.size, c.unit)
		if got := octets(&r, s); !bytes.Equal(got, data) || s.Bits != c.n*int(c.unit) || r.Err() != nil {
			t.Errorf("%s of size %s: read %x, %d bits (%v)", c.want, c.size, got, s.Bits, r.Err())
		}
	}
}

func octets(r *aper.Reader, s aper.Span) []byte { return r.Buffer()[s.Offset : s.Offset+(s.Bits+7)/8] }

func TestIndexes(t *testing.T) {
	for index, want := range map[int]string{2: "40", 3: "80", 66: "bf", 67: "c00140"} {
		var w aper.Writer
		w.Index(3, true, index)
		var r aper.Reader
		r.Reset(w.Bytes())
		if got, back := hex.EncodeToString(w.Bytes()), r.Index(3, true); got != want || back != index {
			t.Errorf("index %d: wrote %s and read %d, want %s", index, got, back, want)
		}
	}
}

func TestAdditions(t *testing.T) {
	for n, want := range map[int]string{1: "00", 64: "7e", 65: "8041"} {
		var w aper.Writer
		w.Additions(n)
		var r aper.Reader
		r.Reset(w.Bytes())
		if got, back := hex.EncodeToString(w.Bytes()), r.Additions(); got != want || back != n {
			t.Errorf("%d additions: wrote %s and read %d, want %s", n, got, back, want)
		}
	}
}

func pattern(n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(i * i >> 3)
	}
	return data
}

func TestNestedFragments(t *testing.T) {
	for _, n := range []int{0, 127, 128, 16379, 16380, 16383, 16384, 16385, 65535, 65536, 81920, 200_000} {
		for _, unit := range []aper.Unit{aper.Bit, aper.Octet} {
			data := pattern(n)
			size := n * 8 / int(unit)
			var w aper.Writer
			outer, inner := w.Enter(), w.Enter()
			w.String(anySize, unit, data, size)
			w.Leave(inner)
			w.Bits(0xa5, 8)
			w.Leave(outer)

			var r aper.Reader
			r.Reset(w.Bytes())
			first, second := r.Enter(), r.Enter()
			s := r.String(anySize, unit)
			r.Leave(second, false)
			after := r.Bits(8)
			r.Leave(first, false)
			if r.Err() != nil || !bytes.Equal(octets(&r, s), data) || after != 0xa5 || r.Left() != 0 {
				t.Errorf("%d octets in units of %d bits do not come back: %v", n, unit, r.Err())
			}
		}
	}
}

func TestFragmentsAreAsLargeAsPossible(t *testing.T) {
	var w aper.Writer
	w.String(anySize, aper.Octet, make([]byte, 81920), 81920)
	if b := w.Bytes(); len(b) != 81923 || b[0] != 0xc4 || b[65537] != 0xc1 || b[81922] != 0 {
		t.Errorf("got %d octets, want fragments of 64K and 16K and an empty end", len(b))
	}
}

func TestOffsetOfAnErrorCountsTheFragmentHeaders(t *testing.T) {
	data := make([]byte, 70_000)
	data[69_000] = 0xee
	var w aper.Writer
	w.String(anySize, aper.Octet, data, len(data))
	var r aper.Reader
	r.Reset(w.Bytes())
	frame := r.Enter()
	r.Octets(69_000)
	r.Integer(between(0, 200))
	r.Leave(frame, false)
	if e, ok := errors.AsType[*aper.Error](r.Err()); !ok || e.Offset != bytes.IndexByte(w.Bytes(), 0xee) {
		t.Errorf("got %v, want an error at octet %d", r.Err(), bytes.IndexByte(w.Bytes(), 0xee))
	}
}

func TestWriterRefusesWhatIsOutOfRange(t *testing.T) {
	for name, write := range map[string]func(*aper.Writer){
		"integer":   func(w *aper.Writer) { w.Integer(between(1, 4), 5) },
		"size":      func(w *aper.Writer) { w.String(between(2, 2), aper.Octet, []byte{1}, 1) },
		"data":      func(w *aper.Writer) { w.String(anySize, aper.Octet, nil, 1) },
		"index":     func(w *aper.Writer) { w.Index(2, false, 2) },
		"additions": func(w *aper.Writer) { w.Additions(0) },
	} {
		var w aper.Writer
		if write(&w); !errors.Is(w.Err(), aper.ErrRange) {
			t.Errorf("%s: got %v, want ErrRange", name, w.Err())
		}
	}
}

func Example() {
	period := aper.Range{Min: 1, Max: 4096}
	var w aper.Writer
	w.Integer(period, 60)
	fmt.Printf("%x\n", w.Bytes())

	var r aper.Reader
	r.Reset([]byte{0x10, 0x00})
	r.Integer(period)
	fmt.Println(r.Err())
	// Output:
	// 003b
	// octet 0: expected a value in 1..4096, found 4097
}

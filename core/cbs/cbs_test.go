package cbs_test

import (
	"bytes"
	"fmt"
	"log"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestTextVectors(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/text.jsonl") {
		p, err := core.Decode(testkit.Version(t, c.Release), c.Hex)
		testkit.Check(t, err)
		if alert, ok := p.Alert(); !ok || alert.Text != c.Text {
			t.Errorf("%s in %s: got %q, want %q", c.Name, c.Release, alert.Text, c.Text)
		}
	}
}

// pages makes CB Data of zero-filled pages, each given as its octets in hex.
func pages(t *testing.T, claimed int, each ...string) []byte {
	t.Helper()
	content := []byte{byte(len(each))}
	for _, digits := range each {
		octets := testkit.Hex(t, digits)
		content = append(append(content, octets...), make([]byte, 82-len(octets))...)
		content = append(content, byte(max(claimed, len(octets))))
	}
	return content
}

func TestDecode(t *testing.T) {
	const hi = "c834" // "Hi" in GSM 7-bit
	for name, c := range map[string]struct {
		scheme  cbs.Scheme
		content []byte
		want    cbs.Alert
	}{
		"language by code":          {0x01, pages(t, 0, hi), cbs.Alert{Text: "Hi", Language: "en", Pages: 1}},
		"language of group 2":       {0x23, pages(t, 0, hi), cbs.Alert{Text: "Hi", Language: "ru", Pages: 1}},
		"zero fill claimed as text": {0x0f, pages(t, 82, hi), cbs.Alert{Text: "Hi", Pages: 1}},
		"a real @ before zero fill": {0x0f, pages(t, 0, hi+"00"), cbs.Alert{Text: "Hi@", Pages: 1}},
		"7 spare zero bits":         {0x0f, pages(t, 0, "5374994d2fcb01"), cbs.Alert{Text: "Shelter", Pages: 1}},
		"7-bit prefix":              {0x10, pages(t, 0, "737b039906"), cbs.Alert{Text: "Hi", Language: "sv", Pages: 1}},
		"prefix on every page":      {0x10, pages(t, 0, "737b039906", "737b039906"), cbs.Alert{Text: "HiHi", Language: "sv", Pages: 2}},
		"prefix on the first only":  {0x10, pages(t, 0, "737b039906", hi), cbs.Alert{Text: "HiHi", Language: "sv", Pages: 2}},
		"a last page like a prefix": {0x10, pages(t, 0, "737b039906", "733b"), cbs.Alert{Text: "Hisv", Language: "sv", Pages: 2}},
		"digits for a prefix":       {0x10, pages(t, 0, "3159039906"), cbs.Alert{Text: "Hi", Pages: 1}},
		"UCS-2 prefix":              {0x11, pages(t, 0, "f23a0434"), cbs.Alert{Text: "д", Language: "ru", Pages: 1}},
		"UCS-2 with zero fill":      {0x48, pages(t, 82, "04340430"), cbs.Alert{Text: "да", Pages: 1}},
		"a pair across pages":       {0x58, pages(t, 0, "d83c", "df0a"), cbs.Alert{Text: "🌊", Pages: 2}},
		"7-bit after a header":      {0x90, pages(t, 0, "050003010101 9069"), cbs.Alert{Text: "Hi", Pages: 1}},
		"UCS-2 after a header":      {0x98, pages(t, 0, "020100 0434"), cbs.Alert{Text: "д", Pages: 1}},
		"a header past the page":    {0x90, pages(t, 0, "ff"), cbs.Alert{Pages: 1}},
		"reserved group":            {0xa0, pages(t, 0, hi), cbs.Alert{Text: "Hi", Pages: 1}},
		"message class":             {0xf1, pages(t, 0, hi), cbs.Alert{Text: "Hi", Pages: 1}},
		"unknown escape":            {0x0f, pages(t, 0, "1b24"), cbs.Alert{Text: "H", Pages: 1}},
	} {
		if got, ok := cbs.Decode(c.scheme, c.content); !ok || got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestDoubts(t *testing.T) {
	const hi = "c834"
	unclaimed := pages(t, 0, hi)
	unclaimed[83] = 0
	for name, c := range map[string]struct {
		scheme  cbs.Scheme
		content []byte
		want    string
	}{
		"good text":           {0x0f, pages(t, 0, hi), ""},
		"zeros after it":      {0x0f, append(pages(t, 0, hi), 0, 0), ""},
		"an empty page":       {0x0f, pages(t, 0, hi, ""), ""},
		"octets after it":     {0x0f, append(pages(t, 0, hi), 0, 1), "2 octets after the last page"},
		"a length of 0":       {0x0f, unclaimed, "page 1 has data but a length of 0"},
		"digits for a prefix": {0x10, pages(t, 0, "3159039906"), "announces a language"},
		"text for a prefix":   {0x11, pages(t, 0, "04340430"), "announces a language"},
	} {
		got := strings.Join(cbs.Doubts(c.scheme, c.content), "; ")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestWhatIsNotText(t *testing.T) {
	page := pages(t, 0, "c834")
	for _, scheme := range []cbs.Scheme{0x44, 0x60, 0x7b, 0x94, 0xd0, 0xe0, 0xf4} {
		if alert, ok := cbs.Decode(scheme, page); ok {
			t.Errorf("scheme %s gave %q", scheme, alert.Text)
		}
	}
	for name, content := range map[string][]byte{
		"empty": nil, "no pages": make([]byte, 84), "cut": page[:83], "16 pages": bytes.Repeat([]byte{16}, 1400), "overfull": pages(t, 83, "c834"),
	} {
		if _, ok := cbs.Decode(1, content); ok {
			t.Errorf("%s: taken for CB Data", name)
		}
	}
}

func TestEncodeThenDecode(t *testing.T) {
	testkit.Property(t, "2000", func(t *rapid.T) {
		text := rapid.StringMatching(`(([ab@€\[\n]|\r\n){0,250}|([д地a]|\r\n){0,200})[a@]`).Draw(t, "text")
		language := rapid.SampledFrom([]string{"", "en", "is", "ja"}).Draw(t, "language")
		scheme, content, err := cbs.Encode(text, language)
		if err != nil {
			t.Fatal(err)
		}
		if alert, _ := cbs.Decode(scheme, content); alert.Text != text || alert.Language != language || len(content) != 1+83*alert.Pages {
			t.Fatalf("got %+v in %d octets", alert, len(content))
		}
	})
}

func TestEncodeRefuses(t *testing.T) {
	for want, c := range map[string][2]string{
		"empty": {"", ""}, "UTF-8": {"\xff", ""}, "two lower-case": {"a", "eng"}, "16 pages": {strings.Repeat("a", 1396), ""},
		"neither": {"🌊", ""}, "padding": {"a\r", ""},
	} {
		if _, _, err := cbs.Encode(c[0], c[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if _, content, err := cbs.Encode(strings.Repeat("a", 1395), ""); err != nil || len(content) != cbs.MaxSize {
		t.Errorf("15 full pages gave %d octets, %v", len(content), err)
	}
}

func TestPLMN(t *testing.T) {
	for text, want := range map[string]cbs.PLMN{"001-01": {0x00, 0xf1, 0x10}, "262-42": {0x62, 0xf2, 0x24}, "311-435": {0x13, 0x41, 0x53}} {
		if got, err := cbs.ParsePLMN(text); err != nil || got != want || got.String() != text || !got.Valid() {
			t.Errorf("%s: got %x, %v", text, got[:], err)
		}
	}
	for _, text := range []string{"", "00101", "01-01", "001-1", "001-0001", "0a1-01", "001-0-1"} {
		if _, err := cbs.ParsePLMN(text); err == nil {
			t.Errorf("%q was taken", text)
		}
	}
	for _, p := range []cbs.PLMN{{0x0a, 0xf1, 0x10}, {0x00, 0xe1, 0x10}, {0x00, 0xf1, 0xf0}} {
		if p.Valid() {
			t.Errorf("%s is valid", p)
		}
	}
}

func ExampleEncode() {
	scheme, content, err := cbs.Encode("Наводнение", "ru")
	if err != nil {
		log.Fatal(err)
	}
	alert, _ := cbs.Decode(scheme, content)
	fmt.Println(scheme, len(content), alert)
	// Output: 0x11 (UCS-2, language in front of the text) 84 {Наводнение ru 1}
}

func ExampleMessageID() {
	for _, id := range []cbs.MessageID{50, 4353, 4370, 4384, 4396, 4399} {
		fmt.Println(id)
	}
	fmt.Println(cbs.SerialNumber(0x4012), cbs.WarningType(0x0380))
	// Output:
	// 50 (0x0032)
	// 4353 (0x1101, ETWS tsunami)
	// 4370 (0x1112, CMAS presidential alert, EU-Alert level 1)
	// 4384 (0x1120, CMAS extreme alert, EU-Alert level 2, additional language)
	// 4396 (0x112c, CMAS public safety alert, EU-Alert level 4)
	// 4399 (0x112f, CMAS state or local test, additional language)
	// 0x4012 (PLMN-wide, code 1, update 2) 0x0380 (tsunami, user alert, popup)
}

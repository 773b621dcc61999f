package cbs_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// Made-up warnings. Those of the first list fit GSM 7-bit.
var (
	narrowTexts = []string{
		"Exercise only: the bridge is closed. Close your windows and wait indoors for more news. Call 112 if you are hurt.",
		"TORNADO WARNING in this area until 4:45 PM CDT. TAKE SHELTER NOW! Check media. -NWS",
		"Probewarnung für München: Bitte schließen Sie Türen und Fenster. Es besteht keine Gefahr. Mehr unter warnung.example",
		"AMBER Alert: LIC/7XYZ123 (CA) 2015 Silver Honda. Info https://t.example/aB3xQ9z",
		"Ceci est un test du système d'alerte. Aucune action n'est requise. Numéro d'urgence : 112.",
		"ΠPOΣOXH! ΠΛHMMYPEΣ ΣTO XΩPIO ΣAΣ. AΠOΦYΓETE TIΣ METAKINHΣEIΣ",
	}
	wideTexts = []string{
		"Ćwiczenia: zamknij okna i czekaj w domu. Zadzwoń pod 112.", "Учения на берегу. Сохраняйте спокойствие.",
		"訓練です。高台へ避難してください。", "[행정안전부] 오늘 14시 민방위 훈련입니다.", "هذا اختبار لنظام الإنذار", "这是一次演习，请不要惊慌。",
	}
)

// paged cuts octets into pages, which it fills with the given padding.
func paged(octets []byte, fill string) []byte {
	content := []byte{0}
	for part := range slices.Chunk(octets, 82) {
		content[0]++
		content = append(content, (string(part) + strings.Repeat(fill, 82))[:82]...)
		content = append(content, byte(len(part)))
	}
	return content
}

func ucs2(text string, order binary.AppendByteOrder) []byte {
	var octets []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		octets = order.AppendUint16(octets, unit)
	}
	return octets
}

// packed returns a text whose characters have the same codes in ASCII, as one run of septets.
func packed(text string) []byte {
	octets := make([]byte, (7*len(text)+7)/8)
	for bit := range 7 * len(text) {
		octets[bit/8] |= text[bit/7] >> (bit % 7) & 1 << (bit % 8)
	}
	return octets
}

func TestJudgeNamesEachFault(t *testing.T) {
	english, polish, russian := narrowTexts[0], wideTexts[0], wideTexts[1]
	short := english[:36]
	be := func(text string) []byte { return ucs2(text, binary.BigEndian) }
	overlong := paged(packed(short), "\x00")
	overlong[83] = 83
	filled := paged(packed(short), "\x00")
	filled[83] = 82
	const none = -1
	for _, c := range []struct {
		rule    compat.Rule
		guess   bool
		scheme  int
		content []byte
		likely  string
	}{
		{compat.RuleNoPage, false, 0x48, []byte{0}, ""},
		{compat.RuleNotPaged, false, 1, []byte(short), short},
		{compat.RuleNotPaged, false, 1, packed(short), short},
		{compat.RuleNotPaged, false, 0x48, be(short), short},
		{compat.RuleNotPaged, false, 0x48, be(russian), russian},
		{compat.RuleNotPaged, false, 1, bytes.Repeat([]byte{0xd8, 0x01, 0x93}, 30), ""},
		{compat.RuleContentCut, false, 1, paged(packed(short), "\x00")[:8], short[:8]},
		{compat.RulePageLength, false, 1, overlong, ""},
		{compat.RulePageLength, true, 1, filled, ""},
		{compat.RuleAfterPages, true, 1, append(paged(packed(short), "\x00"), 1), ""},
		{compat.RuleContentBlank, false, 1, paged(packed("   "), "\x00"), ""},
		{compat.RuleContentBlank, false, 0x11, paged(packed("en"), "\x00\r"), ""},
		{compat.RuleNoScheme, false, none, paged(packed(short), "\x00"), short},
		{compat.RuleNoScheme, false, none, paged(be(polish), "\x00\r"), polish},
		{compat.RuleDisputedScheme, true, 0x23, paged(be(russian), "\x00"), ""},
		{compat.RuleDisputedScheme, true, 0x21, paged(packed(short), "\x00"), ""},
		{compat.RuleNoPrefix, false, 0x11, paged(be(polish), "\x00\r"), polish},
		{compat.RuleNoPrefix, false, 0x10, paged(packed(short), "\x00"), short},
		{compat.RuleNoPrefix, true, 0x11, paged(be("电力中断"), "\x00"), "电力中断"}, // its first character reads as "uj"
		{compat.RuleFirstPrefixOnly, false, 0x11, paged(append(packed("pl"), be(polish)...), "\x00\r"), ""},
		{compat.RuleNotPacked, true, 1, paged([]byte(english), "\r"), english},
		{compat.RuleNotPacked, true, 0x0f, paged([]byte(russian), "\x00"), russian},
		{compat.RuleNotPacked, true, 0x48, paged([]byte(short), "\x00"), short},
		{compat.RuleNotPacked, true, 0x0f, paged([]byte("Evacuate now"), "\x00"), "Evacuate now"},
		{compat.RuleNotPacked, true, 0, paged([]byte("Hochwasser in K\xf6ln"), "\x00"), "Hochwasser in Köln"},
		{compat.RuleNotPacked, true, 0x48, paged([]byte(russian), "\x00"), russian},
		{compat.RuleStrayPrefix, true, 0x48, paged(append(packed("en"), be(short)...), "\x00"), short},
		{compat.RuleByteOrder, true, 0x48, paged(ucs2(wideTexts[3], binary.LittleEndian), "\x00"), wideTexts[3]},
		{compat.RuleByteOrder, true, 0x48, paged(ucs2(wideTexts[4], binary.LittleEndian), "\x00"), wideTexts[4]},
		{compat.RuleUCS2As7Bit, true, 1, paged(be(short), "\x00"), short},
		{compat.RuleUCS2As7Bit, true, 0x0f, paged(be(wideTexts[2]), "\x00"), wideTexts[2]},
		{compat.Rule7BitAsUCS2, true, 0x48, paged(packed(short), "\x00"), short},
		{compat.RuleAcrossPages, true, 1, paged(packed(english), "\x00"), english},
		{compat.RuleByteOrder, true, 0x48, paged(ucs2(short, binary.LittleEndian), "\x00"), short},
		{compat.RuleByteOrder, true, 0x48, paged(ucs2("\ufeff"+short, binary.LittleEndian), "\x00"), ""},
	} {
		var scheme *cbs.Scheme
		if c.scheme != none {
			scheme = new(cbs.Scheme(c.scheme))
		}
		got := cbs.Judge(scheme, c.content)
		if len(got) != 1 || got[0].Rule != string(c.rule) || got[0].Guess != c.guess || got[0].Likely != c.likely {
			t.Errorf("want %s with %q, got %+v", c.rule, c.likely, got)
		}
	}
}

func TestShownLosesWhatAndroidLoses(t *testing.T) {
	content := paged(append(packed("pl"), ucs2(strings.Repeat("ż", 36)+"pod 112", binary.BigEndian)...), "\x00\r")
	meant, _ := cbs.Decode(0x11, content)
	shown, _ := cbs.Shown(0x11, content)
	if !strings.HasSuffix(meant.Text, "pod 112") || !strings.HasSuffix(shown, "pod 12") {
		t.Errorf("meant %q, shown %q", meant.Text, shown)
	}
}

func TestTheDisputedSchemesAreReadAsFits(t *testing.T) {
	for _, text := range []string{"Да", wideTexts[1], wideTexts[4], "Test only", narrowTexts[0][:80]} {
		content := paged(ucs2(text, binary.BigEndian), "\x00")
		if text[0] < 0x80 {
			content = paged(packed(text), "\x00")
		}
		if alert, _ := cbs.Decode(0x23, content); alert.Text != text {
			t.Errorf("got %q, want %q", alert.Text, text)
		}
	}
}

// Any stretch of a warning is sound too, however its pages are filled.
func TestSoundWarningsRaiseNothing(t *testing.T) {
	testkit.Property(t, "3000", func(t *rapid.T) {
		all := []rune(strings.Repeat(rapid.SampledFrom(slices.Concat(narrowTexts, wideTexts)).Draw(t, "warning")+" ", 4))
		start := rapid.IntRange(0, len(all)-3).Draw(t, "start")
		text := strings.TrimSpace(string(all[start:rapid.IntRange(start+3, len(all)).Draw(t, "end")]))
		scheme, content, err := cbs.Encode(text, rapid.SampledFrom([]string{"", "en", "ru", "zh"}).Draw(t, "language"))
		if err != nil {
			t.Fatal(err)
		}
		if last := content[len(content)-83:]; rapid.Bool().Draw(t, "zero fill") {
			clear(last[last[82]:82])
		}
		if faults := cbs.Judge(&scheme, content); len(faults) > 0 {
			t.Fatalf("%q: %+v", text, faults)
		}
	})
}

func TestNoVectorRaisesAGuess(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/text.jsonl") {
		p, err := core.Decode(testkit.Version(t, c.Release), c.Hex)
		testkit.Check(t, err)
		if findings := compat.PhoneFindings(p); len(findings) > 0 {
			t.Errorf("%s: %+v", c.Name, findings)
		}
	}
}

func TestGuessScheme(t *testing.T) {
	for _, text := range slices.Concat(narrowTexts, wideTexts) {
		for _, language := range []string{"", "ja"} {
			want, content, err := cbs.Encode(text, language)
			testkit.Check(t, err)
			if got, ok := cbs.GuessScheme(content); !ok || got != want {
				t.Errorf("%q: got %s, want %s", text, got, want)
			}
		}
	}
	if got, ok := cbs.GuessScheme(paged(bytes.Repeat([]byte{0xd8, 0x01, 0x93}, 20), "\x00")); ok {
		t.Errorf("data was taken for %s", got)
	}
}

func FuzzJudge(f *testing.F) {
	f.Add(byte(0x11), paged(ucs2(wideTexts[0], binary.BigEndian), "\x00"))
	f.Add(byte(0x90), paged(packed(narrowTexts[0]), "\r"))
	f.Add(byte(0), testkit.Hex(f, "100c1e3028b53640a4bf600063"))
	f.Fuzz(func(t *testing.T, scheme byte, content []byte) {
		for _, fault := range slices.Concat(cbs.Judge(new(cbs.Scheme(scheme)), content), cbs.Judge(nil, content)) {
			if _, ok := compat.Rule(fault.Rule).Info(); !ok {
				t.Errorf("%s is no rule", fault.Rule)
			}
		}
		if fence, err := cbs.ParseFence(content); err == nil && fence.Check() == nil {
			data, err := fence.MarshalBinary()
			if again, _ := cbs.ParseFence(data); err != nil || again.String() != fence.String() {
				t.Errorf("%s came back as %s, %v", fence, again, err)
			}
		}
	})
}

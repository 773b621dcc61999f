package compose_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

var someArea = compose.Area{PLMN: cbs.PLMN{0x00, 0xf1, 0x10}, LAC: 1, Code: 7}

func ordinary() compose.Warning {
	return compose.Warning{ID: 4380, Areas: []compose.Area{someArea}, Text: new("Test"), Period: 60, Count: 1}
}

// shown composes a text, and returns what the test's own phone makes of it.
func shown(v *schema.Version, text, language string) (got, gotLanguage string, err error) {
	w := ordinary()
	w.Text = &text
	w.Language = language
	data, err := compose.Encode(v, w)
	if err != nil {
		return "", "", err
	}
	p, err := core.Decode(v, data)
	if err != nil {
		return "", "", err
	}
	return testkit.PhoneShows(byte(p.Find(schema.RoleCodingScheme).Int()), p.Find(schema.RoleContent).Bytes())
}

func TestAPhoneShowsRandomTextsWhole(t *testing.T) {
	versions := []*schema.Version{testkit.Version(t, "3.4.0"), testkit.Version(t, "13.0.0"), testkit.Version(t, "sbcap:18.0.0")}
	testkit.Property(t, "3000", func(t *rapid.T) {
		const narrow, wide = `([a-zA-Z0-9 @€\[Δñ\n]|\r\n|en\r){0,500}`, `([aż地 \x{feff}\x{fffe}\x{6536}\n]|\r\n){0,250}`
		text := rapid.StringMatching(`a(`+narrow+`|`+wide+`)[b@]`).Draw(t, "text")
		language := rapid.StringMatching(`([a-z]{2})?`).Draw(t, "language")
		got, gotLanguage, err := shown(rapid.SampledFrom(versions).Draw(t, "version"), text, language)
		if err != nil || got != text || gotLanguage != language {
			t.Fatalf("a phone shows %q in %q, %v", got, gotLanguage, err)
		}
	})
}

func TestAPhoneShowsEveryLanguageWhole(t *testing.T) {
	v := testkit.Version(t, "sbcap:18.0.0")
	for code := range 26 * 26 {
		language := string([]byte{'a' + byte(code/26), 'a' + byte(code%26)})
		for _, text := range []string{strings.Repeat("NU beti apa. ", 24), strings.Repeat("Zadzwoń pod 112. ", 9)} {
			if got, gotLanguage, err := shown(v, text, language); err != nil || got != text || gotLanguage != language {
				t.Errorf("%s: a phone shows %q in %q, %v", language, got, gotLanguage, err)
			}
		}
	}
}

// The numbers are those of the table in TS 23.041 V19.3.0, 9.4.1.2.2.
func TestEachNameHasItsNumber(t *testing.T) {
	want := map[string][2]cbs.MessageID{
		"presidential": {0x1112, 0x111f}, "extreme": {0x1113, 0x1120}, "severe": {0x1115, 0x1122}, "amber": {0x111b, 0x1128},
		"monthly-test": {0x111c, 0x1129}, "exercise": {0x111d, 0x112a}, "operator": {0x111e, 0x112b},
		"public-safety": {0x112c, 0x112d}, "local-test": {0x112e, 0x112f}, "eu-alert-1": {0x1112, 0x111f},
		"eu-alert-2": {0x1113, 0x1120}, "eu-alert-3": {0x1115, 0x1122}, "eu-alert-4": {0x112c, 0x112d}, "eu-info": {0x1900},
		"earthquake": {0x1100}, "tsunami": {0x1101}, "earthquake-and-tsunami": {0x1102}, "etws-test": {0x1103},
		"other-emergency": {0x1104},
	}
	listed, _, _ := strings.Cut(compose.Names(), ";")
	if n := len(strings.Split(listed, ", ")); n != len(want) {
		t.Errorf("there are %d names, and %d are pinned", n, len(want))
	}
	for name, ids := range want {
		for i, suffix := range []string{"", "-additional-language"} {
			if got, _ := compose.ParseID(name + suffix); got != ids[i] {
				t.Errorf("%s%s is %d, want %d", name, suffix, got, ids[i])
			}
		}
	}
	for id, words := range map[cbs.MessageID]string{
		0x1100: "earthquake", 0x1101: "tsunami", 0x1102: "earthquake and tsunami", 0x1103: "ETWS test", 0x1104: "other",
		0x1112: "presidential", 0x1113: "extreme", 0x1114: "extreme", 0x1115: "severe", 0x111a: "severe", 0x111b: "Amber",
		0x111c: "monthly test", 0x111d: "exercise", 0x111e: "operator", 0x111f: "presidential", 0x1129: "monthly test, additional",
		0x112b: "use, additional", 0x112c: "public safety", 0x112e: "local test", 0x1130: "geo-fencing", 0x1900: "EU-Info",
	} {
		if !strings.Contains(id.Name(), words) {
			t.Errorf("%s lacks %q", id, words)
		}
	}
}

func TestWhatARequestSays(t *testing.T) {
	const concurrent, absent = "Concurrent-Warning-Message-Indicator", -1
	type change = func(*compose.Warning)
	etws := func(w *compose.Warning) { w.ID = 4353 }
	replacing := func(n cbs.SerialNumber) change { return func(w *compose.Warning) { w.Replaces = &n } }
	every := func(period int) change { return func(w *compose.Warning) { w.Period = period } }
	stop := func(w *compose.Warning) { w.Stop, w.Text = true, nil }
	for _, c := range []struct {
		release string
		changes []change
		path    string
		want    int64
	}{
		{"sbcap:9.0.0", nil, concurrent, 0},
		{"sbcap:8.3.0", nil, concurrent, absent},
		{"sbcap:18.0.0", []change{etws}, concurrent, absent},
		{"sbcap:18.0.0", []change{func(w *compose.Warning) { w.Concurrent = new(false) }}, concurrent, absent},
		{"sbcap:18.0.0", nil, "List-of-TAIs[0].tai.tAC", 7},
		{"sbcap:18.0.0", nil, "Warning-Area-List.tracking-Area-List-for-Warning[0].tAC", 7},
		{"sbcap:18.0.0", []change{stop}, "Warning-Area-List.tracking-Area-List-for-Warning[0].tAC", 7},
		{"sbcap:18.0.0", nil, "Serial-Number", 0x4000},
		{"sbcap:18.0.0", []change{etws}, "Serial-Number", 0x7000},
		{"sbcap:18.0.0", []change{etws, stop}, "Serial-Number", 0x7000},
		{"sbcap:18.0.0", []change{every(4095)}, "Extended-Repetition-Period", absent},
		{"sbcap:18.0.0", []change{every(4096)}, "Extended-Repetition-Period", 4096},
		{"sbcap:18.0.0", []change{every(4096)}, "Repetition-Period", 4095},
		{"sbcap:9.1.0", []change{every(4096)}, "Repetition-Period", 4096},
		{"sbcap:18.0.0", []change{every(0)}, "Repetition-Period", 0},
		{"13.0.0", []change{replacing(0x4000)}, "New-Serial-Number", 0x4001},
		{"13.0.0", []change{replacing(0x400f)}, "New-Serial-Number", 0x4000},
		{"13.0.0", []change{replacing(0x4120)}, "New-Serial-Number", 0x4000},
		{"13.0.0", []change{replacing(0x7000), etws}, "New-Serial-Number", 0x7001},
		{"13.0.0", []change{replacing(0x4120)}, "Old-Serial-Number", 0x4120},
	} {
		w := ordinary()
		for _, change := range c.changes {
			change(&w)
		}
		v := testkit.Version(t, c.release)
		data, err := compose.Encode(v, w)
		testkit.Check(t, err)
		p, err := core.Decode(v, data)
		testkit.Check(t, err)
		got := p.Get(c.path).Int()
		if !p.Get(c.path).Exists() {
			got = absent
		}
		if got != c.want {
			t.Errorf("%s, %+v: %s is %d, want %d", c.release, w, c.path, got, c.want)
		}
	}
}

func TestWhatIsRefused(t *testing.T) {
	for want, change := range map[string]func(*compose.Warning){
		"blank":           func(w *compose.Warning) { w.Text = new(" \u200b\n\u3164") },
		"U+0004":          func(w *compose.Warning) { w.Text = new("\x34\x04\x30\x04") },
		"U+0009":          func(w *compose.Warning) { w.Text = new("a\tb") },
		"byte-order mark": func(w *compose.Warning) { w.Text = new("\ufeffa") },
		"--period 0 with": func(w *compose.Warning) { w.Period, w.Count = 0, 2 },
		"--count 0 means": func(w *compose.Warning) { w.Count, w.Concurrent = 0, new(false) },
		"in ETWS":         func(w *compose.Warning) { w.Count, w.ID = 0, 4352 },
		"would drop":      func(w *compose.Warning) { w.Serial, w.Replaces = new(cbs.SerialNumber(1)), new(cbs.SerialNumber(1)) },
	} {
		w := ordinary()
		change(&w)
		if _, err := compose.Encode(testkit.Version(t, "sbcap:18.0.0"), w); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestShapes(t *testing.T) {
	for text, want := range map[string]string{
		"1,1 1,2 2,2 1,1":                  "",
		"1,179 1,-179 2,-179 2,179":        "",
		"1,1 2,2 1,2 2,1 1,1":              "cross",
		"1,1 2,2 1,1":                      "no inside",
		"-122,37 -122,38 -121,38":          "latitude",
		"1,5,1,5 1,2 2,2":                  "LAT,LON",
		"NaN,1 1,2 2,2":                    "LAT,LON",
		strings.Repeat("1,1 1,2 2,2 ", 62): "limit is 185",
	} {
		if _, _, err := compose.ParsePolygon(text); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: got %v, want %q", text, err, want)
		}
	}
	for _, text := range []string{"1,1", "1,1 0", "1,1 -5", "1,1 20000", "91,1 5", "1,1 5km"} {
		if _, err := compose.ParseCircle(text); err == nil {
			t.Errorf("the circle %s was taken", text)
		}
	}
}

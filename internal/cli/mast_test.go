package cli_test

import (
	"bufio"
	"bytes"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func eventsOf(t testing.TB, name string) (all []capture.Event) {
	t.Helper()
	capture.Read(bufio.NewReader(bytes.NewReader(testkit.Read(t, name))), nil, func(e *capture.Event) bool {
		all = append(all, capture.Event{Origin: e.Origin, Data: bytes.Clone(e.Data)})
		return true
	})
	return all
}

func saved(t testing.TB, events []capture.Event) string {
	t.Helper()
	var file bytes.Buffer
	w, err := capture.NewWriter(&file, false)
	testkit.Check(t, err)
	for _, e := range events {
		testkit.Check(t, w.Write(e.Origin, e.Data))
	}
	path := filepath.Join(t.TempDir(), "part.pcap")
	testkit.Check(t, os.WriteFile(path, file.Bytes(), 0o600))
	return path
}

// hopOf returns the PDUs of one protocol, on a clock that is ahead by some time.
func hopOf(events []capture.Event, p schema.Protocol, ahead time.Duration) []capture.Event {
	own := slices.DeleteFunc(slices.Clone(events), func(e capture.Event) bool { return e.Protocol != p })
	for i := range own {
		own[i].Time = own[i].Time.Add(ahead)
	}
	return own
}

func reportOn(files ...string) (string, int) {
	return run(append([]string{"report", "--cbc", "sbcap:18.0.0", "--mme", "sbcap:18.0.0", "--format", "json"}, files...)...)
}

func TestHopsInFilesWhoseClocksDiffer(t *testing.T) {
	for story, want := range map[string]string{
		"s1-stopped":           `"on_air":"no","went_out":"all","areas"`,
		"s1-fence-dropped":     `"problem":"changed-on-the-way","sure":true`,
		"s1-one-lists-nothing": `"addresses":["192.0.2.12"],"outcome":"failed"`,
	} {
		events := eventsOf(t, "stories/"+story+".pcap")
		cbc := saved(t, hopOf(events, schema.SBcAP, 0))
		for _, ahead := range []time.Duration{0, -40 * time.Second, -3 * time.Second, 7 * time.Second} {
			s1 := hopOf(events, schema.S1AP, ahead)
			merged := slices.SortedStableFunc(slices.Values(slices.Concat(hopOf(events, schema.SBcAP, 0), s1)),
				func(a, b capture.Event) int { return a.Time.Compare(b.Time) })
			for _, files := range [][]string{{cbc, saved(t, s1)}, {saved(t, s1), cbc}, {saved(t, merged)}} {
				shown, _ := reportOn(files...)
				isMoved := strings.Contains(shown, "clock_shifts_ms")
				if !strings.Contains(shown, want) || isMoved != (ahead != 0 && len(files) > 1) {
					t.Errorf("%s, with S1AP ahead by %s in %d files:\n%s", story, ahead, len(files), shown)
				}
			}
		}
	}
}

func TestFilesReadSideBySideKeepTheirNumbers(t *testing.T) {
	events := eventsOf(t, "stories/s1-stopped.pcap")
	shown, status := reportOn(saved(t, hopOf(events, schema.S1AP, 0)), saved(t, hopOf(events, schema.SBcAP, 0)))
	if status != 0 || !strings.Contains(shown, `{"kind":"warning","request":9,`) || !strings.Contains(shown, `"conclusion":"ok"`) {
		t.Errorf("got %d and\n%s", status, shown)
	}
}

// manyStations has the request and the answer of a story's first eNodeB so many times, each at its own address and with its own cell.
func manyStations(t testing.TB, n int) string {
	t.Helper()
	story := eventsOf(t, "stories/s1-all-confirm.pcap")
	request, answer := story[2], story[4]
	var requests, answers []capture.Event
	for i := range n {
		station := netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 1, byte(i >> 8), byte(i)}), request.Dst.Port())
		request.Dst = station
		answer.Src = station
		answer.Data = bytes.Clone(answer.Data)
		copy(answer.Data[len(answer.Data)-4:], []byte{1, byte(i >> 8), byte(i)})
		requests = append(requests, request)
		answers = append(answers, answer)
	}
	return saved(t, slices.Concat(story[:2], requests, answers[n/100:]))
}

func TestThePageForManyBaseStationsIsSmall(t *testing.T) {
	page := filepath.Join(t.TempDir(), "report.html")
	shown, status := run("report", manyStations(t, 20_000), "-o", page)
	html, err := os.ReadFile(page)
	testkit.Check(t, err)
	if status != 1 || len(html) > 5e6 || !bytes.Contains(html, []byte("200 base stations: silent")) || !bytes.Contains(html, []byte("127.1.78.31")) {
		t.Errorf("got %d, %q and %d octets", status, shown, len(html))
	}
}

func BenchmarkReportOnManyBaseStations(b *testing.B) {
	path := manyStations(b, 20_000)
	for b.Loop() {
		run("report", path, "-o", filepath.Join(b.TempDir(), "report.html"))
	}
}

func TestTsharkReadsTheCityAsWeDo(t *testing.T) {
	path := testkit.Path(t, "samples/city.pcap")
	shown, _ := reportOn(path)
	listed := testkit.Tshark(t, "-r", path, "-Y", "s1ap.successfulOutcome_element", "-T", "fields", "-e", "ip.src", "-e", "s1ap.CellIdentity")
	for line := range strings.Lines(listed) {
		address, codes, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		var cells []string
		for code := range strings.FieldsFuncSeq(codes, func(r rune) bool { return r == ',' }) {
			var number int
			_, err := fmt.Sscanf(code, "%v", &number)
			testkit.Check(t, err)
			cells = append(cells, fmt.Sprintf(`"cell 001-01-%d"`, number))
		}
		_, record, _ := strings.Cut(shown, `"addresses":["`+address+`"]`)
		record, _, _ = strings.Cut(record, "\n")
		if want := `"cells":[` + strings.Join(cells, ",") + "]"; !strings.Contains(record, want) {
			t.Errorf("tshark has %s for %s, and we %s", want, address, record)
		}
	}
	if n := strings.Count(listed, "\n"); n != 4 {
		t.Errorf("tshark has %d answers", n)
	}
}

package cli_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// browser starts Chromium with no way to a network. Without it the test is skipped, except in CI.
func browser(t *testing.T) context.Context {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.WindowSize(1000, 900), chromedp.WSURLReadTimeout(2*time.Minute))
	ctx, stopProcess := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopProcess)
	ctx, stopTab := chromedp.NewContext(ctx)
	t.Cleanup(stopTab)
	return ctx
}

// show opens the page that a command writes, and holds some claims against it, in JavaScript.
// With SCREENSHOTS set to a folder, it leaves a picture there.
func show(ctx context.Context, t *testing.T, name string, args []string, claims ...string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name+".html")
	if shown, status := run(append(args, "-o", path)...); status > 1 {
		t.Fatal(shown)
	}
	testkit.Check(t, chromedp.Do(ctx, chromedp.Navigate("file://"+path)))
	picture, err := chromedp.Run(ctx, chromedp.FullScreenshot(100))
	testkit.Check(t, err)
	printed, err := chromedp.Run(ctx, chromedp.PrintToPDF())
	testkit.Check(t, err)
	if folder := os.Getenv("SCREENSHOTS"); folder != "" {
		testkit.Check(t, os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o600))
		testkit.Check(t, os.WriteFile(filepath.Join(folder, name+".pdf"), printed, 0o600))
	}
	for _, claim := range append(claims,
		`document.querySelector("script, img, link, iframe, [src], a:not([href^='#'])") === null`,
		`performance.getEntriesByType("resource").length === 0`,
		`document.documentElement.scrollWidth <= innerWidth`,
	) {
		if holds, err := chromedp.Run(ctx, chromedp.Evaluate[bool]("!!("+claim+")")); err != nil || !holds {
			t.Errorf("%s: it is not so that %s (%v)", name, claim, err)
		}
	}
}

func TestThePagesInABrowser(t *testing.T) {
	ctx := browser(t)
	const texts = `[...document.querySelectorAll("blockquote")]`
	show(ctx, t, "report", []string{"report", testkit.Path(t, "samples/link.pcap")},
		`document.querySelector("h2").innerText === "Conclusion: trouble"`,
		`document.querySelectorAll("svg .lane").length === 2`,
		`[...document.querySelectorAll("svg .bad")].filter(g => g.textContent.startsWith("✗")).length === 3`,
		`[...document.querySelectorAll("svg text")].every(t => t.getBBox().x >= -1 && t.getBBox().x + t.getBBox().width <= 920)`,
		texts+`.map(q => q.innerText).join("|") === "Flood warning: move to high ground now.|Flood warn"`,
		texts+`[0].offsetTop === `+texts+`[1].offsetTop`,
		`(d => !d.open && (d.firstChild.click(), d.innerText.includes("available-bandwidth")))([...document.querySelectorAll("details")].pop())`,
	)

	show(ctx, t, "city", []string{"report", testkit.Path(t, "samples/city.pcap")},
		`[...document.querySelectorAll(".way .box.bad .name")].map(t => t.textContent).join("|").includes("1 base station: silent")`,
		`[...document.querySelectorAll(".way .box")].every(g => g.getBBox().width <= g.firstChild.width.baseVal.value + 1)`,
		`document.querySelector(".fence polygon").points.length === 6`,
	)

	const arabic, hostile = "تحذير: فيضان (3)!", `</blockquote><script>alert(1)</script><img src=x>` + "\u202e"
	s := newStory(t, "13.0.0", "13.0.0")
	for i, text := range []string{arabic, hostile, strings.Repeat("W", 900)} {
		s.node = byte(i)
		s.down(alert(1, text, 1)).up(done(1, 1))
	}
	show(ctx, t, "texts", []string{"report", s.path()},
		`document.querySelectorAll("svg .lane").length === 4`,
		texts+`[0].innerText === "`+arabic+`" && getComputedStyle(`+texts+`[0]).direction === "rtl"`,
		texts+`[1].innerText.startsWith("</blockquote><script>") && !document.body.innerHTML.includes("\u202e")`,
	)
	show(ctx, t, "changes", []string{"changes", "r99", "rel13", "--examples"}, `document.querySelectorAll(".item.bad").length > 2`)
	show(ctx, t, "matrix", []string{"matrix"}, `document.querySelectorAll("table").length === 2 && document.querySelector("td.bad")`)
}

package cli_test

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/cli"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// run returns what a terminal would show.
func run(args ...string) (shown string, status int) {
	var out bytes.Buffer
	status = cli.Run(args, strings.NewReader(""), &out, &out)
	return out.String(), status
}

// files returns the texts that match some patterns, from the module's root, where it stays.
func files(t *testing.T, patterns ...string) map[string]string {
	t.Helper()
	t.Chdir(testkit.Root(t))
	texts := map[string]string{}
	for _, pattern := range patterns {
		names, err := filepath.Glob(pattern)
		testkit.Check(t, err)
		for _, name := range names {
			text, err := os.ReadFile(name)
			testkit.Check(t, err)
			texts[name] = strings.ReplaceAll(string(text), "\r\n", "\n")
		}
	}
	return texts
}

func pages(t *testing.T) map[string]string {
	t.Helper()
	return files(t, "README.md", "docs/*.md")
}

func blocks(page, language string) []string {
	var all []string
	for _, m := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		all = append(all, m[1])
	}
	return all
}

// In a console block, "..." stands for any lines, or for the rest of a line.
func TestTheDocsShowRealOutput(t *testing.T) {
	commands := 0
	for name, page := range pages(t) {
		for _, block := range blocks(page, "console") {
			for _, example := range strings.Split("\n"+block, "\n$ ")[1:] {
				command, want, _ := strings.Cut(strings.TrimSuffix(example, "\n")+"\n", "\n")
				_, args, _ := strings.Cut(command, "sabpcompat ")
				pattern := regexp.MustCompile(`(?m)^\\\.\\\.\\\.\n`).ReplaceAllString(regexp.QuoteMeta(want), `(?:.*\n)+`)
				got, _ := run(strings.Fields(args)...)
				if commands++; !regexp.MustCompile(`^` + strings.ReplaceAll(pattern, `\.\.\.`+"\n", `.*\n`) + `$`).MatchString(got) {
					t.Errorf("%s: %s shows:\n%s", name, command, got)
				}
			}
		}
	}
	if commands < 10 {
		t.Errorf("found only %d commands", commands)
	}
}

func TestTheDocsShowRealGo(t *testing.T) {
	squeeze := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	examples := ""
	for _, code := range files(t, "*/*_test.go") {
		examples += squeeze(code)
	}
	for name, page := range pages(t) {
		for _, code := range blocks(page, "go") {
			if !strings.Contains(examples, squeeze(code)) {
				t.Errorf("%s has code that no example runs:\n%s", name, code)
			}
		}
	}
}

func TestTheDocsHaveRealFlagsAndLinks(t *testing.T) {
	for name, page := range pages(t) {
		for _, m := range regexp.MustCompile(`sabpcompat ([a-z]+) ((?:.|\\\n)*)`).FindAllStringSubmatch(strings.Join(append(blocks(page, "sh"), blocks(page, "ini")...), ""), -1) {
			help, _ := run(m[1], "--help")
			for _, flag := range regexp.MustCompile(`--[a-z-]+`).FindAllString(m[2], -1) {
				if !strings.Contains(help, flag+" ") {
					t.Errorf("%s: %s has no flag %s", name, m[1], flag)
				}
			}
		}
		for _, m := range regexp.MustCompile(`\]\(([^)#]+)`).FindAllStringSubmatch(page, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(name), m[1])); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestEachCommandsHelpHasAnExampleThatRuns(t *testing.T) {
	t.Chdir(testkit.Root(t))
	for _, command := range strings.Fields("decode encode transcode diff check changes matrix detect versions explain proxy compose report") {
		help, _ := run(command, "--help")
		example := regexp.MustCompile(`Examples?:\n +sabpcompat (.*)`).FindStringSubmatch(strings.ReplaceAll(help, "\\\n", ""))
		if example == nil {
			t.Fatalf("%s has no example", command)
		}
		if shown, status := run(strings.Fields(example[1])...); status > 1 || strings.Contains(shown, "error:") {
			t.Errorf("%s: %s", example[1], shown)
		}
	}
}

func TestTheRuleReferenceIsThatOfTheCode(t *testing.T) {
	want, _ := run("explain", "--format", "markdown")
	got := regexp.MustCompile(`(?m)^\|.*\n`).FindAllString(pages(t)[filepath.Join("docs", "rules.md")], -1)
	if diff := cmp.Diff(want, strings.Join(got, "")); diff != "" || len(got) != len(compat.Rules())+2 {
		t.Errorf("docs/rules.md is not what sabpcompat explain --format markdown writes:\n%s", diff)
	}
}

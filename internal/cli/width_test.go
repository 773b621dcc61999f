package cli_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rivo/uniseg"

	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestAllTextFitsTheWidth(t *testing.T) {
	t.Chdir(testkit.Path(t, ""))
	japanese, _ := run("compose", "--release", "13.0.0", "--id", "1", "--area", "001-01-1-1", "--text", strings.Repeat("津波", 200))
	commands := []string{
		"", "versions", "explain", "matrix", "changes r99 13 --examples", "changes sbcap:8.1.0 sbcap:19.0.0 --examples", "nonsense",
		"report samples/link.pcap", "detect samples/link.pcap", "check --cbc 4.1.0 --rnc auto samples/link.pcap --verbose",
		"decode captures/sctp-fragmented.pcap", "decode --octets samples/link.pcap", "decode --release 13 samples/link.pcap",
		"transcode --cbc 4.1.0 --rnc 13 samples/link.pcap", "diff samples/write-replace-r99.hex samples/update-rel13.hex",
		"decode " + regexp.MustCompile(`[0-9a-f]{100,}`).FindString(japanese),
	}
	overview, _ := run("--help")
	for _, m := range regexp.MustCompile(`(?m)^  ([a-z]+)  `).FindAllStringSubmatch(overview, -1) {
		commands = append(commands, "help "+strings.TrimPrefix(m[1], "help"))
	}
	isHex := regexp.MustCompile(`^ *[0-9a-f]+$`)
	for _, width := range []int{80, 70} {
		t.Setenv("COLUMNS", strings.TrimPrefix(strconv.Itoa(width), "80"))
		for _, command := range commands {
			shown, _ := run(strings.Fields(command)...)
			for line := range strings.SplitSeq(shown, "\n") {
				if uniseg.StringWidth(line) > width && !isHex.MatchString(line) {
					t.Errorf("%.40s, in %d columns: %s", command, width, line)
				}
			}
		}
	}
}

package input

import (
	"fmt"
	"regexp"

	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// sample keeps the start of a text, to say what it is should it hold no PDU.
type sample struct {
	text  []byte
	lines int
}

func (s *sample) add(line []byte) {
	const size = 4096
	s.lines++
	if room := size - len(s.text); room > 0 {
		s.text = append(append(s.text, line[:min(len(line), room)]...), '\n')
	}
}

const giveTheCapture = "; give the capture itself, or run tshark with -x"

// looks are the kinds of text that hold no PDU, the most particular first.
var looks = []struct{ pattern, words string }{
	{`(?m)^Frame \d+: .*bytes on wire`, "tshark's or Wireshark's tree of fields, which has no octets" + giveTheCapture},
	{`\+CBM:`, "a modem's pages, which only decode reads"},
	{`"layers"\s*:`, "tshark's JSON without the packets' octets" + giveTheCapture},
	{`<pdml|<psml`, "tshark's XML; give the capture itself"},
	{`(?m)^"?No\."?[\s,]+"?Time|^\s*\d+\s+\d+\.\d{3,}\s+\S+\s+(→|->)`, "a list of packets without their octets" + giveTheCapture},
	{`(?m)^\d\d:\d\d:\d\d\.\d+ .*IP6? \S+ > `, "tcpdump's summary; run it with -w, or with -X"},
	{`Follow: \w+,(ascii|utf-8)`, "a stream that was followed as text; follow it as raw or hex"},
	{`DEFINITIONS[\s\S]*::=`, "ASN.1, which goes in the place of a version, as in --release FILE"},
	{`(?m)^PDU \d+.*, (SABP|SBc-AP) `, "the text that decode writes; its --format json can be read back"},
	{`initiatingMessage|[sS]uccessfulOutcome`, "a PDU written out as values; only hex and the JSON of X.697 can be read"},
	{`^\s*<[?!a-zA-Z]`, "XML or HTML"},
	{`^\s*[\[{]\s*["{]`, "JSON without a PDU's octets in any string"},
	{`(?i)\b(?:[0-9a-f]{2} ?){12}`, "words with some hex among them, but none of it starts like a PDU or a packet"},
	{`\d\d:\d\d:\d\d|(?m)^\W*(INFO|DEBUG|WARN|ERROR)`, "a log without the octets; a higher log level may show them"},
	{`\A(?:.*[,;\t|].*\n){2}`, "a table without a column of octets"},
}

// noPDU returns the one error for a text in which nothing was found.
func (s *sample) noPDU() error {
	words := "plain words, with no hex in them"
	for _, look := range looks {
		if regexp.MustCompile(look.pattern).Match(s.text) {
			words = look.words
			break
		}
	}
	return fmt.Errorf("no PDU in %s of text, which looks like %s", phrase.Count(s.lines, "line"), words)
}

package core_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func bitsAt(data []byte, runs ...core.Run) string {
	var bits strings.Builder
	for _, r := range runs {
		for bit := r.Start; bit < r.End; bit++ {
			bits.WriteByte('0' + data[bit/8]>>(7-bit%8)&1)
		}
	}
	return bits.String()
}

// misplaced returns the first value that is not where Locate says, or "".
func misplaced(v *schema.Version, data []byte) string {
	places, err := core.Locate(v, data)
	if err != nil {
		return err.Error()
	}
	end := 0
	for _, p := range places {
		if p.Value.Kind().IsComposite() {
			continue
		}
		own := bitsAt(p.Value.Bytes(), core.Run{End: p.Value.BitLen()})
		isShort := p.Value.BitLen() < 16384 // a longer string has lengths of its own within it
		if p.Runs[0].Start < end || isShort && !strings.HasSuffix(bitsAt(data, p.Runs...), own) {
			return fmt.Sprintf("%s at %v", p.Path, p.Runs)
		}
		if p.Value.IsIE() && bitsAt(data, p.Head)[:16] != fmt.Sprintf("%016b", p.Value.Key()) {
			return fmt.Sprintf("the id of %s at %v", p.Path, p.Head)
		}
		end = p.Runs[len(p.Runs)-1].End
	}
	return ""
}

func TestEveryValueIsWhereLocateSays(t *testing.T) {
	versions := testkit.Versions(t)
	testkit.Property(t, "3000", func(t *rapid.T) {
		v := rapid.SampledFrom(versions).Draw(t, "version")
		if words := misplaced(v, testkit.PDU(t, v, true)); words != "" {
			t.Fatal(words)
		}
	})
}

func TestLocateWithinFragments(t *testing.T) {
	var areas []string
	for i := range 30_000 {
		areas = append(areas, fmt.Sprintf(`{"pLMNidentity":"00f110","lac":"%04x","sac":"%04x"}`, i+1, 0xffff-i))
	}
	const reset = `{"initiatingMessage":{"procedureCode":5,"criticality":"reject","value":{"protocolIEs":[
		{"id":15,"criticality":"reject","value":[%s]},{"id":99,"criticality":"ignore","value":"abcd"}]}}}`
	v := testkit.Version(t, "rel13")
	p, err := core.DecodeJSON(v, fmt.Appendf(nil, reset, strings.Join(areas, ",")))
	testkit.Check(t, err)
	data, err := p.MarshalBinary()
	testkit.Check(t, err)
	if words := misplaced(v, data); words != "" {
		t.Error(words)
	}
	places, _ := core.Locate(v, data)
	split := 0
	for _, place := range places {
		split += len(place.Runs) - 1
	}
	last := places[len(places)-1]
	if split == 0 || last.Path != "Reset.IE-99" || !bytes.Equal(data[last.Runs[0].Start/8:], []byte{0xab, 0xcd}) {
		t.Errorf("%d values are split, and the last is %+v", split, last)
	}
}

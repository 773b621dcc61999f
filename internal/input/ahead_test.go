package input_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sabpcompat/sabpcompat/internal/input"
)

func TestReadAheadGivesWhatReadGives(t *testing.T) {
	text := strings.Repeat(reset+"\n"+kill+"\n"+odd+"0\n", 9000) + "# " + kill + "\n"
	for _, stopAt := range []int{1, 1024, 5000, -1} {
		var got [2][]string
		read := 0
		for i := range got {
			o := input.Options{Notice: func(n input.Note) { got[i] = append(got[i], n.Text) }}
			yield := func(item *input.Item) bool {
				got[i] = append(got[i], fmt.Sprintf("%d %x %v", item.Line, item.Data, item.Err))
				return len(got[i]) != stopAt
			}
			if i == 0 {
				input.Read(strings.NewReader(text), "test", o, yield)
			} else {
				input.ReadAhead(strings.NewReader(text), "test", o, func(n int) { read += n }, yield)
			}
		}
		if diff := cmp.Diff(got[0], got[1]); diff != "" {
			t.Errorf("stopped at %d:\n%.500s", stopAt, diff)
		}
		if whole := stopAt < 0; whole != (read == len(text)) || whole && len(got[1]) != 18052 /* 18,000 PDUs, 50 errors, their count and a note */ {
			t.Errorf("stopped at %d: %d items, and %d of %d octets read", stopAt, len(got[1]), read, len(text))
		}
	}
}

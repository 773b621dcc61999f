package cli

import (
	"os"
)

// scratch is a temporary file that leaves nothing behind.
type scratch struct{ *os.File }

func newScratch() (scratch, error) {
	f, err := os.CreateTemp("", "sabpcompat-*")
	if err == nil {
		_ = os.Remove(f.Name()) // Windows refuses while it is open; discard tries again
	}
	return scratch{f}, err
}

func (f scratch) discard() {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

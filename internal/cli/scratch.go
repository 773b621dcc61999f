package cli

import "os"

// scratch is a temporary file that leaves nothing behind.
type scratch struct{ *os.File }

func newScratch() (*scratch, error) {
	f, err := os.CreateTemp("", "sabpcompat-*")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(f.Name()) // Windows refuses while it is open; discard tries again
	return &scratch{f}, nil
}

// discard does nothing to a nil scratch.
func (f *scratch) discard() {
	if f != nil {
		_ = f.Close()
		_ = os.Remove(f.Name())
	}
}

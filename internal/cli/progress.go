package cli

import (
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/sabpcompat/sabpcompat/internal/render"
)

// longFile is the size from which a file is read ahead, and gets a progress bar.
const longFile = 4 << 20

func (s *session) startBar(name string, size int64) {
	if isTerminal(s.stderr) {
		s.bar = progressbar.NewOptions64(size, progressbar.OptionSetWriter(s.stderr),
			progressbar.OptionSetDescription(render.Escape(name)), progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
}

// A bar that cannot be drawn is no reason to stop, so these drop its errors.

func (s *session) advanceBar(n int) {
	if s.bar != nil {
		_ = s.bar.Add(n)
	}
}

func (s *session) clearBar() {
	if s.bar != nil {
		_ = s.bar.Clear()
	}
}

func (s *session) endBar() {
	s.clearBar()
	s.bar = nil
}

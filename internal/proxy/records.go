package proxy

import (
	"path/filepath"

	"github.com/sabpcompat/sabpcompat/internal/record"
)

// recordKey is equal for two spellings of one path, since a file must have one writer.
func recordKey(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// checkRecords looks at the records that a configuration would begin, and touches none.
func (s *Server) checkRecords(config Config) error {
	for _, l := range config.Links {
		if l.Record.Path == "" || s.state.recorders[recordKey(l.Record.Path)] != nil {
			continue
		}
		if err := record.Check(l.Record.Path); err != nil {
			return l.named(err)
		}
	}
	return nil
}

// beginRecords comes when nothing can refuse a configuration any more, since it sets earlier files aside.
func (s *Server) beginRecords(next state) {
	for _, l := range next.links {
		if l.Record.Path == "" {
			continue
		}
		key := recordKey(l.Record.Path)
		switch running := s.state.recorders[key]; {
		case next.recorders[key] != nil:
		case running != nil:
			running.SetLimits(l.Record)
			next.recorders[key] = running
		default:
			next.recorders[key] = record.Start(l.Record, s.log.Logger, &s.recordsLost)
		}
		if l.recorder == nil {
			l.recorder = next.recorders[key]
		}
	}
}

// ReopenRecords begins a new file for each record that has been moved or deleted. It reports whether there was one.
func (s *Server) ReopenRecords() (reopened bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopping.Load() {
		return false
	}
	for _, r := range s.state.recorders {
		reopened = r.Reopen() || reopened
	}
	return reopened
}

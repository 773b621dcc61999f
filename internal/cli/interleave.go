package cli

import (
	"cmp"
	"io"
	"iter"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/input"
)

// This file reads several inputs side by side, in the order of time.

// strand is one of them.
type strand struct {
	src  *source
	file io.Closer
	next func() (*input.Item, bool)
	stop func()
	head *input.Item
}

func (in *inputs) openStrand(src *source) (*strand, error) {
	file, err := src.open()
	if err != nil {
		return nil, err
	}
	s := &strand{src: src, file: file}
	s.next, s.stop = iter.Pull(func(yield func(*input.Item) bool) {
		input.Read(file, src.name, in.optionsFor(src), yield)
	})
	return s, nil
}

func (s *strand) close() error {
	s.stop()
	return s.file.Close()
}

func (s *strand) time() time.Time { return s.src.shifted(s.head.Time) }

// interleave gives take the items of all sources, until it returns false. A file is opened only
// when its time has come, since a long capture may come in hundreds of parts.
func (in *inputs) interleave(take func(*source, *input.Item) bool) (err error) {
	start := func(src *source) time.Time { return src.shifted(src.span.First) }
	waiting := slices.SortedStableFunc(slices.Values(in.sources), func(a, b *source) int { return start(a).Compare(start(b)) })
	var open []*strand
	defer func() {
		for _, s := range open {
			err = cmp.Or(err, s.close())
		}
	}()
	for len(open)+len(waiting) > 0 {
		var s *strand
		if len(open) > 0 {
			s = slices.MinFunc(open, func(a, b *strand) int { return a.time().Compare(b.time()) })
		}
		if len(waiting) > 0 && (s == nil || start(waiting[0]).Before(s.time())) {
			if s, err = in.openStrand(waiting[0]); err != nil {
				return err
			}
			waiting = waiting[1:]
			open = append(open, s)
		} else if !take(s.src, s.head) {
			return nil
		}
		var hasMore bool
		if s.head, hasMore = s.next(); hasMore {
			continue
		}
		open = slices.DeleteFunc(open, func(other *strand) bool { return other == s })
		if err = s.close(); err != nil {
			return err
		}
	}
	return nil
}

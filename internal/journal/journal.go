// Package journal writes the log of a live command, so that no reader of it can hold a link up.
package journal

import (
	"bytes"
	"io"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

const (
	maxQueued = 16 << 20
	maxValue  = 8 << 10
	flushTime = 2 * time.Second
	// gatherTime lets lines collect. To wake a thread for each would slow the links that log them.
	gatherTime = 5 * time.Millisecond
)

// Journal is a log that is written in the background. Beyond 16 MiB of waiting lines, it drops and counts them.
type Journal struct {
	*slog.Logger
	lost atomic.Int64

	mu      sync.Mutex
	queued  []byte
	dropped int // since that was last said
	wake    chan struct{}
	done    chan struct{}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// New starts a log of JSON lines, or of text.
func New(out io.Writer, asJSON bool) *Journal {
	j := &Journal{wake: make(chan struct{}, 1), done: make(chan struct{})}
	options := &slog.HandlerOptions{ReplaceAttr: shorten}
	j.Logger = slog.New(slog.NewTextHandler(writerFunc(j.queue), options))
	if asJSON {
		escaping := func(line []byte) (int, error) { return j.queue(phrase.EscapeJSON(line)) }
		j.Logger = slog.New(slog.NewJSONHandler(writerFunc(escaping), options))
	}
	go j.write(out, j.wake)
	return j
}

// Lost returns how many lines were dropped or could not be written.
func (j *Journal) Lost() int64 { return j.lost.Load() }

// shorten keeps a line from growing with a PDU.
func shorten(_ []string, a slog.Attr) slog.Attr {
	if kind := a.Value.Kind(); kind != slog.KindString && kind != slog.KindAny {
		return a
	}
	if text := a.Value.String(); len(text) > maxValue {
		a.Value = slog.StringValue(strings.ToValidUTF8(text[:maxValue], "") + "...")
	}
	return a
}

func (j *Journal) queue(line []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if len(j.queued) > maxQueued {
		j.dropped++
		j.lost.Add(1)
		return len(line), nil
	}
	j.queued = append(j.queued, line...)
	select {
	case j.wake <- struct{}{}:
	default:
	}
	return len(line), nil
}

func (j *Journal) write(out io.Writer, wake <-chan struct{}) {
	defer close(j.done)
	for range wake {
		time.Sleep(gatherTime)
		for lines, dropped := j.take(); len(lines) > 0; lines, dropped = j.take() {
			if n, err := out.Write(lines); err != nil {
				j.lost.Add(int64(bytes.Count(lines[n:], []byte("\n"))))
			}
			if dropped > 0 {
				j.Error("the log's reader stalled", "lines_dropped", dropped)
			}
		}
	}
}

func (j *Journal) take() (lines []byte, dropped int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	lines = j.queued
	dropped = j.dropped
	j.queued = nil
	j.dropped = 0
	return lines, dropped
}

// Close waits a short while for what is queued to be written.
func (j *Journal) Close() {
	j.mu.Lock()
	close(j.wake)
	j.wake = nil
	j.mu.Unlock()
	select {
	case <-j.done:
	case <-time.After(flushTime):
	}
}

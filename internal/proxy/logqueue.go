package proxy

import (
	"io"
	"sync"
	"time"
)

const (
	maxQueuedLog = 16 << 20
	logFlushTime = 2 * time.Second
)

// LogQueue writes a log in the background, so that a reader that stalls cannot
// stall warnings. Beyond 16 MiB of waiting lines, it drops and counts them.
type LogQueue struct {
	mu      sync.Mutex
	queued  []byte
	dropped int
	wake    chan struct{}
	done    chan struct{}
}

// NewLogQueue starts writing to out. After a stall it calls report with the number of lines dropped.
func NewLogQueue(out io.Writer, report func(dropped int)) *LogQueue {
	q := &LogQueue{wake: make(chan struct{}, 1), done: make(chan struct{})}
	wake := q.wake
	go func() {
		defer close(q.done)
		for range wake {
			for lines, dropped := q.take(); len(lines) > 0; lines, dropped = q.take() {
				_, _ = out.Write(lines) // there is nowhere to report this
				if dropped > 0 {
					report(dropped)
				}
			}
		}
	}()
	return q
}

func (q *LogQueue) take() (lines []byte, dropped int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	lines, dropped, q.queued, q.dropped = q.queued, q.dropped, nil, 0
	return lines, dropped
}

// Write queues one line.
func (q *LogQueue) Write(line []byte) (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.queued) > maxQueuedLog {
		q.dropped++
		return len(line), nil
	}
	q.queued = append(q.queued, line...)
	select {
	case q.wake <- struct{}{}:
	default:
	}
	return len(line), nil
}

// Close waits a short while for what is queued to be written.
func (q *LogQueue) Close() {
	q.mu.Lock()
	close(q.wake)
	q.wake = nil
	q.mu.Unlock()
	select {
	case <-q.done:
	case <-time.After(logFlushTime):
	}
}

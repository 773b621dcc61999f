// Package record saves live traffic in capture files. No caller ever waits for the disk.
package record

import (
	"bytes"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/capture"
)

const (
	maxQueued     = 24 << 20 // octets that may wait for the disk: the largest PDU fits
	entryOverhead = 128
	patience      = 2 * time.Second // with the disk, at the start and the end
	retryPause    = time.Second
)

// Config says where a record goes.
type Config struct {
	Path string
	Size int // of a file, in octets
	Keep int // how many earlier files; 0 for all
}

// Recorder saves traffic. A nil Recorder saves nothing.
type Recorder struct {
	log    *slog.Logger
	lost   *atomic.Int64
	files  *files // only the writer touches them
	limits atomic.Pointer[Config]

	mu       sync.Mutex
	queue    []entry
	queued   int // octets in the queue and in the writer's hands
	unsaved  int // PDUs in both
	dropping bool
	closed   bool
	wake     chan struct{}
	done     chan struct{}
}

// entry is a PDU or, with no data, the end of a connection. With no address either, it asks for a new file.
type entry struct {
	origin capture.Origin
	data   []byte
}

func (e entry) asksForFile() bool { return len(e.data) == 0 && !e.origin.Src.IsValid() }

// Check returns an error for a path at which there can be no record. It changes nothing.
func Check(path string) error {
	old, err := os.Stat(path)
	switch {
	case err == nil && old.IsDir():
		return &fs.PathError{Op: "open", Path: path, Err: syscall.EISDIR}
	case err == nil && !old.Mode().IsRegular():
		return nil // opening a pipe would wait for its reader
	case err == nil && old.Size() == 0:
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return file.Close()
	}
	trial, err := os.CreateTemp(filepath.Dir(path), ".record-*")
	if err == nil {
		return errors.Join(trial.Close(), os.Remove(trial.Name()))
	}
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOTDIR) {
		return &fs.PathError{Op: "open", Path: path, Err: errors.Unwrap(err)}
	}
	return nil // a disk that is full may recover
}

// Start begins a record at a path that has passed [Check], and adds each PDU that it
// fails to save to lost. A disk that is full or hangs is logged, and tried again.
func Start(c Config, log *slog.Logger, lost *atomic.Int64) *Recorder {
	r := &Recorder{log: log.With("record", c.Path), lost: lost, wake: make(chan struct{}, 1), done: make(chan struct{})}
	r.files = &files{Config: c, log: r.log}
	r.SetLimits(c)
	opened := make(chan error, 1)
	go func() {
		defer close(r.done)
		err := r.files.open()
		opened <- err
		r.run(r.files, err)
	}()
	select {
	case err := <-opened:
		if err != nil {
			r.log.Error("cannot record; the links go on", "error", err)
		}
	case <-time.After(patience / 4):
		r.log.Warn("the record is slow to open; the links go on")
	}
	return r
}

// SetLimits changes the size and the number of its files.
func (r *Recorder) SetLimits(c Config) { r.limits.Store(&c) }

// Reopen begins a new file if the one being written has been moved, deleted or emptied, and reports whether it has.
func (r *Recorder) Reopen() bool {
	written := r.files.written.Load()
	if written == nil {
		return false
	}
	saved := r.files.saved.Load()
	now, err := os.Stat(r.limits.Load().Path)
	if err == nil && os.SameFile(now, *written) && (now.Size() >= saved || !now.Mode().IsRegular()) {
		return false
	}
	r.log.Info("the record has been moved, deleted or emptied, and is begun again")
	r.add(capture.Origin{}, nil)
	return true
}

// Write saves a PDU, with the present time.
func (r *Recorder) Write(o capture.Origin, pdu []byte) {
	if r != nil && len(pdu) > 0 {
		r.add(o, pdu)
	}
}

// Disconnect saves the end of a connection.
func (r *Recorder) Disconnect(o capture.Origin) {
	if r != nil {
		r.add(o, nil)
	}
}

func (r *Recorder) add(o capture.Origin, pdu []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	size := len(pdu) + entryOverhead
	if r.closed || (r.queued+size > maxQueued && !(entry{o, pdu}).asksForFile()) {
		r.lost.Add(int64(min(len(pdu), 1)))
		if !r.dropping {
			r.log.Error("the disk does not keep up, so PDUs are left out of the record; the links go on")
		}
		r.dropping = true
		return
	}
	o.Time = time.Now()
	r.queue = append(r.queue, entry{o, bytes.Clone(pdu)})
	r.queued += size
	r.unsaved += min(len(pdu), 1)
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

// run writes until the recorder is closed. failure is the error of the first open.
func (r *Recorder) run(f *files, failure error) {
	defer f.close()
	failedAt := time.Now()
	for range r.wake {
		for _, e := range r.take() {
			saved := false
			if failure == nil || time.Since(failedAt) > retryPause || e.asksForFile() {
				f.Config = *r.limits.Load()
				err := f.write(e)
				r.noteChange(failure, err)
				failure = err
				failedAt = time.Now()
				saved = err == nil
			}
			r.finished(e, saved)
		}
	}
}

func (r *Recorder) noteChange(before, now error) {
	switch {
	case before == nil && now != nil:
		r.log.Error("recording has stopped; the links go on", "error", now)
	case before != nil && now == nil:
		r.log.Info("recording goes on")
	}
}

func (r *Recorder) take() []entry {
	r.mu.Lock()
	defer r.mu.Unlock()
	taken := r.queue
	r.queue = nil
	return taken
}

func (r *Recorder) finished(e entry, saved bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.queued -= len(e.data) + entryOverhead
	r.dropping = r.dropping && r.queued > 0
	if len(e.data) == 0 || r.unsaved == 0 {
		return // Close has given up on it, and counted it
	}
	r.unsaved--
	if !saved {
		r.lost.Add(1)
	}
}

// Close waits a short while for what is queued to be saved.
func (r *Recorder) Close() {
	if r == nil {
		return
	}
	r.mu.Lock()
	r.closed = true
	close(r.wake)
	r.mu.Unlock()
	select {
	case <-r.done:
	case <-time.After(patience):
		r.mu.Lock()
		defer r.mu.Unlock()
		r.log.Error("the disk does not answer, so the record is incomplete", "pdus_lost", r.unsaved)
		r.lost.Add(int64(r.unsaved))
		r.unsaved = 0
	}
}

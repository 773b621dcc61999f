package record

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// stamp stands in the name of an earlier file, in front of its extension. It sorts by time.
const stamp = "-20060102T150405.000000000Z"

// files is the file being written, and those before it.
type files struct {
	Config
	log *slog.Logger

	file    *os.File                    // nil after a failure
	written atomic.Pointer[fs.FileInfo] // the last that was opened; any goroutine may look
	saved   atomic.Int64                // octets in that
	regular bool                        // a pipe or device is neither rotated nor cut back
	size    int
	hasPDUs bool
	buffer  bytes.Buffer
	packets *capture.Writer
}

// open never writes over an earlier record: a restart must not erase the evidence.
func (f *files) open() error {
	old, err := os.Stat(f.Path)
	f.regular = err != nil || old.Mode().IsRegular()
	if err == nil && f.regular && old.Size() > 0 {
		if err := f.setAside(old.ModTime()); err != nil {
			return fmt.Errorf("cannot keep the earlier record: %w", err)
		}
	}
	if f.file, err = os.OpenFile(f.Path, os.O_WRONLY|os.O_CREATE, 0o640); err != nil {
		return err
	}
	if info, err := f.file.Stat(); err == nil {
		f.saved.Store(0)
		f.written.Store(&info)
	}
	f.size = 0
	f.hasPDUs = false
	f.packets, err = capture.NewWriter(&f.buffer, !strings.EqualFold(filepath.Ext(f.Path), ".pcap"))
	return f.flush(err)
}

func (f *files) setAside(changed time.Time) error {
	ext := filepath.Ext(f.Path)
	name := func() string { return strings.TrimSuffix(f.Path, ext) + changed.UTC().Format(stamp) + ext }
	// The clock of a file system is coarse, so files that fill fast would share a name.
	for _, err := os.Lstat(name()); err == nil; _, err = os.Lstat(name()) {
		changed = changed.Add(time.Nanosecond)
	}
	if err := os.Rename(f.Path, name()); err != nil {
		return err
	}
	f.log.Info("the earlier record is kept", "file", name())
	if f.Keep > 0 {
		f.prune()
	}
	return nil
}

// prune removes the oldest earlier files. It touches only names that setAside could have given.
func (f *files) prune() {
	dir, name := filepath.Split(f.Path)
	ext := filepath.Ext(name)
	entries, _ := os.ReadDir(cmp.Or(dir, ".")) // what cannot be listed is kept
	var earlier []string
	for _, e := range entries {
		rest, hasStart := strings.CutPrefix(e.Name(), strings.TrimSuffix(name, ext))
		rest, hasEnd := strings.CutSuffix(rest, ext)
		if _, err := time.Parse(stamp, rest); err == nil && hasStart && hasEnd {
			earlier = append(earlier, filepath.Join(dir, e.Name()))
		}
	}
	for _, path := range earlier[:max(len(earlier)-f.Keep, 0)] {
		if err := os.Remove(path); err != nil {
			f.log.Warn("cannot remove an earlier record", "error", err)
		}
	}
}

// write hands an entry to the system at once, so that a kill loses as little as can be.
func (f *files) write(e entry) error {
	isFull := f.regular && f.hasPDUs && len(e.data) > 0 && f.size+len(e.data) > f.Size
	if isFull || e.asksForFile() {
		f.close()
	}
	if f.file == nil {
		if err := f.open(); err != nil {
			return err
		}
	}
	if e.asksForFile() {
		return nil
	}
	if len(e.data) == 0 {
		return f.flush(f.packets.Disconnect(e.origin))
	}
	err := f.flush(f.packets.Write(e.origin, e.data))
	f.hasPDUs = f.hasPDUs || err == nil
	return err
}

// flush writes what is buffered, unless err is set. After a failure the file is left readable, and closed.
func (f *files) flush(err error) error {
	if err == nil {
		err = f.packets.Flush()
	}
	if err == nil {
		_, err = f.file.Write(f.buffer.Bytes())
	}
	if err == nil {
		f.size += f.buffer.Len()
		f.saved.Store(int64(f.size))
	} else {
		f.cutBack()
	}
	f.buffer.Reset()
	if f.buffer.Cap() > 1<<20 {
		f.buffer = bytes.Buffer{}
	}
	return err
}

// cutBack drops a half-written packet. A file with no PDU is emptied, so that retries leave no litter.
func (f *files) cutBack() {
	if !f.hasPDUs {
		f.size = 0
	}
	if f.regular {
		_ = f.file.Truncate(int64(f.size)) // a reader copes with a cut packet too
	}
	f.close()
}

func (f *files) close() {
	if f.file == nil {
		return
	}
	if err := f.file.Close(); err != nil {
		f.log.Error("the record may be incomplete", "error", err)
	}
	f.file = nil
}

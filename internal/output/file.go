// Package output writes PDUs as hex, binary or a capture, to a stream or to a file
// that appears whole or not at all.
package output

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
)

// File is written under a temporary name, and takes its own on Commit.
type File struct {
	*os.File
	path     string // "" if the destination is a descriptor, device or pipe, which is written directly
	mu       sync.Mutex
	signals  chan os.Signal
	finished bool
}

// EndSignals returns the signals that ask the program to end. Under nohup, a hangup does not.
func EndSignals() []os.Signal {
	return append(slices.DeleteFunc([]os.Signal{syscall.SIGHUP}, signal.Ignored), os.Interrupt, syscall.SIGTERM)
}

// Create starts a file. Until Commit or Discard, a signal that would end the
// program removes the temporary file first.
func Create(path string) (*File, error) {
	target, descriptor, err := resolve(path)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	if descriptor >= 0 {
		// Opening its path anew would lose the position, and any appending, that the shell has set up.
		direct, err := duplicate(descriptor, path)
		return &File{File: direct}, err
	}
	old, err := os.Stat(target)
	if err == nil && !old.Mode().IsRegular() {
		direct, err := os.OpenFile(target, os.O_WRONLY, 0)
		return &File{File: direct}, err
	}
	if old != nil && !isWritable(target, old) {
		return nil, fmt.Errorf("cannot write %s: it is read-only", path)
	}
	f, err := createTemporary(target)
	if err != nil || old == nil {
		return f, err
	}
	if err := keepOwner(f.File, old); err != nil {
		f.Discard()
		return nil, fmt.Errorf("cannot replace %s and keep its owner; remove it, or write to another file", path)
	}
	_ = f.Chmod(old.Mode().Perm()) // not every file system has modes
	return f, nil
}

// isWritable looks at the mode too, since that says what was meant even where root could write.
func isWritable(path string, info fs.FileInfo) bool {
	const anyWriter = 0o222
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = f.Close() // nothing was written
	}
	return info.Mode()&anyWriter != 0 && !errors.Is(err, fs.ErrPermission)
}

func createTemporary(path string) (_ *File, err error) {
	f := &File{path: path, signals: make(chan os.Signal, 1)}
	f.mu.Lock()
	defer f.mu.Unlock()
	// With SIGPIPE caught, a closed pipe is an error that the caller sees and cleans up after.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	signal.Notify(f.signals, EndSignals()...)
	name := filepath.Join(filepath.Dir(path), fmt.Sprintf(".sabpcompat-%08x.tmp", rand.Uint32()))
	if f.File, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		signal.Stop(f.signals)
		return nil, f.named(err)
	}
	go f.watch()
	return f, nil
}

func (f *File) watch() {
	if s, ok := <-f.signals; ok {
		f.Discard()
		const signalled = 128 // as a shell reports it
		os.Exit(signalled + int(s.(syscall.Signal)))
	}
}

// named puts the user's name for the file in the place of the temporary one.
func (f *File) named(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok && f.path != "" {
		return fmt.Errorf("cannot write %s: %w", f.path, failed.Err)
	}
	return err
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	return n, f.named(err)
}

// Commit gives the file its name.
func (f *File) Commit() error {
	defer f.Discard()
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.path == "" {
		return f.Close()
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return f.named(err)
	}
	return os.Rename(f.Name(), f.path)
}

// Discard drops what was written, unless it has been committed.
func (f *File) Discard() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.finished {
		return
	}
	f.finished = true
	_ = f.Close() // closed already after Commit
	if f.path != "" {
		_ = os.Remove(f.Name()) // and gone
		signal.Stop(f.signals)
		close(f.signals)
	}
}

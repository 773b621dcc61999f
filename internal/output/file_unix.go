//go:build unix

package output

import (
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// duplicate returns a file that writes where a descriptor does, and can be closed on its own.
func duplicate(descriptor int, name string) (*os.File, error) {
	copied, err := syscall.Dup(descriptor)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", name, err)
	}
	return os.NewFile(uintptr(copied), name), nil
}

// keepOwner gives f the owner and group of the file that it will replace.
func keepOwner(f *os.File, old fs.FileInfo) error {
	current, err := f.Stat()
	if err != nil {
		return err
	}
	was, is := old.Sys().(*syscall.Stat_t), current.Sys().(*syscall.Stat_t)
	if was.Uid == is.Uid && was.Gid == is.Gid {
		return nil
	}
	return f.Chown(int(was.Uid), int(was.Gid))
}

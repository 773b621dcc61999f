//go:build unix

package output_test

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestTheOwnerIsKept(t *testing.T) {
	const uid, gid = 1234, 5678
	path := filepath.Join(t.TempDir(), "out.hex")
	testkit.Check(t, os.WriteFile(path, []byte("old"), 0o600))
	if os.Chown(path, uid, gid) != nil {
		t.Skip("only root can give a file away")
	}
	testkit.Check(t, write(path))
	info, err := os.Stat(path)
	testkit.Check(t, err)
	if owner := info.Sys().(*syscall.Stat_t); owner.Uid != uid || owner.Gid != gid {
		t.Errorf("the file belongs to %d:%d", owner.Uid, owner.Gid)
	}
}

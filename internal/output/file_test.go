package output_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/output"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestAFileAppearsWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "out.hex"), filepath.Join(dir, "link.hex")
	testkit.Check(t, os.WriteFile(path, []byte("old"), 0o600))
	if os.Symlink(path, link) != nil {
		t.Skip("no symbolic links here")
	}
	expect := func(want string) {
		t.Helper()
		if got, err := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("the file holds %q (%v), want %q", got, err, want)
		}
	}
	for _, commit := range []bool{false, true} {
		f, err := output.Create(link)
		testkit.Check(t, err)
		_, err = f.Write([]byte("new"))
		testkit.Check(t, err)
		expect("old")
		if commit {
			testkit.Check(t, f.Commit())
		}
		f.Discard()
	}
	expect("new")
	entries, _ := os.ReadDir(dir)
	if info, _ := os.Stat(path); len(entries) != 2 || info.Mode().Perm() != 0o600 {
		t.Errorf("the folder holds %v, and the mode is %s", entries, info.Mode())
	}
}

func write(path string) error {
	f, err := output.Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if _, err := f.Write([]byte("new")); err != nil {
		return err
	}
	return f.Commit()
}

func TestADanglingLinkIsFollowed(t *testing.T) {
	dir := t.TempDir()
	link := filepath.Join(dir, "link.hex")
	if os.Symlink("later.hex", link) != nil {
		t.Skip("no symbolic links here")
	}
	testkit.Check(t, write(link))
	if got, err := os.ReadFile(filepath.Join(dir, "later.hex")); err != nil || string(got) != "new" {
		t.Errorf("the link's target holds %q (%v)", got, err)
	}
	loop := filepath.Join(dir, "loop")
	testkit.Check(t, os.Symlink("loop", loop))
	if write(loop) == nil {
		t.Error("a link to itself gave no error")
	}
}

func TestAReadOnlyFileIsLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.hex")
	testkit.Check(t, os.WriteFile(path, []byte("old"), 0o400))
	err := write(path)
	if got, _ := os.ReadFile(path); err == nil || string(got) != "old" {
		t.Errorf("the file holds %q (%v)", got, err)
	}
}

package output

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

// maxLinks is how many symbolic links are followed, as Linux does.
const maxLinks = 40

// resolve follows the symbolic links of a path, even to a file that is not there
// yet. If the path leads to an open descriptor, it returns that; otherwise -1.
func resolve(path string) (target string, descriptor int, err error) {
	for range maxLinks {
		dir, name := filepath.Split(path)
		if dir, err = filepath.EvalSymlinks(dir + "."); err != nil {
			return "", -1, causeOf(err)
		}
		if n, err := strconv.Atoi(name); err == nil && n >= 0 && holdsDescriptors(dir) {
			return "", n, nil
		}
		path = filepath.Join(dir, name)
		link, err := os.Readlink(path)
		if err != nil {
			return path, -1, nil //nolint:nilerr // it is no link, or not there yet
		}
		path = link
		if !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link // Join would drop a ".." before its links are followed
		}
	}
	return "", -1, errors.New("too many levels of symbolic links")
}

// holdsDescriptors reports whether a folder, its links resolved, lists this process's open files.
func holdsDescriptors(dir string) bool {
	own := regexp.MustCompile(`^/(dev|proc/` + strconv.Itoa(os.Getpid()) + `(/task/\d+)?)/fd$`)
	return own.MatchString(dir)
}

// causeOf drops the name of the step that failed, which is not the name that the user gave.
func causeOf(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	return err
}

//go:build !unix

package output

import (
	"fmt"
	"io/fs"
	"os"
)

func duplicate(_ int, name string) (*os.File, error) {
	return nil, fmt.Errorf("cannot write %s: this system has no numbered descriptors", name)
}

// keepOwner has nothing to do where a new file takes its rights from its folder.
func keepOwner(*os.File, fs.FileInfo) error { return nil }

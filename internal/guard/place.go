package guard

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// SameFile reports whether two paths lead to one file, even if that is not there yet. A device or a pipe is no file.
func SameFile(a, b string) bool { return placeOf(a).is(placeOf(b)) }

// A place is where a path leads: to an existing file or folder, and from there along names that do not exist yet.
type place struct {
	existing fs.FileInfo
	missing  string
}

func placeOf(path string) place {
	if info, err := os.Stat(path); err == nil {
		return place{existing: info}
	}
	folder, name := split(path)
	if folder == path {
		return place{}
	}
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		name = strings.ToLower(name)
	}
	p := placeOf(folder)
	p.missing = filepath.Join(p.missing, name)
	return p
}

func (p place) is(other place) bool {
	return p.missing == other.missing && os.SameFile(p.existing, other.existing) && (p.existing.Mode().IsRegular() || p.existing.IsDir())
}

// split takes off the last name. Unlike filepath.Dir it keeps "link/..", which only the system can resolve.
func split(path string) (folder, name string) {
	folder, name = filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
	return cmp.Or(folder, "."), name
}

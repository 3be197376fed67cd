// Package publicdata finds, for tests, the public logs that are not part of the repository.
package publicdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the file with that name under $MACHMIN_DATA, and skips the test if the variable is not set.
func Path(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("MACHMIN_DATA")
	if folder == "" {
		t.Skip("set MACHMIN_DATA to the folder of the public data")
	}
	return filepath.Join(folder, name)
}

package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
)

// CI unpacks and runs the Linux archive; it cannot do that with the zip.
func TestZipHoldsItsMembersInOneFolder(t *testing.T) {
	packed, err := packZip("machmin-v1", []member{{"machmin.exe", 0o755, []byte("binary")}, {"LICENSE", 0o644, []byte("terms")}})
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"machmin-v1/machmin.exe": "binary", "machmin-v1/LICENSE": "terms"} {
		if got, err := fs.ReadFile(archive, name); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestAVersionMustFitAFileName(t *testing.T) {
	if _, err := chooseVersion("v1 -X main.other=../x"); err == nil || !strings.Contains(err.Error(), "only letters") {
		t.Errorf("got %v", err)
	}
}

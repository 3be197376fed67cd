package experiments

import (
	"embed"
	"io/fs"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
)

//go:embed *.toml
var shipped embed.FS

// ShippedNames lists the experiments that are built in, such as "table1".
func ShippedNames() []string {
	names, _ := fs.Glob(shipped, "*.toml") // the pattern is sound
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".toml")
	}
	return names
}

// Shipped returns the TOML of a built-in experiment. It needs no other file.
func Shipped(name string) (string, error) {
	text, err := shipped.ReadFile(strings.TrimSuffix(name, ".toml") + ".toml")
	if err != nil {
		return "", suggest.Unknown("experiment", name, ShippedNames())
	}
	return string(text), nil
}

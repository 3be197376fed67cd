package cli

import (
	"reflect"
	"runtime/debug"
	"strings"
)

// version is the configured one, or else that of this module as the toolchain recorded it.
func (c Config) version() string {
	if c.Version != "" {
		return c.Version
	}
	if build, ok := debug.ReadBuildInfo(); ok {
		path := strings.TrimSuffix(reflect.TypeFor[Config]().PkgPath(), "/cli")
		for _, module := range append(build.Deps, &build.Main) {
			if module.Path == path && module.Replace == nil && strings.HasPrefix(module.Version, "v") {
				return module.Version
			}
		}
	}
	return "devel"
}

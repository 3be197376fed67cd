// Machmin simulates online machine minimization. Run "machmin help" for its commands.
package main

import "github.com/machmin/machmin/cli"

// version is set when a release archive is built.
var version string //nolint:gochecknoglobals // the linker can set only a global

func main() { cli.Main(cli.Config{Version: version}) }

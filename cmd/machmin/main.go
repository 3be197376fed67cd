// Machmin simulates online machine minimization. Run "machmin help" for its commands.
package main

import "github.com/machmin/machmin/cli"

// version is set when a release archive is built.
var version string

func main() { cli.Main(cli.Config{Version: version}) }

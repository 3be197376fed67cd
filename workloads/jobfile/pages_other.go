//go:build !linux

package jobfile

import "github.com/machmin/machmin/sim"

func preferHugePages([]sim.Job) {}

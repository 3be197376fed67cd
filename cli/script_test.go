package cli_test

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/machmin/machmin/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"machmin": func() { cli.Main(cli.Config{}) },
	})
}

// TestScripts runs testdata/script. In a script, $MACHMIN_DATA is the public data and [data] says that it is there.
func TestScripts(t *testing.T) {
	data := os.Getenv("MACHMIN_DATA")
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("MACHMIN_DATA", data)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "data" {
				return false, errors.New("unknown condition")
			}
			return data != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs a program and requires one exit code: exits 2 machmin run.
func exits(script *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		script.Fatalf("usage: exits CODE PROGRAM [ARG...]")
	}
	code, err := 0, script.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		script.Fatalf("exit %d; want %s", code, args[0])
	}
}

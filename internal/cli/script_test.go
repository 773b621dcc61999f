package cli_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sabpcompat/sabpcompat/internal/cli"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"sabpcompat": func() { os.Exit(cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) },
	})
}

// TestScripts runs testdata/scripts. In them $DATA is testdata, and
// "status N ARGS" runs sabpcompat and requires the exit status N.
func TestScripts(t *testing.T) {
	data := testkit.Path(t, "")
	testscript.Run(t, testscript.Params{
		Dir: testkit.Path(t, "scripts"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("COLUMNS", "1000") // so that a phrase can be looked for
			env.Setenv("DATA", data)
			env.Setenv("R99", data+"/samples/write-replace-r99.hex")
			env.Setenv("RESET", "00050010000001000f0009000000f11000010002")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "replace": replace},
	})
}

// replace edits a file: replace FILE OLD NEW.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	before, after, found := strings.Cut(ts.ReadFile(args[0]), args[1])
	if !found {
		ts.Fatalf("%s has no %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(before+args[2]+after), 0o600))
}

func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec("sabpcompat", args[1:]...); err != nil {
		failed, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Check(err)
		}
		got = failed.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Check(fmt.Errorf("exit status %d, want %s", got, args[0]))
	}
}

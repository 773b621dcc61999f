package testkit

import (
	"os"
	"os/exec"
	"testing"
)

// NeedErlang skips the test if Erlang/OTP is not installed, except in CI.
func NeedErlang(t testing.TB) {
	t.Helper()
	if _, err := exec.LookPath("erlc"); err != nil && os.Getenv("CI") == "" {
		t.Skip("erlc is not installed")
	}
}

// RunIn runs a program in a folder, and returns its output.
func RunIn(t testing.TB, dir, name string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), name, args...)
	command.Dir = dir
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return string(out)
}

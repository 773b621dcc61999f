package cli

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
)

// asker returns a function that asks the user for a yes, or nil if the command is not run
// from a terminal. readsStdin says that standard input brings the PDUs, as in a pipeline.
func (s *session) asker(readsStdin bool) func(question string) bool {
	if f, ok := s.stdin.(*os.File); ok && isTerminal(f) {
		return func(question string) bool { return s.ask(f, question) }
	}
	if !readsStdin || !isTerminal(s.stderr) && !s.stdoutIsTerminal {
		return nil
	}
	terminal, err := openTerminal()
	if err != nil {
		return nil
	}
	_ = terminal.Close() // it is opened again if there is a question
	return func(question string) bool {
		terminal, err := openTerminal()
		if err != nil {
			return false
		}
		defer terminal.Close() //nolint:errcheck // it was only read
		return s.ask(terminal, question)
	}
}

func openTerminal() (*os.File, error) {
	if runtime.GOOS == "windows" {
		return os.Open("CONIN$")
	}
	return os.Open("/dev/tty")
}

func (s *session) ask(terminal *os.File, question string) bool {
	var prompt io.Writer = s.out.Notes
	if !isTerminal(s.stderr) {
		prompt = terminal // nobody would see the question in a log
	}
	fmt.Fprintf(prompt, "%s [y/N] ", question)
	// A terminal hands over one line for each read, so nothing beyond the answer is taken.
	answer := make([]byte, 256)
	n, _ := terminal.Read(answer) // no answer is a no
	word := strings.ToLower(strings.TrimSpace(string(answer[:n])))
	return word == "y" || word == "yes"
}

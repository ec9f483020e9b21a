package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// The exit codes, which all commands share.
const (
	exitOK         = 0
	exitFailed     = 1
	exitBadInput   = 2
	exitInfeasible = 3
	exitUnfinished = 4
)

// exitError ends the program with a code. Its cause, if it has one, is printed on stderr.
type exitError struct {
	code  int
	cause error
}

func (e *exitError) Error() string {
	if e.cause == nil {
		return fmt.Sprintf("exit code %d", e.code)
	}
	return e.cause.Error()
}

// badInput marks an error as one that the user can mend.
func badInput(err error) error { return &exitError{exitBadInput, err} }

// refused reports whether the solver turned a problem or a setting down before it began.
func refused(err error) bool {
	var option *actors.OptionError
	return errors.As(err, &option)
}

// action makes a command's RunE. It gives every error an exit code, which is how Main
// tells a failed command from a usage error.
func action(run func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		var exit *exitError
		switch {
		case err == nil, errors.As(err, &exit):
			return err
		case refused(err):
			return badInput(err)
		default:
			return &exitError{exitFailed, err}
		}
	}
}

// Package cli is the pcsyncbb command line. Each command has a file of its own.
// Results go to stdout; errors, progress and logs go to stderr.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// Main runs the command that args name, and returns its exit code.
func Main(args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	refuseUnknownTopics(root)

	cmd, err := root.ExecuteC()
	if err == nil {
		return exitOK
	}
	var exit *exitError
	if !errors.As(err, &exit) {
		// The command never ran: cobra refused its name, flags or arguments.
		exit = usageError(cmd, err)
	}
	if exit.cause != nil {
		_, _ = fmt.Fprintln(stderr, escapeLines(exit.cause.Error()))
	}
	return exit.code
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "pcsyncbb",
		Short: "Find the best joint assignment without pooling the parties' costs",
		Long: `pcsyncbb finds the best joint assignment for parties that distrust each other.
It computes on secret-shared costs, with the --algorithm that you choose:

  elimination  optimal, if the graph of constraints is narrow
  anneal       a good answer on any graph, not proven optimal
  auto         elimination where that is quick, and otherwise anneal; start here
  pc-syncbb    optimal, for small problems; the default

Only pc-syncbb opens each comparison's result, and from those a party can read
differences between others' costs. docs/privacy.md says what each one reveals.

Try "solve" first. Between organisations, each party runs "init",
"assemble" and "agent": see docs/walkthrough.md.`,
		Example:       "  pcsyncbb solve --algorithm auto configs/meetings.yaml",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("{{.Name}} {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version")
	root.SetFlagErrorFunc(plainFlagError)
	addCommands(root, "Problems, on one machine", newSolve(), newCheck(), newConvert(), newGenerate())
	addCommands(root, "Parties that run apart", newInit(), newAssemble(), newAgent(), newSplit(), newKeygen())
	addCommands(root, "Worker nodes", newCluster(), newNode())
	addCommands(root, "Measuring", newBench(), newExperiment())
	root.AddCommand(newVersion(), newExperimentChild())
	return root
}

// interruptible returns a context that the first Ctrl-C or SIGTERM cancels.
// A second one ends the process, as it would with no handler.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

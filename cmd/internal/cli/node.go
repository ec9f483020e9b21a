package cli

import (
	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
)

// nodeCommand holds the flags of "node".
type nodeCommand struct {
	temporary bool
	logLevel  zerolog.Level
}

func newNode() *cobra.Command {
	var n nodeCommand
	cmd := &cobra.Command{
		Use:   "node CONFIG",
		Short: "Run a worker node, which hosts the agents that are placed on it",
		Long: `Node joins a cluster by gossip and hosts agents of the operator's jobs. It sees
the inputs of all the agents that it hosts. On Ctrl-C or SIGTERM it hands them
over and exits. To run nodes on this machine, "pcsyncbb cluster" is easier.`,
		Example: "  pcsyncbb node node.yaml",
		Args:    needOne("settings file", "node.yaml"),
		RunE:    action(n.run),
	}
	cmd.Flags().BoolVar(&n.temporary, nodes.TemporaryFlag, false, "")
	_ = cmd.Flags().MarkHidden(nodes.TemporaryFlag) // the flag exists
	addLogFlag(cmd, &n.logLevel)
	n.logLevel, cmd.Flag("log-level").DefValue = zerolog.InfoLevel, "info"
	return cmd
}

func (n *nodeCommand) run(cmd *cobra.Command, args []string) error {
	defer spareCollector()()
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	if n.temporary {
		var done func()
		ctx, done = nodes.Watch(ctx, cmd.InOrStdin(), args[0])
		defer done()
	}
	return cluster.RunNodeProcess(ctx, args[0], new(newConsole(cmd.ErrOrStderr()).logger(n.logLevel)))
}

package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
)

// clusterCommand holds the flags of "cluster" and its subcommands.
type clusterCommand struct {
	nodes.Cluster
	count int
	names []string
	json  bool

	out io.Writer
	// running names the nodes as the command begins.
	running []string
}

func newCluster() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cluster",
		Short: "Start, list, grow, shrink and stop a local cluster of worker nodes",
		Long: `Cluster manages worker nodes on this machine, which outlive the command. A
directory holds their keys, settings and logs, and names the cluster.
A node sees the inputs of all the agents that it hosts.`,
		Example: `  pcsyncbb cluster start lab --nodes 3
  pcsyncbb solve --cluster lab configs/meetings.yaml
  pcsyncbb cluster list lab
  pcsyncbb cluster stop lab`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	var c clusterCommand
	start := c.add(cmd, "start", "Start a cluster, with new keys if the directory is new", c.start)
	list := c.add(cmd, "list", "Show the nodes, the jobs and where their agents are", c.list)
	grow := c.add(cmd, "grow", "Add nodes", c.grow)
	shrink := c.add(cmd, "shrink", "Remove nodes, which first hand their agents over", c.shrink)
	c.add(cmd, "stop", "Stop all nodes", c.stop)

	start.Flags().Var((*count)(&c.count), "nodes", "nodes to start (default 3)")
	grow.Flags().Var((*count)(&c.count), "nodes", "nodes to add (default 1)")
	for _, sub := range []*cobra.Command{start, grow} {
		sub.Flags().Var((*count)(&c.Capacity), "capacity", "agents that each new node holds (default 16)")
		sub.Flags().BoolVar(&c.Metrics, "metrics", false, "have each new node serve /metrics and /healthz on a free loopback port")
	}
	shrink.Flags().Var((*count)(&c.count), "nodes", "nodes to remove, newest first (default 1)")
	shrink.Flags().StringSliceVar(&c.names, "name", nil, "remove the node with this `NAME`")
	shrink.MarkFlagsMutuallyExclusive("nodes", "name")
	list.Flags().BoolVar(&c.json, "json", false, "print JSON")
	return cmd
}

func (c *clusterCommand) add(parent *cobra.Command, name, short string, run func(context.Context) error) *cobra.Command {
	cmd := &cobra.Command{
		Use:   name + " DIR",
		Short: short,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return fmt.Errorf("name the cluster's directory, as in '%s lab'", cmd.CommandPath())
			}
			return nil
		},
		RunE: action(func(cmd *cobra.Command, args []string) (err error) {
			c.Dir, c.out = args[0], cmd.OutOrStdout()
			if name == "start" {
				err = cluster.Local(c.Dir).Init()
			} else if _, missing := os.Stat(filepath.Join(c.Dir, "cluster.yaml")); errors.Is(missing, os.ErrNotExist) {
				err = badInput(fmt.Errorf("%s holds no cluster; start one with: pcsyncbb cluster start %[1]s", c.Dir))
			}
			if err != nil {
				return err
			}
			if c.running, err = c.Running(); err != nil {
				return err
			}
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			defer c.Close()
			return run(ctx)
		}),
	}
	parent.AddCommand(cmd)
	return cmd
}

func (c *clusterCommand) start(ctx context.Context) error {
	if len(c.running) > 0 {
		return badInput(fmt.Errorf("%s is running already; add nodes with: pcsyncbb cluster grow %[1]s", c.Dir))
	}
	if c.count == 0 {
		c.count = 3
	}
	return c.grow(ctx)
}

func (c *clusterCommand) grow(ctx context.Context) error {
	names, err := c.Grow(ctx, max(1, c.count))
	if err != nil {
		return err
	}
	return c.report("Started", names)
}

func (c *clusterCommand) shrink(ctx context.Context) error {
	if len(c.names) == 0 {
		c.names = c.running[max(0, len(c.running)-max(1, c.count)):]
	}
	for _, name := range c.names {
		if !slices.Contains(c.running, name) {
			return badInput(fmt.Errorf("no node %q is running; see: pcsyncbb cluster list %s", name, c.Dir))
		}
	}
	if !slices.ContainsFunc(c.running, func(name string) bool { return !slices.Contains(c.names, name) }) {
		return badInput(fmt.Errorf("that would leave no node; to stop them all, run: pcsyncbb cluster stop %s", c.Dir))
	}
	if err := c.Shrink(ctx, c.names...); err != nil {
		return err
	}
	return c.report("Stopped", c.names)
}

func (c *clusterCommand) stop(ctx context.Context) error {
	if len(c.running) == 0 {
		_, err := fmt.Fprintln(c.out, "No local node is running.")
		return err
	}
	if err := c.Shrink(ctx, c.running...); err != nil {
		return err
	}
	return c.report("Stopped", c.running)
}

func (c *clusterCommand) report(verb string, names []string) error {
	running, err := c.Running()
	if err == nil {
		_, err = fmt.Fprintln(c.out, escape(fmt.Sprintf("%s %s. The cluster in %s has %s.",
			verb, strings.Join(names, ", "), c.Dir, plural(int64(len(running)), "node"))))
	}
	return err
}

func (c *clusterCommand) list(ctx context.Context) error {
	if err := c.Connect(ctx); err != nil {
		return err
	}
	status, err := c.Status()
	if err != nil {
		return err
	}
	if c.json {
		return writeJSON(c.out, newListing(status))
	}
	return newListing(status).writeText(c.out)
}

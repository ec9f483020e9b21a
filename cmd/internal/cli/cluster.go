package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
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
	// given reports whether a flag is on the command line.
	given func(flag string) bool
	// running and dead name the nodes as the command begins.
	running, dead []string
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
	list.Aliases = []string{"status"}
	grow := c.add(cmd, "grow", "Add nodes, with the settings of the newest one", c.grow)
	shrink := c.add(cmd, "shrink", "Remove nodes, which first hand their agents over", c.shrink)
	c.add(cmd, "stop", "Stop all nodes", c.stop)

	addCount(start, &c.count, "nodes", 1, nodes.Max, "nodes to start, %s (default 3)")
	addCount(grow, &c.count, "nodes", 1, nodes.Max, "nodes to add, %s, less those that run (default 1)")
	c.addNodeFlags(start, " (default 16)", " (default 0)", "")
	const kept = " (default: as the newest node)"
	c.addNodeFlags(grow, kept, kept, kept)
	addCount(shrink, &c.count, "nodes", 1, nodes.Max-1, "nodes to remove, newest first, %s (default 1)")
	shrink.Flags().StringSliceVar(&c.names, "name", nil, "remove the node with this `NAME`")
	shrink.MarkFlagsMutuallyExclusive("nodes", "name")
	list.Flags().BoolVar(&c.json, "json", false, "print JSON")
	return cmd
}

// addNodeFlags adds the settings of new nodes, given the words for their defaults.
func (c *clusterCommand) addNodeFlags(cmd *cobra.Command, capacity, cpus, metrics string) {
	addCount(cmd, &c.Capacity, "capacity", 1, unlimited, "agents that each new node holds, %s"+capacity)
	addCount(cmd, &c.CPUs, "cpus", 0, maxCPUs, "cores that each new node may use, %s; 0 is all"+cpus)
	cmd.Flags().BoolVar(&c.Metrics, "metrics", false, "have each new node serve /metrics and /healthz on a free loopback port"+metrics)
}

func (c *clusterCommand) local() cluster.Local { return cluster.Local(c.Dir) }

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
			c.Dir, c.out, c.given = args[0], cmd.OutOrStdout(), cmd.Flags().Changed
			if name == "start" {
				err = c.local().Init()
			} else if _, missing := os.Stat(filepath.Join(c.Dir, "cluster.yaml")); errors.Is(missing, os.ErrNotExist) {
				err = badInput(fmt.Errorf("%s holds no cluster; start one with: pcsyncbb cluster start %[1]s", c.Dir))
			}
			if err != nil {
				return err
			}
			if c.running, err = c.Running(); err != nil {
				return err
			}
			dead, err := c.local().Dead()
			if err != nil {
				return err
			}
			c.dead = slices.SortedFunc(maps.Keys(dead), nodes.ByAge)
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
	if err := c.local().Forget(c.dead...); err != nil {
		return err
	}
	return c.startNodes(ctx, cmp.Or(c.count, 3))
}

func (c *clusterCommand) grow(ctx context.Context) error {
	newest, err := c.local().Newest()
	if err != nil {
		return err
	}
	if !c.given("capacity") {
		c.Capacity = newest.Capacity
	}
	if !c.given("cpus") {
		c.CPUs = newest.CPUs
	}
	if !c.given("metrics") {
		c.Metrics = newest.Metrics
	}
	return c.startNodes(ctx, cmp.Or(c.count, 1))
}

func (c *clusterCommand) startNodes(ctx context.Context, count int) error {
	names, err := c.Grow(ctx, count)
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
		if !slices.Contains(c.running, name) && !slices.Contains(c.dead, name) {
			return badInput(fmt.Errorf("no node %q is running; see: pcsyncbb cluster list %s", name, c.Dir))
		}
	}
	if !slices.ContainsFunc(c.running, func(name string) bool { return !slices.Contains(c.names, name) }) {
		return badInput(fmt.Errorf("that would leave no node; to stop them all, run: pcsyncbb cluster stop %s", c.Dir))
	}
	return c.stopNodes(ctx, c.names)
}

func (c *clusterCommand) stop(ctx context.Context) error {
	if err := c.local().Forget(c.dead...); err != nil {
		return err
	}
	if len(c.running) == 0 {
		_, err := fmt.Fprintln(c.out, "No local node is running.")
		return err
	}
	return c.stopNodes(ctx, c.running)
}

func (c *clusterCommand) stopNodes(ctx context.Context, names []string) error {
	if err := c.Shrink(ctx, names...); err != nil {
		return err
	}
	dead, err := c.local().Dead()
	if err != nil {
		return err
	}
	notes := slices.Clone(names)
	for i, name := range names {
		if slices.Contains(c.dead, name) {
			notes[i] += " (dead already)"
		} else if _, killed := dead[name]; killed {
			notes[i] += " (killed, since it did not leave)"
		}
	}
	if err := c.local().Forget(names...); err != nil {
		return err
	}
	return c.report("Stopped", notes)
}

func (c *clusterCommand) report(verb string, names []string) error {
	running, err := c.Running()
	if err == nil {
		_, err = fmt.Fprintln(c.out, escape(fmt.Sprintf("%s %s. The cluster in %s has %s.",
			verb, strings.Join(names, ", "), c.Dir, plural(int64(len(running)), "node"))))
	}
	return err
}

// list fails if no node answers, but first shows what the directory tells of the local ones.
func (c *clusterCommand) list(ctx context.Context) error {
	var status cluster.Status
	failure := c.Connect(ctx)
	if failure == nil {
		status, failure = c.Status()
	}
	running, errRunning := c.local().Running()
	dead, errDead := c.local().Dead()
	if err := cmp.Or(errRunning, errDead); err != nil {
		return err
	}
	l := newListing(status)
	l.addLocal(running, dead)
	if _, refused := errors.AsType[*actors.OptionError](failure); refused || failure != nil && len(l.Nodes) == 0 {
		return failure
	}
	if c.json {
		return cmp.Or(writeJSON(c.out, l), failure)
	}
	return cmp.Or(l.writeText(c.out), failure)
}

package cli

import (
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/usage"
)

// venue says where the parties run: in this process, on nodes that it starts, or on a cluster.
type venue struct {
	nodes   int
	cluster string
	spread  bool
}

func (v *venue) addNodesFlag(cmd *cobra.Command) {
	addCount(cmd, &v.nodes, "nodes", 1, nodes.Max, "spread the parties over this many new processes, %s")
}

func (v *venue) addFlags(cmd *cobra.Command) {
	v.addNodesFlag(cmd)
	cmd.Flags().StringVar(&v.cluster, "cluster", "", "run on the cluster in this `DIR`; see 'pcsyncbb cluster'")
	cmd.Flags().BoolVar(&v.spread, "spread", false, "with --cluster, use all nodes that have room, not the fewest that hold the job")
	cmd.MarkFlagsMutuallyExclusive("nodes", "cluster")
}

func (v venue) open(ctx context.Context, logger *zerolog.Logger) (*nodes.Cluster, error) {
	if v.cluster != "" {
		c := &nodes.Cluster{Dir: v.cluster, Logger: logger}
		return c, c.Connect(ctx)
	}
	c, err := nodes.Temporary(logger)
	if err == nil {
		if _, err = c.Grow(ctx, v.nodes); err != nil {
			c.Close()
		}
	}
	return c, err
}

// solve is actors.Solve at the venue.
func (v venue) solve(ctx context.Context, problem *dcop.Problem, options actors.Options) (*actors.Result, error) {
	switch v {
	case venue{}:
		return actors.Solve(ctx, problem, options)
	case venue{spread: true}:
		return nil, &actors.OptionError{Err: errors.New("--spread needs nodes; add --cluster DIR, or use --nodes N")}
	}
	stats, err := actors.Describe(problem, options)
	if err != nil {
		return nil, err
	}
	c, err := v.open(ctx, options.Logger)
	switch {
	case err == nil:
		defer c.Close()
		result, _, err := c.Run(ctx, problem, options, cluster.JobOptions{Spread: v.spread || v.nodes > 0})
		return result, err
	case refused(err), ctx.Err() == nil:
		return nil, err
	case options.StateDir != "":
		return actors.Solve(ctx, problem, options) // stops at once, with the best that is stored
	default:
		return &actors.Result{Status: actors.Ending(ctx), Stats: stats}, nil
	}
}

// benchVenue runs a benchmark, and reads the CPU time of all the processes that it uses.
type benchVenue struct {
	bench func(context.Context, actors.BenchOptions) (actors.Stats, error)
	cpu   func() (time.Duration, error)
	close func()
}

func (v venue) openBench(ctx context.Context) (benchVenue, error) {
	if v == (venue{}) {
		return benchVenue{actors.Bench, usage.CPU, func() {}}, nil
	}
	c, err := v.open(ctx, nil)
	if err != nil {
		return benchVenue{}, err
	}
	return benchVenue{c.Bench, func() (time.Duration, error) {
		theirs, errTheirs := c.CPU()
		own, errOwn := usage.CPU()
		return theirs + own, errors.Join(errTheirs, errOwn)
	}, c.Close}, nil
}

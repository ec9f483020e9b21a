package cluster

import (
	"context"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/workers"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// RunNode runs a worker node from its settings file. A node sees the inputs of all the agents that
// it hosts. When ctx ends, or the operator dismisses it, it hands its agents over and returns.
// Settings that cannot be used give an *actors.OptionError. The logger may be nil.
func RunNode(ctx context.Context, path string, logger *zerolog.Logger) error {
	return workers.RunNode(ctx, path, orSilent(logger))
}

func orSilent(logger *zerolog.Logger) zerolog.Logger {
	if logger == nil {
		return zerolog.Nop()
	}
	return *logger
}

// Operator submits jobs to a cluster of worker nodes, and manages it. It drives its own jobs, so
// they end when it does. Its methods may be called at the same time.
type Operator struct{ inner *workers.Operator }

// Connect joins the cluster that dir/cluster.yaml describes, and waits up to 10 seconds for its
// nodes to answer. Settings that cannot be used give an *actors.OptionError. The logger may be nil.
func Connect(ctx context.Context, dir string, logger *zerolog.Logger) (*Operator, error) {
	inner, err := workers.Connect(ctx, dir, orSilent(logger))
	if err != nil {
		return nil, err
	}
	return &Operator{inner}, nil
}

// Solve is actors.Solve on the nodes. The job waits while they are full, and goes on elsewhere when
// one leaves or dies. If ctx ends meanwhile, or no node is left, the result is that of the newest
// checkpoint. options.StateDir is on this machine, and options.Logger is not used.
func (o *Operator) Solve(ctx context.Context, problem *dcop.Problem, options actors.Options) (*actors.Result, error) {
	return o.inner.Solve(ctx, problem, options)
}

// Bench is actors.Bench on the nodes. It fails if one of them leaves or dies.
func (o *Operator) Bench(ctx context.Context, options actors.BenchOptions) (actors.Stats, error) {
	return o.inner.Bench(ctx, options)
}

// Status asks every node for its state, and waits up to 2 seconds for the answers.
func (o *Operator) Status() (Status, error) { return o.inner.Status() }

// Dismiss tells nodes, by name, to hand their agents over and exit. It does not wait.
func (o *Operator) Dismiss(names ...string) { o.inner.Dismiss(names...) }

// Close leaves the cluster. Jobs that have not ended fail.
func (o *Operator) Close() { o.inner.Close() }

type (
	// Status holds a cluster's Nodes, and the Jobs of all who have submitted to it.
	Status = workers.Status
	// NodeStatus has a node's Name, PID, Gossip and Metrics addresses, whether it is Leaving or
	// Silent, its Agents and Capacity, and the CPU time and PeakMemory, in bytes, of its process.
	NodeStatus = workers.NodeStatus
	// JobStatus has a job's ID, Name, Attempts and Placement: the agents on each node, or none while it is queued.
	JobStatus = workers.JobStatus
)

// Local is the directory of a cluster on this machine. Connect finds the nodes that run from it.
// A directory that cannot be used gives an *actors.OptionError.
type Local string

// Init makes the directory, the keys and cluster.yaml, unless it holds a cluster already.
func (l Local) Init() error { return workers.Local(l).Init() }

// Add writes the settings of a new node, for RunNode. Its seeds are the nodes that are running.
// A capacity of zero is the default. With metrics, the node serves them on a free loopback port.
func (l Local) Add(capacity int, metrics bool) (name, path string, err error) {
	return workers.Local(l).Add(capacity, metrics)
}

// Running gives the process id of each node that is alive and listening, by name.
func (l Local) Running() (map[string]int, error) {
	nodes, err := workers.Local(l).Running()
	pids := map[string]int{}
	for _, node := range nodes {
		pids[node.Name] = node.PID
	}
	return pids, err
}

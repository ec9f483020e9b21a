package cluster

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/workers"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// RunNode runs a worker node from its settings file. A node sees the inputs of all the agents that
// it hosts. When ctx ends, or the operator dismisses it, it hands its agents over and returns.
// Settings that cannot be used give an *actors.OptionError. The logger may be nil.
// The setting "cpus" has no effect here, since it would bind the whole program.
func RunNode(ctx context.Context, path string, logger *zerolog.Logger) error {
	return workers.RunNode(ctx, path, orSilent(logger))
}

// RunNodeProcess is RunNode for a process that does nothing else. It sets GOMAXPROCS to the node's "cpus".
func RunNodeProcess(ctx context.Context, path string, logger *zerolog.Logger) error {
	return workers.RunNodeProcess(ctx, path, orSilent(logger))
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

// Solve is actors.Solve on as few nodes as can hold the job. It waits for them, and goes on elsewhere
// when one leaves, dies or cannot write. If ctx ends meanwhile, or no node is left, the result is that of the newest
// checkpoint. options.StateDir is on this machine, and options.Logger is not used.
func (o *Operator) Solve(ctx context.Context, problem *dcop.Problem, options actors.Options) (*actors.Result, error) {
	return o.inner.Solve(ctx, problem, options)
}

// JobOptions says how a job is placed.
type JobOptions struct {
	// Spread puts the agents on all nodes that have room. Otherwise they go on as few as can hold them.
	Spread bool
}

// JobRecord says what a job went through.
type JobRecord struct {
	// Attempts counts the times that the job was placed, and Moves the attempts that were given up
	// on purpose: for a node that left, or for a better place.
	Attempts, Moves int
	// Queued is the time for which it waited for nodes, before and between attempts. Redone is the
	// running time thrown away: for each attempt given up, that since its last checkpoint.
	Queued, Redone time.Duration
}

// Run is Solve with a choice of placement. It returns the job's record also if the job fails.
func (o *Operator) Run(ctx context.Context, problem *dcop.Problem, options actors.Options, job JobOptions) (*actors.Result, JobRecord, error) {
	result, record, err := o.inner.Run(ctx, problem, options, workers.JobOptions(job))
	return result, JobRecord(record), err
}

// Bench is actors.Bench on the nodes. It fails if one of them leaves or dies.
func (o *Operator) Bench(ctx context.Context, options actors.BenchOptions) (actors.Stats, error) {
	return o.inner.Bench(ctx, options)
}

// Dismiss tells nodes, by name, to hand their agents over and exit. It does not wait.
func (o *Operator) Dismiss(names ...string) { o.inner.Dismiss(names...) }

// Close leaves the cluster. Jobs that have not ended fail.
func (o *Operator) Close() { o.inner.Close() }

// Local is the directory of a cluster on this machine. Connect finds the nodes that run from it.
// A directory that cannot be used gives an *actors.OptionError.
type Local string

// Init makes the directory, the keys and cluster.yaml, unless it holds a cluster already.
func (l Local) Init() error { return workers.Local(l).Init() }

// Add writes the settings of a new node, for RunNode. Its seeds are the nodes that are running.
// A capacity of zero is the default. With metrics, the node serves them on a free loopback port.
func (l Local) Add(capacity int, metrics bool) (name, path string, err error) {
	return l.AddNode(NodeOptions{Capacity: capacity, Metrics: metrics})
}

// NodeOptions are the settings of a new local node.
type NodeOptions struct {
	// Capacity is how many agents it holds; zero means 16. CPUs is how many cores it may use; zero means all.
	Capacity, CPUs int
	// Metrics has it serve them on a free loopback port.
	Metrics bool
}

// AddNode is Add with all the options.
func (l Local) AddNode(options NodeOptions) (name, path string, err error) {
	return workers.Local(l).Add(workers.NodeOptions(options))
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

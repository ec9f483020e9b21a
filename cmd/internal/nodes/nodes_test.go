//go:build !race

package nodes_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/cli"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// TestMain lets the test binary be a node.
func TestMain(m *testing.M) {
	if os.Args[0] == "pcsyncbb" {
		os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t testing.TB, count, capacity int) *nodes.Cluster {
	t.Helper()
	if testing.Short() {
		t.Skip("it starts many processes")
	}
	c, err := nodes.Temporary(nil)
	must(t, err)
	t.Cleanup(c.Close)
	c.Capacity = capacity
	grow(t, c, count)
	return c
}

func grow(t testing.TB, c *nodes.Cluster, count int) {
	t.Helper()
	_, err := c.Grow(t.Context(), count)
	must(t, err)
}

func await(t testing.TB, c *nodes.Cluster, what string, holds func(cluster.Status) bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		status, err := c.Status()
		if must(t, err); holds(status) {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s: %+v", what, status)
		}
	}
}

func hosts(node string) func(cluster.Status) bool {
	return func(s cluster.Status) bool {
		return slices.ContainsFunc(s.Nodes, func(n cluster.NodeStatus) bool { return n.Name == node && n.Agents > 0 })
	}
}

func generate(t testing.TB, options dcop.GenerateOptions) *dcop.Problem {
	t.Helper()
	problem, err := dcop.Generate(options)
	must(t, err)
	return problem
}

// solveRight checks a job's result against the plain solver.
func solveRight(t testing.TB, o *cluster.Operator, problem *dcop.Problem, options actors.Options) actors.Stats {
	return runRight(t, o, problem, options, cluster.JobOptions{})
}

var spread = cluster.JobOptions{Spread: true}

func runRight(t testing.TB, o *cluster.Operator, problem *dcop.Problem, options actors.Options, job cluster.JobOptions) (stats actors.Stats) {
	result, _, err := o.Run(t.Context(), problem, options, job)
	if err != nil || result.Status != actors.Finished {
		t.Errorf("%s: result %+v, error %v", problem.Name, result, err)
		return stats
	}
	best, err := problem.SolvePlain(t.Context())
	want, _ := problem.Evaluate(best)
	if got, feasible := problem.Evaluate(result.Assignment); err != nil || !feasible || got != want {
		t.Errorf("%s: cost %d, want %d (%v)", problem.Name, got, want, err)
	}
	return result.Stats
}

func awaitNoState(t testing.TB, c *nodes.Cluster) {
	t.Helper()
	await(t, c, "the nodes hold nothing", func(s cluster.Status) bool {
		left, _ := filepath.Glob(filepath.Join(c.Dir, "nodes", "*", "attempts.tmp", "*"))
		return len(s.Jobs) == 0 && len(left) == 0
	})
}

func TestThirtyJobsWhileTheClusterGrowsLosesANodeAndShrinks(t *testing.T) {
	c := start(t, 2, 8)
	var jobs sync.WaitGroup
	t.Cleanup(jobs.Wait)
	for seed := range uint64(30) {
		problem := generate(t, dcop.GenerateOptions{Family: "random", Seed: seed, Agents: 4, Values: 4, Density: 0.7})
		jobs.Go(func() { solveRight(t, c.Operator, problem, actors.Options{Latency: 3 * time.Millisecond}) })
	}
	await(t, c, "jobs queue", func(s cluster.Status) bool {
		return hosts("node2")(s) && len(s.Jobs[len(s.Jobs)-1].Placement) == 0
	})
	grow(t, c, 3)
	await(t, c, "a new node takes a job", hosts("node5"))
	must(t, c.Kill(t.Context(), "node5"))
	await(t, c, "a job goes on elsewhere", func(s cluster.Status) bool {
		return slices.ContainsFunc(s.Jobs, func(j cluster.JobStatus) bool { return j.Attempts > 1 })
	})
	// The seed of all the others goes too.
	must(t, c.Shrink(t.Context(), "node1", "node2", "node3"))
	await(t, c, "one node is left", func(s cluster.Status) bool { return len(s.Nodes) == 1 })
	jobs.Wait()
	awaitNoState(t, c)
}

func TestRunningJobMovesAndKeepsItsProgress(t *testing.T) {
	c := start(t, 1, 0)
	problem := generate(t, dcop.GenerateOptions{Family: "random", Seed: 1, Agents: 9, Values: 16, Density: 1})
	snapshots := make(chan int64, 1<<16)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	results := make(chan *actors.Result, 1)
	go func() {
		result, record, err := c.Run(ctx, problem, actors.Options{
			Protocol: actors.Protocol{Threshold: 1, Width: 8}, Latency: time.Millisecond,
			Progress: func(p actors.Progress) { snapshots <- p.Rounds },
		}, spread)
		if err != nil || record.Moves < 2 || record.Attempts <= record.Moves+1 || record.Redone <= 0 {
			t.Errorf("record %+v, error %v", record, err)
		}
		results <- result
	}()
	var rounds int64
	advance := func() {
		t.Helper()
		for len(snapshots) > 0 {
			rounds = max(rounds, <-snapshots)
		}
		for before := rounds; rounds < before+20; {
			select {
			case rounds = <-snapshots:
			case <-time.After(time.Minute):
				t.Fatal("the search does not advance")
			}
		}
	}
	advance()
	grow(t, c, 2)
	await(t, c, "a new node takes agents", hosts("node3"))
	advance()
	saved := rounds
	must(t, c.Shrink(t.Context(), "node1"))
	advance()
	must(t, c.Kill(t.Context(), "node2"))
	await(t, c, "the last node has all", func(s cluster.Status) bool { return len(s.Nodes) == 1 && s.Nodes[0].Agents == 9 })
	advance()
	cancel()
	if r := <-results; r == nil || r.Status != actors.Stopped || r.Assignment == nil || r.Stats.ResumedRounds < saved {
		t.Errorf("got %+v; want a stop, resumed from round %d or later", r, saved)
	}
	awaitNoState(t, c)
}

func TestSubmittersShareAFullNode(t *testing.T) {
	c := start(t, 2, 1)
	var jobs sync.WaitGroup
	for seed := range uint64(4) {
		o, err := cluster.Connect(t.Context(), c.Dir, nil)
		must(t, err)
		defer o.Close()
		problem := generate(t, dcop.GenerateOptions{Family: "coloring", Seed: seed, Agents: 4})
		jobs.Go(func() { solveRight(t, o, problem, actors.Options{}) })
	}
	jobs.Wait()
}

func TestJobOfAVanishedSubmitterIsDropped(t *testing.T) {
	c := start(t, 2, 0)
	o, err := cluster.Connect(t.Context(), c.Dir, nil)
	must(t, err)
	problem := generate(t, dcop.GenerateOptions{Family: "random", Agents: 5})
	failure := make(chan error)
	go func() {
		_, _, err := o.Run(t.Context(), problem, actors.Options{Latency: 10 * time.Second}, spread)
		failure <- err
	}()
	await(t, c, "the job runs", hosts("node2"))
	if o.Close(); <-failure == nil {
		t.Error("the job did not fail")
	}
	awaitNoState(t, c)
}

func TestEliminationStartsAfreshWhenANodeIsKilled(t *testing.T) {
	c := start(t, 2, 0)
	problem := generate(t, dcop.GenerateOptions{Family: "random", Seed: 1, Agents: 5, Values: 3, Density: 1})
	options := actors.Options{Protocol: actors.Protocol{Algorithm: actors.Elimination, Threshold: 1}, Latency: 10 * time.Millisecond}
	var kill sync.Once
	var killed sync.WaitGroup
	defer killed.Wait()
	var done int64
	restarted := false
	options.Progress = func(p actors.Progress) {
		if p.Total > 0 {
			restarted, done = restarted || p.Done < done, p.Done
		}
		if p.Done > p.Total/4 {
			kill.Do(func() { killed.Go(func() { _ = c.Kill(t.Context(), "node2") }) })
		}
	}
	if stats := runRight(t, c.Operator, problem, options, spread); !restarted || stats.AndGates == 0 {
		t.Errorf("restarted %t, with %+v", restarted, stats)
	}
	options.MaxMemory = 1
	if _, err := c.Solve(t.Context(), problem, options); !errors.As(err, new(*actors.OptionError)) {
		t.Errorf("past the limit, got %v", err)
	}
	awaitNoState(t, c)
}

// A stop would open the answer and end the run, so a node that leaves must not cause one.
func TestAnnealingGoesOnWhenANodeLeaves(t *testing.T) {
	c := start(t, 2, 0)
	problem := generate(t, dcop.GenerateOptions{Family: "random", Seed: 1, Agents: 4, Values: 3, Density: 1})
	options := actors.Options{Protocol: actors.Protocol{Algorithm: actors.Anneal, Sweeps: 20}, Latency: time.Millisecond}
	var leave sync.Once
	options.Progress = func(p actors.Progress) {
		if p.Rounds > 0 {
			leave.Do(func() { c.Dismiss("node2") })
		}
	}
	if result, _, err := c.Run(t.Context(), problem, options, spread); err != nil || result.Status != actors.Feasible {
		t.Errorf("got %+v, %v", result, err)
	}
	await(t, c, "the node has left", func(s cluster.Status) bool { return len(s.Nodes) == 1 })
}

//go:build !race

package nodes_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

var privateAlgorithms = []actors.Protocol{
	{Algorithm: actors.PCSyncBB}, {Algorithm: actors.Elimination}, {Algorithm: actors.Anneal, Sweeps: 6}, {Algorithm: actors.Auto},
}

// ordeal runs batches of jobs, and kills nodes under them. The seed fixes the problems, the pauses
// and the draws of victims; what a kill interrupts also depends on the machine.
type ordeal struct {
	testing.TB
	cluster *nodes.Cluster
	random  *rand.Rand
	kills   int

	mu            sync.Mutex
	jobs, resumed int
	// hit counts the jobs that needed a second attempt, by algorithm and placement.
	hit map[string]int
}

func newOrdeal(t testing.TB, seed uint64) *ordeal {
	return &ordeal{TB: t, cluster: start(t, 3, 16), random: rand.New(rand.NewPCG(seed, 0)), hit: map[string]int{}}
}

// batch runs each algorithm packed and spread. While they run, it kills and replaces up to so many
// nodes that host agents, each after a pause of up to 100 times the latency.
func (o *ordeal) batch(kills int, latency time.Duration) {
	var jobs sync.WaitGroup
	defer jobs.Wait()
	for _, protocol := range privateAlgorithms {
		for _, job := range []cluster.JobOptions{{}, spread} {
			problem := generate(o, dcop.GenerateOptions{Family: "random", Seed: o.random.Uint64(), Agents: 4, Values: 3, Density: 1})
			jobs.Go(func() { o.solve(problem, actors.Options{Protocol: protocol, Latency: latency}, job) })
		}
	}
	running, ended := context.WithCancel(o.Context())
	go func() {
		jobs.Wait()
		ended()
	}()
	for goal := o.kills + kills; o.kills < goal && running.Err() == nil; {
		time.Sleep(time.Duration(o.random.Int64N(int64(100 * latency))))
		status, err := o.cluster.Status()
		must(o, err)
		if busy := slices.DeleteFunc(status.Nodes, func(n cluster.NodeStatus) bool { return n.Agents == 0 || n.Silent }); len(busy) > 0 {
			must(o, o.cluster.Kill(o.Context(), busy[o.random.IntN(len(busy))].Name))
			o.kills++
			grow(o, o.cluster, 1)
		}
	}
}

func (o *ordeal) solve(problem *dcop.Problem, options actors.Options, job cluster.JobOptions) {
	ctx, cancel := context.WithTimeout(o.Context(), 2*time.Minute)
	defer cancel()
	kind := fmt.Sprintf("%v, spread %t", options.Algorithm, job.Spread)
	result, record, err := o.cluster.Run(ctx, problem, options, job)
	if err == nil {
		err = judge(problem, result, options.Algorithm != actors.Anneal)
	}
	if err != nil {
		o.Errorf("%s, %s, after %d attempts: %v", problem.Name, kind, record.Attempts, err)
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.jobs++
	o.hit[kind] += min(1, record.Attempts-1)
	o.resumed += int(min(1, result.Stats.ResumedRounds))
}

// judge compares a result with every assignment. An exact one must be the best, and another in the best third.
func judge(problem *dcop.Problem, result *actors.Result, exact bool) error {
	want, allowed := actors.Finished, 0
	if !exact {
		want, allowed = actors.Feasible, 81/3
	}
	if result.Status != want {
		return fmt.Errorf("the status is %v", result.Status)
	}
	got, _ := problem.Evaluate(result.Assignment)
	better := 0
	for i := range 81 {
		if cost, _ := problem.Evaluate([]int{i % 3, i / 3 % 3, i / 9 % 3, i / 27}); cost < got {
			better++
		}
	}
	if better > allowed {
		return fmt.Errorf("%d of 81 assignments cost less than %d", better, got)
	}
	return nil
}

func TestNoJobIsLostOrWrongUnderAFewKills(t *testing.T) {
	o := newOrdeal(t, 1)
	for o.kills < 3 && !t.Failed() {
		o.batch(3-o.kills, time.Millisecond)
	}
	awaitNoState(t, o.cluster)
}

// BenchmarkKills fails if a job is lost or wrong, or if the kills missed a kind of job.
func BenchmarkKills(b *testing.B) {
	const kills = 100
	for seed := range uint64(b.N) {
		o := newOrdeal(b, seed)
		for batch := 0; o.kills < kills && !b.Failed(); batch++ {
			latency := 2 * time.Millisecond
			if batch%12 == 0 {
				latency = 25 * time.Millisecond // these jobs last long enough to save checkpoints
			}
			o.batch(min(5, kills-o.kills), latency)
		}
		awaitNoState(b, o.cluster)
		o.cluster.Close()
		b.Logf("%d kills, %d right answers, %d from a checkpoint; interrupted: %v", o.kills, o.jobs, o.resumed, o.hit)
		for kind, count := range o.hit {
			if count == 0 {
				b.Errorf("no kill interrupted %s", kind)
			}
		}
	}
}

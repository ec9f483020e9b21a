//go:build !race

package workers

import (
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func smallProblem(t *testing.T) *dcop.Problem {
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "coloring", Agents: 3})
	must(t, err)
	return problem
}

func finish(t *testing.T, o *Operator, problem *dcop.Problem, options actors.Options) JobRecord {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	result, record, err := o.Run(ctx, problem, options, JobOptions{})
	if err != nil || result.Status != actors.Finished {
		t.Errorf("result %+v, error %v", result, err)
	}
	return record
}

func TestQueuesOfTwoSubmittersDrainWithoutAClock(t *testing.T) {
	l, problem := newLocal(t), smallProblem(t)
	addNode(t, l, NodeOptions{Capacity: 3})
	var jobs sync.WaitGroup
	defer jobs.Wait()
	for _, o := range []*Operator{connect(t, l), connect(t, l)} {
		o.stopTicks()
		for range 3 {
			jobs.Go(func() {
				if r := finish(t, o, problem, actors.Options{}); r.Attempts != 1 || r.Moves != 0 || r.Redone != 0 || r.Queued <= 0 {
					t.Errorf("record %+v", r)
				}
			})
		}
	}
}

// breakDisk puts a file where a node keeps its attempts, which stops even root from writing.
func breakDisk(t *testing.T, l Local, node string) (mend func()) {
	path := l.path("nodes", node, attemptsDir)
	if err := errors.Join(os.RemoveAll(path), os.WriteFile(path, nil, 0o600)); err != nil {
		t.Error(err)
	}
	return func() { must(t, os.Remove(path)) }
}

func TestNodeThatCannotWriteIsMarkedAndRecovers(t *testing.T) {
	l, problem := newLocal(t), smallProblem(t)
	addNode(t, l, NodeOptions{})
	exited := addNode(t, l, NodeOptions{})
	o, mend := connect(t, l), breakDisk(t, l, "node1")
	for _, want := range []int{2, 1} {
		if record := finish(t, o, problem, actors.Options{}); record.Attempts != want {
			t.Errorf("record %+v, want %d attempts", record, want)
		}
	}
	awaitStatus(t, o, "node1 alone is marked", func(s Status) bool { return strings.Contains(s.Nodes[0].Fault, attemptsDir) && s.Nodes[1].Fault == "" })

	o.Dismiss("node2")
	<-exited
	awaitStatus(t, o, "node2 has gone", func(s Status) bool { return len(s.Nodes) == 1 })
	o.do(func(d *driver) { d.unwritable = desertedTicks })
	if _, err := o.Solve(t.Context(), problem, actors.Options{}); !errors.Is(err, errUnwritable) || !strings.Contains(err.Error(), "node1: ") {
		t.Errorf("with no node that can write, got %v", err)
	}

	mend()
	awaitStatus(t, o, "node1 recovers", func(s Status) bool { return s.Nodes[0].Fault == "" })
	finish(t, o, problem, actors.Options{})
}

func TestJobGoesOnElsewhereWhenASaveFails(t *testing.T) {
	l, problem := newLocal(t), smallProblem(t)
	addNode(t, l, NodeOptions{})
	addNode(t, l, NodeOptions{})
	o := connect(t, l)
	var once sync.Once
	record := finish(t, o, problem, actors.Options{
		Latency:  10 * time.Millisecond,
		Progress: func(actors.Progress) { once.Do(func() { breakDisk(t, l, "node1") }) },
	})
	if record.Attempts != 2 || record.Moves != 0 || record.Redone <= 0 {
		t.Errorf("record %+v", record)
	}
}

func TestCPUsBindOnlyANodesOwnProcess(t *testing.T) {
	before := runtime.GOMAXPROCS(0)
	defer runtime.GOMAXPROCS(before)
	l := newLocal(t)
	_, path, err := l.Add(NodeOptions{CPUs: before + 1})
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if must(t, RunNode(ctx, path, zerolog.Nop())); runtime.GOMAXPROCS(0) != before {
		t.Error("RunNode changed its host's GOMAXPROCS")
	}
	if must(t, RunNodeProcess(ctx, path, zerolog.Nop())); runtime.GOMAXPROCS(0) != before+1 {
		t.Error("RunNodeProcess did not set GOMAXPROCS")
	}
}

func TestJobOnTwoNodesMovesToOneThatHoldsIt(t *testing.T) {
	l := newLocal(t)
	addNode(t, l, NodeOptions{Capacity: 5})
	addNode(t, l, NodeOptions{Capacity: 5})
	o := connect(t, l)
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "random", Seed: 1, Agents: 9, Values: 16, Density: 1})
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	var job sync.WaitGroup
	defer job.Wait()
	defer cancel()
	job.Go(func() {
		options := actors.Options{Protocol: actors.Protocol{Threshold: 1, Width: 8}, Latency: time.Millisecond}
		if _, record, err := o.Run(ctx, problem, options, JobOptions{}); err != nil || record.Attempts != 2 || record.Moves != 1 {
			t.Errorf("record %+v, error %v", record, err)
		}
	})
	awaitStatus(t, o, "the job is on two nodes", func(s Status) bool { return s.Nodes[0].Agents == 5 && s.Nodes[1].Agents == 4 })
	addNode(t, l, NodeOptions{})
	awaitStatus(t, o, "the new node has it all", func(s Status) bool { return len(s.Nodes) == 3 && s.Nodes[2].Agents == 9 })
}

package experiment

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/usage"
)

const (
	// ChildCommand is the hidden command that calls Child.
	ChildCommand = "experiment-run"
	// grace is the time, beyond the cutoff, that a run has to start its nodes and to stop.
	grace = time.Minute
)

// measurement is what a run's process reports.
type measurement struct {
	Jobs    []job
	Events  []Event
	Samples []Sample
	CPU     time.Duration
	Memory  int64
}

// message is a line of that process's output: any number of pulses, and then the measurement.
type message struct {
	Pulse       *pulse
	Measurement *measurement
}

// job is one call of the solver.
type job struct {
	actors.Result
	Instance    int
	Start, Wall time.Duration
	Error       string
	// Underway is when the first comparisons of a search that may be extrapolated were reported.
	Underway landmark
	// Refused is set if the error is that the problem is past a limit.
	Refused bool
	// Record is set for a job of an elastic run.
	Record *cluster.JobRecord
}

// spawn measures a task in a new process. One that fails or hangs is a result too.
// The error is that of ctx, or says that no process could be started.
func spawn(ctx context.Context, t task, beat func(pulse)) (measurement, error) {
	program, err := os.Executable()
	if err != nil {
		return measurement{}, err
	}
	limit := t.Cutoff + grace
	if t.Elastic != nil {
		limit += t.Elastic.Duration + grace
	}
	patience, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(patience, program, ChildCommand)
	cmd.Args[0], cmd.Stderr = "pcsyncbb", &stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return measurement{}, err
	}
	leash, err := cmd.StdinPipe()
	if err != nil {
		return measurement{}, err
	}
	if err := cmd.Start(); err != nil {
		return measurement{}, fmt.Errorf("cannot start a run: %w", err)
	}
	_ = json.NewEncoder(leash).Encode(t) // if the process has ended, Wait says why
	m, err := listen(stdout, beat)
	if err = cmp.Or(cmd.Wait(), err); err == nil {
		return m, nil
	}
	// Ctrl-C reaches both processes, and the other may have been first.
	select {
	case <-ctx.Done():
		return m, ctx.Err()
	case <-time.After(time.Second):
	}
	if patience.Err() != nil {
		return measurement{Jobs: []job{{Result: actors.Result{Status: actors.TimedOut}, Wall: t.Cutoff}}}, nil
	}
	reason, _, _ := strings.Cut(stderr.String(), "\n")
	return measurement{Jobs: []job{{Error: strings.TrimSpace(fmt.Sprintf("%v. %s", err, reason))}}}, nil
}

// listen reads a process's output to its end.
func listen(stdout io.Reader, beat func(pulse)) (measurement, error) {
	defer func() { _, _ = io.Copy(io.Discard, stdout) }()
	for lines := json.NewDecoder(stdout); ; {
		var m message
		switch err := lines.Decode(&m); {
		case err != nil:
			return measurement{}, err
		case m.Measurement != nil:
			return *m.Measurement, nil
		case m.Pulse != nil:
			beat(*m.Pulse)
		}
	}
}

// Child is a run's process. It returns at once when its input closes, as it does when the parent dies.
func Child(ctx context.Context, stdin io.Reader, stdout io.Writer) error {
	var t task
	if err := json.NewDecoder(stdin).Decode(&t); err != nil {
		return fmt.Errorf("reading the task: %w", err)
	}
	ended := make(chan error, 2)
	go func() {
		_, _ = io.Copy(io.Discard, stdin)
		ended <- errors.New("the parent has ended")
	}()
	go func() {
		lines := json.NewEncoder(stdout)
		m, err := t.measure(ctx, func(p pulse) { _ = lines.Encode(message{Pulse: &p}) })
		if err == nil {
			err = lines.Encode(message{Measurement: &m})
		}
		ended <- err
	}()
	return <-ended
}

// solver is this process, or a cluster.
type solver struct {
	solve func(context.Context, *dcop.Problem, actors.Options) (*actors.Result, error)
	bench func(context.Context, actors.BenchOptions) (actors.Stats, error)
}

func (t task) measure(ctx context.Context, beat func(pulse)) (m measurement, err error) {
	problems := make([]*dcop.Problem, max(1, len(t.Instances)))
	for i, in := range t.Instances {
		if problems[i], err = in.load(); err != nil {
			return m, err
		}
	}
	if t.Nodes == 0 {
		m.Jobs = []job{t.run(ctx, solver{actors.Solve, actors.Bench}, problems[0])}
	} else if m, err = t.onNodes(ctx, problems, beat); err != nil {
		return m, err
	}
	cpu, err := usage.CPU()
	m.CPU, m.Memory = m.CPU+cpu, m.Memory+usage.PeakMemory()
	return m, err
}

func (t task) onNodes(ctx context.Context, problems []*dcop.Problem, beat func(pulse)) (m measurement, err error) {
	c, err := nodes.Temporary(nil)
	if err != nil {
		return m, err
	}
	defer c.Close()
	if e := t.Elastic; e != nil {
		c.CPUs, c.Capacity = e.NodeCPUs, e.NodeCapacity
	}
	if _, err := c.Grow(ctx, t.Nodes); err != nil {
		return m, err
	}
	if t.Elastic != nil {
		return t.stream(ctx, c, problems, beat)
	}
	spread := func(ctx context.Context, problem *dcop.Problem, options actors.Options) (*actors.Result, error) {
		result, _, err := c.Run(ctx, problem, options, cluster.JobOptions{Spread: true})
		return result, err
	}
	m.Jobs = []job{t.run(ctx, solver{spread, c.Bench}, problems[0])}
	status, err := c.Status()
	for _, node := range status.Nodes {
		m.CPU, m.Memory = m.CPU+node.CPU, m.Memory+node.PeakMemory
	}
	return m, err
}

// run solves a problem, or with none runs the comparator, until the cutoff.
func (t task) run(ctx context.Context, s solver, problem *dcop.Problem) (j job) {
	ctx, cancel := context.WithTimeout(ctx, t.Cutoff)
	defer cancel()
	options, start := t.options(), time.Now()
	var underway atomic.Pointer[landmark]
	if papersSearch(options) {
		options.Progress = func(p actors.Progress) {
			if p.Comparisons > 0 {
				underway.CompareAndSwap(nil, &landmark{time.Since(start), p.Comparisons})
			}
		}
	}
	result := &actors.Result{Status: actors.Finished}
	var err error
	if problem != nil {
		result, err = s.solve(ctx, problem, options)
	} else {
		result.Stats, err = s.bench(ctx, actors.BenchOptions{
			Protocol: options.Protocol, Parties: t.Parties, Comparisons: t.System.Comparisons, Latency: t.Latency,
		})
	}
	j.Underway = *cmp.Or(underway.Load(), &landmark{})
	switch j.Wall = time.Since(start); {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil:
		j.Status = actors.TimedOut
	case err != nil:
		j.Error, j.Refused = err.Error(), problem != nil && pastLimit(problem, options)
	default:
		j.Result = *result
	}
	return j
}

func pastLimit(problem *dcop.Problem, options actors.Options) bool {
	estimate, err := actors.Forecast(problem, options)
	return err == nil && estimate.Refusal != nil
}

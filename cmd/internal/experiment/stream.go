package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const sampleEvery = 250 * time.Millisecond

// Event is a change of the nodes in an elastic run, as it happened.
type Event struct {
	// Start and End are in seconds from the first job.
	Start  float64 `json:"start_s"`
	End    float64 `json:"end_s"`
	Action string  `json:"action"`
	// Nodes is how many there were afterwards.
	Nodes int `json:"nodes"`
}

// pulse tells how an elastic run is going.
type pulse struct {
	Elapsed                      time.Duration
	Nodes, Queued, Running, Done int
}

func (p pulse) String() string {
	return fmt.Sprintf("nodes %d; jobs: %d queued, %d running, %d ended", p.Nodes, p.Queued, p.Running, p.Done)
}

// stream is an elastic run under way. Its answers are checked afterwards, to leave the cores to the nodes.
type stream struct {
	task
	cluster  *nodes.Cluster
	problems []*dcop.Problem
	start    time.Time

	mu               sync.Mutex
	submitted, nodes int
	// idle names the nodes that had no job in the newest sample.
	idle []string
	measurement
}

// stream keeps jobs submitted for the duration, taking the problems in turn, while the nodes change.
func (t task) stream(ctx context.Context, c *nodes.Cluster, problems []*dcop.Problem, beat func(pulse)) (measurement, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &stream{task: t, cluster: c, problems: problems, start: time.Now(), nodes: t.Nodes}
	var submitters, watcher sync.WaitGroup
	watcher.Go(func() { s.watch(ctx, beat) })
	for i := range t.Elastic.peakLoad() {
		submitters.Go(func() { s.submit(ctx, i) })
	}
	steer := s.follow
	if t.Elastic.Autoscale != nil {
		steer = s.autoscale
	}
	err := steer(ctx)
	if err != nil {
		cancel()
	}
	submitters.Wait()
	cancel()
	watcher.Wait()
	slices.SortFunc(s.Jobs, func(a, b job) int { return cmp.Compare(a.Start, b.Start) })
	s.Samples = slices.CompactFunc(s.Samples, func(a, b Sample) bool { a.At = b.At; return a == b })
	return s.measurement, err
}

func (s *stream) now() time.Duration { return time.Since(s.start) }

// sleep waits until a time of the run, and reports whether the run goes on.
func (s *stream) sleep(ctx context.Context, until time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(until - s.now()):
	}
	return ctx.Err() == nil
}

// submit runs one job after another, whenever the load is above rank.
func (s *stream) submit(ctx context.Context, rank int) {
	for begin := s.now(); begin < s.Elastic.Duration && ctx.Err() == nil; begin = s.now() {
		if load, until := s.Elastic.LoadAt(begin); load <= rank {
			s.sleep(ctx, until)
			continue
		}
		s.mu.Lock()
		i := s.submitted % len(s.problems)
		s.submitted++
		s.mu.Unlock()

		var record cluster.JobRecord
		j := s.run(ctx, solver{solve: func(ctx context.Context, p *dcop.Problem, o actors.Options) (result *actors.Result, err error) {
			result, record, err = s.cluster.Run(ctx, p, o, cluster.JobOptions{})
			return result, err
		}}, s.problems[i])
		j.Instance, j.Start, j.Record = i, begin, &record
		s.mu.Lock()
		s.Jobs = append(s.Jobs, j)
		s.mu.Unlock()
		if j.Error != "" {
			s.sleep(ctx, s.now()+time.Second) // a job that fails at once must not flood the results
		}
	}
}

// watch samples the cluster until ctx ends, and now and then tells of it.
func (s *stream) watch(ctx context.Context, beat func(pulse)) {
	every := min(max(s.Elastic.Duration/20, time.Second), 30*time.Second)
	for due := every; s.sleep(ctx, s.now()+sampleEvery); {
		at := s.now()
		status, err := s.cluster.Status()
		if err != nil {
			return // the connection is closed, as the jobs will report
		}
		sample, idle := summarize(status)
		sample.At = at.Round(time.Millisecond).Seconds()
		s.mu.Lock()
		s.Samples, s.idle = append(s.Samples, sample), idle
		p := pulse{at, s.nodes, sample.Queued, sample.Running, len(s.Jobs)}
		s.mu.Unlock()
		if at >= due {
			due = at.Truncate(every) + every
			beat(p)
		}
	}
}

func summarize(status cluster.Status) (s Sample, idle []string) {
	for _, j := range status.Jobs {
		if len(j.Placement) == 0 {
			s.Queued++
		} else {
			s.Running++
		}
	}
	for _, node := range status.Nodes {
		if node.Agents == 0 && !node.Leaving && !node.Silent {
			idle = append(idle, node.Name)
		}
	}
	s.Idle = len(idle)
	return s, idle
}

// follow takes each step at its time, or as soon as the one before has ended.
func (s *stream) follow(ctx context.Context) error {
	for _, step := range s.Elastic.Schedule {
		if !s.sleep(ctx, step.At) {
			return ctx.Err()
		}
		if err := s.take(ctx, step, nil); err != nil {
			return err
		}
	}
	return nil
}

// autoscale takes the steps that the policy asks for.
func (s *stream) autoscale(ctx context.Context) error {
	for fresh := 0; s.sleep(ctx, s.now()+sampleEvery) && s.now() < s.Elastic.Duration; {
		s.mu.Lock()
		change, idle := s.Elastic.Autoscale.change(s.nodes, s.Samples[fresh:]), s.idle
		s.mu.Unlock()
		if change == 0 {
			continue
		}
		if err := s.take(ctx, Step{Add: max(0, change), Remove: max(0, -change)}, idle); err != nil {
			return err
		}
		s.mu.Lock()
		fresh = len(s.Samples)
		s.mu.Unlock()
	}
	return ctx.Err()
}

// take changes the nodes, and records that. The spare ones go first, and then the newest.
func (s *stream) take(ctx context.Context, step Step, spare []string) error {
	running, err := s.cluster.Running()
	if err != nil {
		return err
	}
	isSpare := func(name string) bool { return slices.Contains(spare, name) }
	order := append(slices.DeleteFunc(slices.Clone(running), isSpare), slices.DeleteFunc(running, func(name string) bool { return !isSpare(name) })...)
	going := order[max(0, len(order)-step.Remove-step.Kill):]
	e := Event{Start: s.now().Seconds(), Nodes: len(order) + step.Add - len(going)}
	switch {
	case step.Add > 0:
		e.Action = fmt.Sprint("add ", step.Add)
		_, err = s.cluster.Grow(ctx, step.Add)
	case step.Remove > 0:
		e.Action, err = fmt.Sprint("remove ", step.Remove), s.cluster.Shrink(ctx, going...)
	default:
		e.Action, err = fmt.Sprint("kill ", step.Kill), s.cluster.Kill(ctx, going...)
	}
	if err != nil {
		return fmt.Errorf("step %q at %.1fs: %w", e.Action, e.Start, err)
	}
	e.End = s.now().Seconds()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.Events, s.nodes = append(s.Events, e), e.Nodes
	return nil
}

package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Event is a step of an elastic run, as it happened.
type Event struct {
	// Start and End are in seconds from the first job.
	Start  float64 `json:"start_s"`
	End    float64 `json:"end_s"`
	Action string  `json:"action"`
	// Nodes is how many there were afterwards.
	Nodes int `json:"nodes"`
}

// stream keeps jobs submitted for the duration, taking the problems in turn, and follows the schedule.
func (t task) stream(ctx context.Context, c *nodes.Cluster, problems []*dcop.Problem) (m measurement, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		submitters sync.WaitGroup
		submitted  atomic.Int64
		mu         sync.Mutex
	)
	start, at := time.Now(), solver{solve: c.Solve}
	for range t.Elastic.Jobs {
		submitters.Go(func() {
			for begin := time.Since(start); begin < t.Elastic.Duration && ctx.Err() == nil; begin = time.Since(start) {
				i := int(submitted.Add(1)-1) % len(problems)
				j := t.run(ctx, at, problems[i])
				j.Instance, j.Start = i, begin
				mu.Lock()
				m.Jobs = append(m.Jobs, j)
				mu.Unlock()
				if j.Error != "" {
					time.Sleep(time.Second) // a job that fails at once must not flood the results
				}
			}
		})
	}
	events, err := follow(ctx, c, t.Elastic.Schedule, start)
	if err != nil {
		cancel()
	}
	submitters.Wait()
	slices.SortFunc(m.Jobs, func(a, b job) int { return cmp.Compare(a.Start, b.Start) })
	m.Events = events
	return m, err
}

// follow takes each step at its time, or as soon as the one before has ended.
func follow(ctx context.Context, c *nodes.Cluster, schedule []Step, start time.Time) (events []Event, err error) {
	for _, step := range schedule {
		time.Sleep(time.Until(start.Add(step.At)))
		running, err := c.Running()
		if err != nil {
			return nil, err
		}
		newest := running[max(0, len(running)-step.Remove-step.Kill):]
		e := Event{Start: time.Since(start).Seconds(), Nodes: len(running) + step.Add - len(newest)}
		switch {
		case step.Add > 0:
			e.Action = fmt.Sprint("add ", step.Add)
			_, err = c.Grow(ctx, step.Add)
		case step.Remove > 0:
			e.Action, err = fmt.Sprint("remove ", step.Remove), c.Shrink(ctx, newest...)
		default:
			e.Action, err = fmt.Sprint("kill ", step.Kill), c.Kill(ctx, newest...)
		}
		if err != nil {
			return nil, fmt.Errorf("step %q at %s: %w", e.Action, step.At, err)
		}
		e.End = time.Since(start).Seconds()
		events = append(events, e)
	}
	return events, nil
}

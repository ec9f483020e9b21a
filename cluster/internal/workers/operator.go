package workers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/scheduler"
	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// connectTimeout is how long Connect waits for a node to answer.
const connectTimeout = 10 * time.Second

var errClosed = errors.New("the connection to the cluster is closed")

// Operator submits jobs to a cluster and manages it. Its methods may be called at the same time.
type Operator struct {
	mesh               *mesh.Mesh
	driver             *driver
	pid                *actor.PID
	stopTicks, closing func()
}

// Connect joins the cluster whose settings are in dir, and waits until its nodes have answered.
func Connect(ctx context.Context, dir string, log zerolog.Logger) (*Operator, error) {
	c, err := readOperator(dir)
	if err != nil {
		return nil, refuse(err)
	}
	if len(c.Seeds) == 0 {
		return nil, fmt.Errorf("%s: no node is running; start some with: pcsyncbb cluster start %s", dir, dir)
	}
	o, err := join(c, log)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, connectTimeout, errors.New("time ran out"))
	defer cancel()
	for {
		if status, err := o.Status(); err == nil && len(status.Nodes) > 0 {
			return o, nil
		}
		select {
		case <-time.After(10 * time.Millisecond):
		case <-ctx.Done():
			defer o.Close()
			if !slices.ContainsFunc(c.Seeds, func(seed string) bool { return o.mesh.SeedError(seed) == nil }) {
				return nil, fmt.Errorf("%s: cannot join the cluster at %s: %w; check that its nodes run, and the gossip key",
					dir, strings.Join(c.Seeds, ", "), context.Cause(ctx))
			}
			return nil, fmt.Errorf("%s: no node answered: %w; check that %s is the operator's key, and that node_keys lists the nodes'",
				dir, context.Cause(ctx), c.Key)
		}
	}
}

func join(c *Member, log zerolog.Logger) (*Operator, error) {
	network := c.mesh(&log)
	network.Trusts = c.isNode
	network.Admits = func(d guard.Delivery) bool { return d.Target == driverName && d.Type == chunkType }
	m, err := mesh.Listen(network)
	if err != nil {
		return nil, err
	}
	o, root := &Operator{mesh: m, driver: newDriver(log)}, m.System.Root
	o.pid, _ = root.SpawnNamed(actor.PropsFromFunc(o.driver.receive, actor.WithGuardian(stopOnFailure)), driverName) // the system is new
	o.stopTicks = scheduler.NewTimerScheduler(root).SendRepeatedly(tickInterval, tickInterval, o.pid, &tick{})
	o.closing = sync.OnceFunc(func() {
		o.stopTicks()
		root.Poison(o.pid)
		<-o.driver.stopped
		m.Close()
	})
	m.Join(o.pid)
	return o, nil
}

// Close leaves the cluster. Jobs that have not ended fail, and the nodes drop them.
func (o *Operator) Close() { o.closing() }

// do runs f in the driver's mailbox.
func (o *Operator) do(f func(*driver)) { o.mesh.System.Root.Send(o.pid, call(f)) }

// await waits for the driver's answer.
func await[T any](o *Operator, answer <-chan T) (T, error) {
	select {
	case value := <-answer:
		return value, nil
	case <-o.driver.stopped:
		var none T
		return none, errClosed
	}
}

// Status asks every node for its state. One that does not answer within two seconds is shown as it last was.
func (o *Operator) Status() (Status, error) {
	answer := make(chan Status, 1)
	o.do(func(d *driver) { d.ask(answer) })
	return await(o, answer)
}

// Dismiss tells the nodes with these names to hand their agents over and exit. It does not wait.
func (o *Operator) Dismiss(names ...string) {
	o.do(func(d *driver) {
		for _, w := range d.workers {
			if slices.Contains(names, w.state.GetName()) {
				send(d.ctx, w.pid, &Order{Kind: &Order_Dismiss{}})
			}
		}
	})
}

// JobOptions is cluster.JobOptions.
type JobOptions struct{ Spread bool }

// Solve is Run on as few nodes as can hold the job.
func (o *Operator) Solve(ctx context.Context, problem *dcop.Problem, options actors.Options) (*actors.Result, error) {
	result, _, err := o.Run(ctx, problem, options, JobOptions{})
	return result, err
}

// Run is actors.Solve on the cluster. The job waits while the nodes are full. options.StateDir
// is on this machine, and options.Logger is not used.
func (o *Operator) Run(ctx context.Context, problem *dcop.Problem, options actors.Options, placing JobOptions) (*actors.Result, JobRecord, error) {
	j := newJob(problem.Name)
	j.spread = placing.Spread
	result, err := o.solve(ctx, j, problem, options)
	return result, j.record, err
}

func (o *Operator) solve(ctx context.Context, j *job, problem *dcop.Problem, options actors.Options) (*actors.Result, error) {
	parties, order, err := actors.Split(problem, options)
	if err != nil {
		return nil, err
	}
	// An oblivious run stores no work when it is stopped, so a move would lose some.
	traits := options.Algorithm.Traits()
	j.order, j.progress, j.resumes = order, options.Progress, traits.Resumes && !traits.Oblivious
	if j.last.Stats, err = actors.Describe(problem, options); err != nil {
		return nil, err
	}
	j.opens = j.last.Stats.Algorithm.Traits().Inexact
	if j.copies, err = openCopies(parties); err != nil {
		return nil, refuse(err)
	}
	defer j.copies.close()
	size := 0
	for i, party := range parties {
		party.Unchecked = true // the views are straight from Split
		data, err := json.Marshal(party)
		if size += len(data); err == nil && size > maxWhole/2 {
			err = errors.New("the parties' views are over 512 MiB, the limit for a job on nodes; solve it without them")
		}
		if err != nil {
			return nil, refuse(err)
		}
		j.parts = append(j.parts, &Part{Party: uint32(i), Name: text(party.View.Public.Parties[i]), Settings: &Part_Search{data}})
	}
	result, err := j.salvage(o.run(ctx, j))
	if err == nil && result.Status == actors.Stopped {
		result.Status = actors.Ending(ctx)
	}
	result.ApplyBound(problem)
	return result, err
}

// Bench is actors.Bench on the cluster. It is never moved, and fails if it loses a node.
func (o *Operator) Bench(ctx context.Context, options actors.BenchOptions) (actors.Stats, error) {
	// A party that is never started checks the settings.
	root := o.mesh.System.Root
	pid, err := options.Spawn(root, "", 0)
	if err != nil {
		return actors.Stats{}, err
	}
	root.Stop(pid)
	data, err := json.Marshal(options)
	if err != nil {
		return actors.Stats{}, err
	}
	j := newJob("bench")
	j.once, j.spread = true, true
	for i := range options.Parties {
		j.parts = append(j.parts, &Part{Party: uint32(i), Name: fmt.Sprint("party", i+1), Settings: &Part_Bench{data}})
	}
	if err := o.run(ctx, j); err != nil {
		return actors.Stats{}, err
	}
	if j.last.Stats.Comparisons < int64(options.Comparisons) {
		return actors.Stats{}, errors.New("the benchmark was cut short")
	}
	return j.last.Stats, nil
}

func (o *Operator) run(ctx context.Context, j *job) error {
	o.do(func(d *driver) { d.submit(j) })
	defer context.AfterFunc(ctx, func() { o.do(func(d *driver) { d.cancel(j) }) })()
	err, closed := await(o, j.ended)
	return errors.Join(err, closed)
}

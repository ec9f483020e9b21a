package actors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

// To stop together and save a checkpoint takes a message between each pair. More than a few
// parties, or distant ones, are halted if that takes longer than grace.
const (
	grace      = 600 * time.Millisecond
	fewParties = 24
)

// graceFor allows for the steps with which an inexact algorithm opens its best assignment.
func graceFor(options Options) time.Duration {
	if options.Algorithm.traits().Inexact {
		return 30*time.Second + 2000*options.Latency
	}
	return grace
}

// hooks let tests reach into a local run.
type hooks struct {
	// configure may change each party's settings before it is spawned.
	configure func(*actor.ActorSystem, *party.Config)
}

// runLocal runs all parties in an actor system of their own, and returns when they have all stopped.
func runLocal(ctx context.Context, configs []party.Config, options Options, h hooks) ([]*PartyResult, error) {
	system := logs.NewSystem(options.Logger)
	defer system.Shutdown()
	var halt *atomic.Bool
	if len(configs) > fewParties || configs[0].Latency > grace/4 {
		halt = new(atomic.Bool)
	}
	for i := range configs {
		if configs[i].Halt = halt; h.configure != nil {
			h.configure(system, &configs[i])
		}
	}
	r := &localRun{configs: configs, allReport: options.Algorithm.traits().AllReport, progress: options.Progress, stopped: make(chan struct{})}
	props := actor.PropsFromFunc(r.receive, actor.WithSupervisor(party.StopOnFailure), actor.WithGuardian(party.StopOnFailure))
	if r.allReport && r.progress != nil {
		r.progress = pooled(r.progress)
	}
	pid, err := system.Root.SpawnNamed(props, "run")
	if err != nil {
		return nil, err
	}
	select {
	case <-ctx.Done():
		system.Root.Send(pid, &Stop{})
		var late <-chan time.Time
		if halt != nil {
			late = time.After(graceFor(options))
		}
		select {
		case <-late:
			halt.Store(true)
			system.Root.Send(pid, &Stop{}) // wakes those that wait
			<-r.stopped
			reconcile(r.results)
		case <-r.stopped:
		}
	case <-r.stopped:
	}
	if len(r.results) < len(configs) {
		return nil, errors.New("the run ended without a result from every party")
	}
	return r.results, nil
}

// reconcile makes the results of halted parties parts of one assignment: the newest that all have.
func reconcile(results []*PartyResult) {
	if len(results) == 0 {
		return
	}
	least := slices.MinFunc(results, func(a, b *PartyResult) int { return cmp.Compare(a.Stats.Improvements, b.Stats.Improvements) }).Stats.Improvements
	whole := true
	for _, r := range results {
		if r.Stats.Improvements > least {
			r.Values, r.Stats.Improvements = r.earlier, least
		}
		whole = whole && r.Values != nil
	}
	for _, r := range results {
		if r.Status, r.Total = Stopped, nil; !whole {
			r.Values = nil
		}
	}
}

// localRun is the parent of all agents in one process. It gathers their results.
type localRun struct {
	configs  []party.Config
	progress func(Progress)
	// allReport is set if the first party's progress is not enough.
	allReport bool
	agents    []*actor.PID
	results   []*PartyResult
	stopped   chan struct{}
}

func (r *localRun) receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *actor.Started:
		for _, c := range r.configs {
			pid, err := spawn(ctx, fmt.Sprint("party-", c.Self), c)
			if err != nil {
				panic(err) // the names are distinct
			}
			r.agents = append(r.agents, pid)
		}
		for _, pid := range r.agents {
			ctx.Send(pid, &Start{Peers: r.agents, ReportTo: ctx.Self()})
		}
	case *Stop:
		for _, pid := range r.agents {
			ctx.Send(pid, m)
		}
	case *Progress:
		if (m.Party == 0 || r.allReport) && r.progress != nil {
			r.progress(*m)
		}
	case *PartyResult:
		if r.results = append(r.results, m); len(r.results) == len(r.configs) {
			ctx.Stop(ctx.Self())
		}
	case *actor.Stopped:
		close(r.stopped)
	}
}

// pooled joins the snapshots of all parties where each sees only some of the counts.
func pooled(report func(Progress)) func(Progress) {
	const interval = 100 * time.Millisecond
	var newest Progress
	var reported time.Time
	return func(p Progress) {
		newest = Progress{
			Party: p.Party, Comparisons: max(newest.Comparisons, p.Comparisons),
			Done: max(newest.Done, p.Done), Total: max(newest.Total, p.Total),
			Rounds: max(newest.Rounds, p.Rounds), Improvements: max(newest.Improvements, p.Improvements),
		}
		if time.Since(reported) >= interval {
			reported = time.Now()
			report(newest)
		}
	}
}

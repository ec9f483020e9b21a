package actors

import (
	"context"
	"errors"
	"fmt"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

// hooks let tests reach into a local run.
type hooks struct {
	// configure may change each party's settings before it is spawned.
	configure func(*actor.ActorSystem, *party.Config)
}

// runLocal runs all parties in an actor system of their own, and returns when they have all stopped.
func runLocal(ctx context.Context, configs []party.Config, options Options, h hooks) ([]*PartyResult, error) {
	system := logs.NewSystem(options.Logger)
	defer system.Shutdown()
	if h.configure != nil {
		for i := range configs {
			h.configure(system, &configs[i])
		}
	}
	r := &localRun{configs: configs, progress: options.Progress, stopped: make(chan struct{})}
	props := actor.PropsFromFunc(r.receive, actor.WithSupervisor(party.StopOnFailure), actor.WithGuardian(party.StopOnFailure))
	if configs[0].Baseline != nil && r.progress != nil {
		r.progress = pooled(r.progress)
	}
	pid, err := system.Root.SpawnNamed(props, "run")
	if err != nil {
		return nil, err
	}
	select {
	case <-ctx.Done():
		system.Root.Send(pid, &Stop{})
		<-r.stopped
	case <-r.stopped:
	}
	if len(r.results) < len(configs) {
		return nil, errors.New("the run ended without a result from every party")
	}
	return r.results, nil
}

// localRun is the parent of all agents in one process. It gathers their results.
type localRun struct {
	configs  []party.Config
	progress func(Progress)
	agents   []*actor.PID
	results  []*PartyResult
	stopped  chan struct{}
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
		if (m.Party == 0 || r.configs[0].Baseline != nil) && r.progress != nil {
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

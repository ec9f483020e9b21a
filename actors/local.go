package actors

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
)

// hooks let tests reach into a local run.
type hooks struct {
	// configure may change each party's settings before it is spawned.
	configure func(*actor.ActorSystem, *party.Config)
}

// runLocal runs all parties in an actor system of their own, and returns when they have all stopped.
func runLocal(ctx context.Context, configs []party.Config, options Options, h hooks) ([]*party.Done, error) {
	system := newSystem(options.Logger)
	defer system.Shutdown()
	if h.configure != nil {
		for i := range configs {
			h.configure(system, &configs[i])
		}
	}
	r := &localRun{configs: configs, progress: options.Progress, reports: make([]*party.Done, len(configs)), stopped: make(chan struct{})}
	stop := actor.NewOneForOneStrategy(0, 0, func(any) actor.Directive { return actor.StopDirective })
	pid, err := system.Root.SpawnNamed(actor.PropsFromFunc(r.receive, actor.WithSupervisor(stop), actor.WithGuardian(stop)), "run")
	if err != nil {
		return nil, err
	}
	select {
	case <-ctx.Done():
		system.Root.Send(pid, &party.Stop{})
		<-r.stopped
	case <-r.stopped:
	}
	return r.reports, r.cause()
}

// localRun is the parent of all agents in one process. It gathers their reports.
type localRun struct {
	configs  []party.Config
	progress func(Progress)
	agents   []*actor.PID
	reports  []*party.Done
	reported int
	stopped  chan struct{}
}

func (r *localRun) receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *actor.Started:
		for _, c := range r.configs {
			pid, err := ctx.SpawnNamed(party.Props(c), fmt.Sprint("party-", c.Self))
			if err != nil {
				panic(err) // the names are distinct
			}
			r.agents = append(r.agents, pid)
		}
		for _, pid := range r.agents {
			ctx.Send(pid, &party.Start{Peers: r.agents, Reporter: ctx.Self()})
		}
	case *party.Stop:
		for _, pid := range r.agents {
			ctx.Send(pid, m)
		}
	case *party.Progress:
		if m.Party == 0 && r.progress != nil {
			r.progress(Progress{Comparisons: m.Comparisons, Rounds: m.Rounds, Improvements: m.Optima, Pool: m.Pool})
		}
	case *party.Done:
		r.reports[m.Party] = m
		if r.reported++; r.reported == len(r.configs) {
			ctx.Stop(ctx.Self())
		}
	case *actor.Stopped:
		close(r.stopped)
	}
}

// cause returns the error of the party that failed first, not those that followed from it.
func (r *localRun) cause() (err error) {
	for i, report := range r.reports {
		var peer *party.PeerError
		switch {
		case report == nil:
			return errors.New("the run ended without a report from every party")
		case errors.As(report.Err, &peer):
			err = report.Err
		case report.Err != nil:
			return fmt.Errorf("party %q: %w", r.configs[i].Names[i], report.Err)
		}
	}
	return err
}

// newSystem returns an actor system that logs through zerolog, and never logs a message's contents.
func newSystem(logger *zerolog.Logger) *actor.ActorSystem {
	handler := slog.DiscardHandler
	if logger != nil {
		handler = withoutMessages{zerolog.NewSlogHandler(*logger)}
	}
	return actor.NewActorSystem(
		actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(handler) }),
		actor.WithDeadLetterThrottleCount(0),
		// The throttle keeps a goroutine for this long after a dead letter.
		actor.WithDeadLetterThrottleInterval(time.Millisecond),
	)
}

// withoutMessages drops the attribute in which Proto.Actor logs an actor message.
type withoutMessages struct{ slog.Handler }

func (h withoutMessages) Handle(ctx context.Context, record slog.Record) error {
	kept := slog.NewRecord(record.Time, record.Level, record.Message, record.PC)
	record.Attrs(func(a slog.Attr) bool {
		if a.Key != "message" {
			kept.AddAttrs(a)
		}
		return true
	})
	return h.Handler.Handle(ctx, kept)
}

func status(ctx context.Context, outcome search.Outcome) Status {
	switch {
	case outcome.Complete && outcome.Optima > 0:
		return Finished
	case outcome.Complete:
		return Infeasible
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return TimedOut
	}
	return Stopped
}

func sumStats(c party.Config, reports []*party.Done) Stats {
	counts := reports[len(reports)-1].Counts
	s := Stats{
		Parties: c.Comparator.Parties, Threshold: c.Comparator.Threshold, Bits: c.Comparator.Bits,
		Comparisons: counts.Comparisons, Rounds: counts.Rounds, Improvements: counts.Optima,
	}
	for _, report := range reports {
		s.Messages += report.Messages
		s.Bytes += report.Bytes
		s.Offline += report.Offline
		s.Online += report.Online
	}
	return s
}

package party

import (
	"errors"
	"fmt"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Props returns the props of a party's agent, good for one Spawn. It waits for Start.
func Props(c Config) *actor.Props {
	n := len(c.Names)
	a := &agent{
		self:     &self{Config: c, lines: make([]line, n)},
		received: make([]uint64, n),
		inbox:    make([]machine.Queue[messages.Message], n),
	}
	return actor.PropsFromFunc(func(ctx actor.Context) {
		if err := metered(ctx, &a.online, a.receive); err != nil {
			a.end(ctx, err)
		}
	}, actor.WithSupervisor(stopOnFailure))
}

// agent checks every message from another party, and hands it to the search or to a child.
type agent struct {
	*self
	ctx                    actor.Context
	reporter               *actor.PID
	comparator, supervisor *actor.PID
	machine                *machine.Machine
	outcome                search.Outcome
	ended                  bool

	// early holds what came before Start, and held what came for children before they existed.
	early    []actor.MessageEnvelope
	held     []messages.Message
	received []uint64 // by peer, the last step

	// What the program waits for.
	inbox     []machine.Queue[messages.Message]
	results   machine.Queue[[]bool]
	transfers machine.Queue[[]search.Transfers]
	stopping  bool

	reported time.Time
}

func (a *agent) receive(ctx actor.Context) error {
	if a.ended {
		return nil
	}
	a.ctx = ctx
	switch m := ctx.Message().(type) {
	case messages.Message:
		if a.machine == nil {
			a.early = append(a.early, actor.MessageEnvelope{Message: m, Sender: ctx.Sender()})
		} else if err := a.admit(m, ctx.Sender()); err != nil {
			return err
		}
	case *Start:
		if err := a.start(m); err != nil {
			return err
		}
	case *Stop:
		a.stopping = true
	case *compared:
		a.results.Push(m.below)
	case *transfersTaken:
		a.transfers.Push(m.transfers)
	case *failure:
		return m.err
	case *actor.Terminated:
		return fmt.Errorf("actor %s failed", m.GetWho().GetId())
	case *actor.Stopping, *actor.Restarting:
		return errors.New("the agent failed or was stopped")
	}
	if a.machine != nil {
		if ended, err := a.machine.Step(); ended {
			a.end(ctx, err)
		}
	}
	return nil
}

func (a *agent) start(m *Start) error {
	if a.machine != nil {
		return errors.New("the party was started twice")
	}
	a.reporter = m.Reporter
	if len(m.Peers) != len(a.Names) {
		return fmt.Errorf("got %d peers for %d parties; give one for each, this party included", len(m.Peers), len(a.Names))
	}
	a.root, a.agent = a.ctx.ActorSystem().Root, a.ctx.Self()
	for i, pid := range m.Peers {
		// A PID caches its target, so one from another system would bypass the network.
		a.lines[i].pid = actor.NewPID(pid.GetAddress(), pid.GetId())
	}
	a.machine = machine.New(a.run)
	for _, e := range a.early {
		if err := a.admit(e.Message.(messages.Message), e.Sender); err != nil {
			return err
		}
	}
	a.early = nil
	return nil
}

// admit drops a message of another run, from a stranger, or seen before. A gap ends the run.
func (a *agent) admit(m messages.Message, from *actor.PID) error {
	h, peer := m.GetHeader(), sender(m)
	if h.GetRun() != a.Run || peer < 0 || peer >= len(a.lines) || peer == a.Self ||
		!a.lines[peer].pid.Equal(from) || h.GetStep() <= a.received[peer] {
		return nil
	}
	if abort, ok := m.(*messages.Abort); ok {
		if abort.Culprit != nil && abort.GetCulprit() < uint32(len(a.Names)) {
			peer = int(abort.GetCulprit())
		}
		return &PeerError{Party: peer, Name: a.Names[peer]}
	}
	if a.received[peer]++; h.GetStep() != a.received[peer] {
		return fmt.Errorf("messages from %q were lost", a.Names[peer])
	}
	a.route(m)
	return nil
}

func (a *agent) route(m messages.Message) {
	var child *actor.PID
	switch m.(type) {
	case *messages.CompareStep:
		child = a.comparator
	case *messages.GarbleStep, *messages.BatchOrder, *messages.BatchReady, *messages.BatchCommit, *messages.BatchRetire,
		*messages.TransferOffer, *messages.TransferAnswer, *messages.TransferExtend:
		child = a.supervisor
	case *messages.Stop, *messages.Complete:
		a.stopping = true
		a.inbox[sender(m)].Push(m)
		return
	default:
		a.inbox[sender(m)].Push(m)
		return
	}
	if child == nil {
		a.held = append(a.held, m)
	} else {
		a.ctx.Send(child, m)
	}
}

// run is the agent's protocol.
func (a *agent) run() error {
	key, err := prg.ReadKey(a.Random)
	if err != nil {
		return err
	}
	keys, err := a.greet()
	if err != nil {
		return err
	}
	p := compare.NewParty(a.Comparator, keys)
	o := newOffline(a.self, p, a.Program.Needs())
	if a.supervisor, err = a.spawn(a.ctx, "offline", &a.offline, o.receive); err != nil {
		return err
	}
	c := newComparator(a.self, p, a.supervisor)
	if a.comparator, err = a.spawn(a.ctx, "comparator", &a.online, c.receive); err != nil {
		return err
	}
	for _, m := range a.held {
		a.route(m)
	}
	a.held = nil
	a.outcome, err = a.Program.Run(port{a}, key.Stream(0))
	return err
}

// end reports the outcome, tells the others of a failure, and stops the whole tree.
func (a *agent) end(ctx actor.Context, err error) {
	a.ended = true
	if a.machine != nil {
		a.machine.Close()
		if err != nil {
			a.abort(err)
		}
	}
	if a.reporter != nil {
		ctx.Send(a.reporter, &Done{
			Party: a.Self, Outcome: a.outcome, Err: err, Messages: a.messages.Load(), Bytes: a.bytes.Load(),
			Offline: time.Duration(a.offline.Load()), Online: time.Duration(a.online.Load()),
		})
	}
	ctx.Stop(ctx.Self())
}

func (a *agent) abort(err error) {
	a.broadcast(func() messages.Message {
		var peer *PeerError
		if errors.As(err, &peer) {
			return &messages.Abort{Culprit: new(uint32(peer.Party))}
		}
		return &messages.Abort{}
	})
}

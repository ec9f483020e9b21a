package party

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Agent is the root of a party's tree. It checks every message from another party, and hands it
// to the program or to a child. Its methods are for the actor's own mailbox.
type Agent struct {
	*Actor
	reporter Reporter
	ctx      actor.Context
	machine  *machine.Machine
	keys     *pairwise.Keys
	sums     uint64
	resumed  int64
	outcome  run.Outcome
	// running is set once the greeting is over, complete once the program has its answer,
	// and ended once that has been reported.
	running, complete, ended bool
	reported                 time.Time

	intake
	// What the program has set up: its children, and where their messages go.
	children []*actor.PID
	childFor func(messages.Message) *actor.PID
	onNote   func(Note)

	// What the program waits for. parted marks the peers whose goodbye it has taken.
	inbox  []machine.Queue[messages.Message]
	parted []bool
	// stopAsked is set by a Stop at this party, and stopping also by a peer's.
	stopAsked, stopping bool
}

// NewAgent returns an agent that waits for Start. Its actor must supervise with StopOnFailure.
func NewAgent(c Config, reporter Reporter) *Agent {
	n := len(c.Names)
	if c.Hubs > 0 && c.Self >= c.Hubs {
		n = c.Hubs
	}
	party := &common{Config: c, lines: make([]line, n)}
	return &Agent{
		Actor: party.hold(&party.online), reporter: reporter,
		intake: newIntake(n), inbox: make([]machine.Queue[messages.Message], n), parted: make([]bool, n),
	}
}

// Start begins the run. peers holds every party's agent, this one's included, and all must exist by now.
func (a *Agent) Start(ctx actor.Context, peers []*actor.PID) {
	a.handle(ctx, func() error { return a.start(peers) })
}

// Stop ends the run early at all parties, with the best assignment so far.
func (a *Agent) Stop(ctx actor.Context) {
	a.handle(ctx, func() error {
		a.stopAsked, a.stopping = true, true
		return nil
	})
}

// Receive takes any other message.
func (a *Agent) Receive(ctx actor.Context) { a.handle(ctx, a.receive) }

// handle takes one input, and runs the program as far as it can then go.
func (a *Agent) handle(ctx actor.Context, input func() error) {
	if a.ended {
		return
	}
	if a.ctx = ctx; a.halted() {
		a.end(ErrHalted)
		return
	}
	defer func() {
		// Whatever the host's supervisor would decide, a party that has panicked must not go on.
		switch bug := recover().(type) {
		case nil:
		case *machine.Bug:
			a.end(bug)
		default:
			panic(bug)
		}
	}()
	ended := false
	err := a.metered(func() (err error) {
		if err = input(); err == nil && a.machine != nil {
			ended, err = a.machine.Step()
		}
		return err
	})
	if ended || err != nil {
		a.end(err)
	}
}

func (a *Agent) receive() error {
	switch m := a.ctx.Message().(type) {
	case messages.Message:
		return a.arrive(arrival{message: m, sender: a.ctx.Sender()})
	case *lost:
		return a.arrive(arrival{lost: m})
	case *wake:
		a.timer = nil
		return a.release()
	case *failure:
		return m.err
	case *unpause: // Pause looks for it
	case Note:
		if a.onNote != nil {
			a.onNote(m)
		}
	case *actor.Terminated:
		if slices.ContainsFunc(a.children, m.GetWho().Equal) {
			return fmt.Errorf("actor %s failed", m.GetWho().GetId())
		}
		// This notice overtakes the peer's last messages, so it goes to the back of the mailbox.
		a.ctx.Send(a.ctx.Self(), &lost{address: m.GetWho().GetAddress(), id: m.GetWho().GetId()})
	case *actor.Stopping, *actor.Restarting:
		return errors.New("the party's actor was stopped")
	}
	return nil
}

func (a *Agent) start(peers []*actor.PID) error {
	if a.machine != nil {
		return errors.New("the party was started twice")
	}
	if len(peers) != len(a.Names) || peers[a.Self] == nil || peers[a.Self].GetId() != a.ctx.Self().GetId() {
		return fmt.Errorf("the peers do not fit; give the PIDs of all %d parties in order, this one's included", len(a.Names))
	}
	var names [][]byte
	for i, pid := range peers[:len(a.lines)] {
		if pid == nil {
			return fmt.Errorf("there is no PID for party %q", a.Names[i])
		}
		// A PID caches its target, so one from another system would bypass the network.
		a.lines[i].pid = actor.NewPID(pid.GetAddress(), pid.GetId())
		if a.Hubs == 0 || i < a.Hubs {
			names = append(names, []byte(pid.GetAddress()), []byte(pid.GetId()))
		}
	}
	a.root, a.agent = a.ctx.ActorSystem().Root, actor.NewPID(peers[a.Self].GetAddress(), peers[a.Self].GetId())
	a.run = binary.LittleEndian.Uint64(digest("run", names...))
	a.machine = machine.New(a.protocol)
	a.watchPeers()
	return a.release()
}

// route passes on a message that has been checked.
func (a *Agent) route(m messages.Message) {
	if a.childFor != nil {
		if child := a.childFor(m); child != nil {
			a.ctx.Send(child, m)
			return
		}
	}
	a.inbox[Sender(m)].Push(m)
}

func (a *Agent) protocol() error {
	key, err := prg.ReadKey(a.Random)
	if err != nil {
		return err
	}
	if err := a.greet(key.Stream(0)); err != nil {
		return err
	}
	for _, err := range a.failed {
		if err != nil {
			return err
		}
	}
	a.running = true
	a.outcome, err = a.Program.Run(Port{a.Actor, a}, key.Stream(1))
	return err
}

// end tells the others of a failure, reports the outcome, and stops the whole tree.
func (a *Agent) end(err error) {
	a.ended = true
	if a.machine != nil {
		a.machine.Close()
		a.unwatchPeers()
		if err != nil && !a.halted() {
			a.abort(err)
		}
	}
	if a.State != nil {
		a.State.Close()
	}
	a.reporter.Done(a.ctx, Report{
		Outcome: a.outcome, Resumed: a.resumed, Err: err, Messages: a.messages.Load(), Bytes: a.bytes.Load(),
		Offline: time.Duration(a.offline.busy.Load()), Online: time.Duration(a.online.busy.Load()),
		SimulatedOffline: a.simulated(&a.offline), SimulatedOnline: a.simulated(&a.online),
	})
	a.ctx.Stop(a.ctx.Self())
}

func (a *Agent) abort(err error) {
	var peer *PeerError
	errors.As(err, &peer)
	for to := range a.Peers() {
		m := &messages.Abort{}
		if peer != nil {
			m.Culprit = new(uint32(peer.Party))
			if peer.Witness != "" {
				m.Witness = new(uint32(slices.Index(a.Names, peer.Witness)))
			}
		}
		// Also a peer that has said goodbye, or that seems lost, may still be waiting for this party.
		a.Send(to, m)
	}
}

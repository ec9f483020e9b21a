package party

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

const progressInterval = 100 * time.Millisecond

// Port is a program's window on its agent.
//
// Every wait fails if the run ends under it, as it does at once when a peer fails. A wait that
// heeds stops also gives run.ErrStopped once Stopping holds. The program must then end with Farewell.
type Port struct {
	*Actor
	a *Agent
}

// StopAsked reports whether this party has been told to stop.
func (p Port) StopAsked() bool { return p.a.stopAsked }

// Stopping reports whether StopAsked holds, or a peer's goodbye has said that it stopped.
func (p Port) Stopping() bool { return p.a.stopping }

// Await waits until ready holds. It ignores stops.
func (p Port) Await(ready func() bool) error { return p.a.machine.Await(ready) }

// AwaitOrStop is Await, but heeds stops.
func (p Port) AwaitOrStop(ready func() bool) error {
	if err := p.Await(func() bool { return p.a.stopping || ready() }); err != nil {
		return err
	}
	if p.a.stopping {
		return run.ErrStopped
	}
	return nil
}

// Ready reports whether a peer has a message for Recv or Drain.
func (p Port) Ready(from int) bool { return p.a.inbox[from].Ready() }

// Recv waits for a peer's next message. It heeds stops.
func (p Port) Recv(from int) (messages.Message, error) {
	if err := p.AwaitOrStop(p.a.inbox[from].Ready); err != nil {
		return nil, err
	}
	return p.Drain(from)
}

// Drain is Recv, but ignores stops. A peer that has stopped ends with a *messages.Stop.
func (p Port) Drain(from int) (messages.Message, error) {
	m, err := p.a.inbox[from].Next(p.a.machine)
	if err != nil {
		return nil, err
	}
	switch m.(type) {
	case *messages.Complete, *messages.Stop:
		p.a.parted[from] = true
	default:
		p.Use(m)
	}
	return m, nil
}

// Farewell says goodbye to all Peers, and waits for theirs. What they sent before goes to late.
// Once a party has said that it is complete, the failure of a peer no longer matters to it.
func (p Port) Farewell(complete bool, late func(from int, m messages.Message) error) error {
	p.a.complete = complete
	p.Broadcast(func() messages.Message {
		if complete {
			return &messages.Complete{}
		}
		return &messages.Stop{}
	})
	for peer := range p.Peers() {
		for !p.a.parted[peer] {
			m, err := p.Drain(peer)
			if err == nil && !p.a.parted[peer] {
				err = late(peer, m)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// unpause ends a pause, once the messages before it in the mailbox have been seen.
type unpause struct {
	Local
	_ byte // gives each one an address of its own
}

// Pause lets the party see to its mailbox, where a stop or a failure may wait. It ignores stops.
func (p Port) Pause() error {
	m := &unpause{}
	p.Tell(p.agent, m)
	return p.Await(func() bool { return p.a.ctx.Message() == m })
}

// Sum adds up one number from each party modulo 2^64, and reveals nothing but the sum.
// It heeds stops. It needs links between all pairs, so it is not for a program with hubs.
func (p Port) Sum(summand uint64) (uint64, error) { return p.a.sum(summand, p.Recv) }

// Keys returns this attempt's key with each of Peers.
func (p Port) Keys() *pairwise.Keys { return p.a.keys }

// Journal is nil at all parties, or at none.
func (p Port) Journal() run.Journal {
	if p.State == nil {
		return nil
	}
	return p.State
}

// Progress may be called at any rate.
func (p Port) Progress(counts run.Counts) {
	if time.Since(p.a.reported) >= progressInterval {
		p.a.reported = time.Now()
		p.a.reporter.Progress(p.a.ctx, counts, int(p.pool.Load()))
	}
}

// Notice gives the operator a sentence, which must hold no secret.
func (p Port) Notice(sentence string) { p.a.reporter.Notice(p.a.ctx, sentence) }

// Offline does work that needs no input and does not wait, and counts its time as offline.
func (p Port) Offline(work func()) {
	p.lap()
	p.meter = &p.offline
	work()
	p.lap()
	p.meter = &p.online
}

// SpawnChild starts the actor that has a hold, as a child of the agent. Its end fails the run.
func (p Port) SpawnChild(child *Actor, name string, receive func(actor.Context) error) (*actor.PID, error) {
	pid, err := child.Spawn(p.a.ctx, name, receive)
	if err == nil {
		p.a.children = append(p.a.children, pid)
	}
	return pid, err
}

// Route gives each message from a peer, those that wait included, to the child that childFor
// names. Where that is nil, the message is the program's.
func (p Port) Route(childFor func(messages.Message) *actor.PID) {
	p.a.childFor = childFor
	for peer, waiting := range p.a.inbox {
		for p.a.inbox[peer] = (machine.Queue[messages.Message]{}); waiting.Ready(); {
			p.a.route(waiting.Pop())
		}
	}
}

// Tell sends a note to an actor of this party.
func (p Port) Tell(to *actor.PID, note Note) { p.a.ctx.Send(to, note) }

// OnNote has the notes for the agent go to take, which runs while the program waits and must not wait itself.
func (p Port) OnNote(take func(Note)) { p.a.onNote = take }

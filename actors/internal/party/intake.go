package party

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/eventstream"
	"github.com/asynkron/protoactor-go/remote"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// intake is the agent's record of what comes from the other parties.
type intake struct {
	// arrivals wait for Start, and for the latency to pass.
	arrivals []arrival
	timer    *time.Timer
	events   *eventstream.Subscription

	// By peer.
	received []uint64 // the last step
	unpaid   []int    // bulk bytes that no Credit has covered
	left     []bool   // it has said goodbye, failed or gone
	failed   []error
}

func newIntake(n int) intake {
	return intake{received: make([]uint64, n), unpaid: make([]int, n), left: make([]bool, n), failed: make([]error, n)}
}

// arrival is a message, or news that peers are gone.
type arrival struct {
	message messages.Message
	sender  *actor.PID
	lost    *lost
	due     time.Time
}

// lost says that an actor, or with no id every actor at an address, cannot be reached.
type lost struct {
	Local
	address, id string
}

type wake struct{ Local }

// watchPeers has the agent hear of local peers that stop, and of connections that break.
func (a *Agent) watchPeers() {
	for peer := range a.lines {
		// News of a stop would overtake the messages that a Network still holds.
		// Parties that can be halted have one parent, which sees them stop.
		if pid := a.lines[peer].pid; a.Network == nil && a.Halt == nil && peer != a.Self && pid.GetAddress() == a.agent.GetAddress() {
			a.ctx.Watch(pid)
		}
	}
	root, agent := a.root, a.agent
	a.events = a.ctx.ActorSystem().EventStream.Subscribe(func(event any) {
		if e, ok := event.(*remote.EndpointTerminatedEvent); ok {
			root.Send(agent, &lost{address: e.Address})
		}
	})
}

func (a *Agent) unwatchPeers() {
	a.ctx.ActorSystem().EventStream.Unsubscribe(a.events)
	if a.timer != nil {
		a.timer.Stop()
	}
}

func (a *Agent) arrive(in arrival) error {
	if a.machine != nil && a.Latency == 0 {
		return a.admit(in)
	}
	in.due = time.Now().Add(a.Latency)
	a.arrivals = append(a.arrivals, in)
	return a.release()
}

// release admits the arrivals that are due.
func (a *Agent) release() error {
	for a.machine != nil && a.timer == nil && len(a.arrivals) > 0 {
		next := a.arrivals[0]
		if wait := time.Until(next.due); wait > 0 {
			root, agent := a.root, a.agent
			a.timer = time.AfterFunc(wait, func() { root.Send(agent, &wake{}) })
			break
		}
		a.arrivals[0], a.arrivals = arrival{}, a.arrivals[1:]
		if err := a.admit(next); err != nil {
			return err
		}
	}
	return nil
}

// admit drops a message of another run, from a stranger, or seen before. A gap ends the run.
func (a *Agent) admit(in arrival) error {
	if in.lost != nil {
		return a.lose(in.lost)
	}
	h, peer := in.message.GetHeader(), Sender(in.message)
	if h.GetRun() != a.run || peer < 0 || peer >= len(a.lines) || peer == a.Self ||
		!a.lines[peer].pid.Equal(in.sender) || h.GetStep() <= a.received[peer] {
		return nil
	}
	if abort, ok := in.message.(*messages.Abort); ok {
		return a.fail(peer, a.cause(peer, abort))
	}
	if a.received[peer]++; h.GetStep() != a.received[peer] {
		return a.missed(peer)
	}
	switch m := in.message.(type) {
	case *messages.Credit:
		a.credit(peer, int(min(m.GetBytes(), 2*bulkWindow)))
		return nil
	case *messages.Stop:
		a.stopping, a.left[peer] = true, true
	case *messages.Complete:
		a.left[peer] = true
	}
	if a.unpaid[peer] += bulkBytes(in.message); a.unpaid[peer] >= machine.ChunkSize/2 {
		a.Send(peer, &messages.Credit{Bytes: uint32(a.unpaid[peer])})
		a.unpaid[peer] = 0
	}
	a.route(in.message)
	return nil
}

func (a *Agent) lose(gone *lost) error {
	for peer := range a.lines {
		pid := a.lines[peer].pid
		if peer != a.Self && pid.GetAddress() == gone.address && (gone.id == "" || gone.id == pid.GetId()) {
			if err := a.fail(peer, a.missed(peer)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *Agent) missed(peer int) *PeerError { return &PeerError{Party: peer, Name: a.Names[peer]} }

// cause says why a peer aborted. A broken link is the fault of its two ends, whoever brings the news.
func (a *Agent) cause(peer int, m *messages.Abort) *PeerError {
	parties := uint32(len(a.Names))
	if m.Culprit == nil || m.GetCulprit() >= parties || m.GetWitness() >= parties {
		return a.missed(peer)
	}
	culprit, witness := int(m.GetCulprit()), peer
	if m.Witness != nil && int(m.GetWitness()) != a.Self {
		witness = int(m.GetWitness())
	}
	if culprit == a.Self {
		return a.missed(witness)
	}
	return &PeerError{Party: culprit, Name: a.Names[culprit], Witness: a.Names[witness]}
}

// fail handles a peer that will send no more.
func (a *Agent) fail(peer int, cause *PeerError) error {
	// A peer that has said goodbye has sent all that it ever will.
	if a.left[peer] {
		return nil
	}
	a.left[peer], a.failed[peer] = true, cause
	switch {
	case a.complete: // nothing but its goodbye was needed
		a.inbox[peer].Push(&messages.Complete{})
	case a.running: // before then, see greeting
		return a.failed[peer]
	}
	return nil
}

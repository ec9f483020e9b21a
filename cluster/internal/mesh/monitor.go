package mesh

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"github.com/asynkron/protoactor-go/scheduler"
)

const (
	monitorName  = "mesh"
	pingInterval = time.Second
	// silence is how many ticks in a row may pass with no byte from a peer, or none to it. Counting
	// them, and not seconds, keeps a process that was itself frozen from blaming the others.
	silence = 8
)

// Up says that messages pass both ways between this process and a peer.
type Up struct{ Address string }

// Down says that a peer that was up has gone, is silent, or may have lost messages. If it is
// still there, another Up follows. Parties' actors hear of it by themselves.
type Down struct{ Address string }

type (
	tick   struct{}
	hinted struct{}
	flush  struct{ done chan<- []string }
)

// monitor is the actor that pings every address that it hears of.
type monitor struct {
	mesh    *Mesh
	pid     *actor.PID
	watcher *actor.PID
	cancel  scheduler.CancelFunc

	mu     sync.Mutex // guards listed and pid
	listed map[string]bool

	// Bytes count as life, since on a slow link a Ping or its Pong waits behind data.
	heard, reached addresses

	peers   map[string]*peer
	number  uint64
	flushed chan<- []string // set while a flush is under way
	last    uint64          // the number of the flush's Ping
}

type peer struct {
	outbox
	pid      *actor.PID
	up       bool
	answered uint64
	// These count the ticks since bytes came from it, and since ours reached it.
	unheard, unreached int
}

// addresses is a set that any goroutine may add to.
type addresses struct {
	mu  sync.Mutex
	set map[string]bool
}

func (a *addresses) add(address string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.set == nil {
		a.set = map[string]bool{}
	}
	a.set[address] = true
}

// take empties the set, and returns what it held.
func (a *addresses) take() (set map[string]bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	set, a.set = a.set, nil
	return set
}

func newMonitor(m *Mesh) *monitor {
	return &monitor{mesh: m, listed: map[string]bool{}, peers: map[string]*peer{}, number: 1}
}

func (m *monitor) start(watcher *actor.PID) {
	m.mu.Lock()
	defer m.mu.Unlock()
	root := m.mesh.System.Root
	m.watcher = watcher
	m.pid, _ = root.SpawnNamed(actor.PropsFromFunc(m.receive), monitorName) // the name is reserved
	interval := cmp.Or(m.mesh.config.interval, pingInterval)
	m.cancel = scheduler.NewTimerScheduler(root).SendRepeatedly(interval, interval, m.pid, &tick{})
	root.Send(m.pid, &hinted{})
}

func (m *monitor) stop() {
	m.cancel()
	_ = m.mesh.System.Root.StopFuture(m.pid).Wait()
}

// hint takes gossip's news of a member.
func (m *monitor) hint(address string, listed bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !listed {
		delete(m.listed, address)
		return
	}
	if m.listed[address] = true; m.pid != nil {
		m.mesh.System.Root.Send(m.pid, &hinted{})
	}
}

func (m *monitor) receive(ctx actor.Context) {
	switch message := ctx.Message().(type) {
	case *hinted:
		m.meetListed(ctx)
	case *parcel:
		m.post(ctx, message)
	case *tick:
		m.pingAll(ctx)
		m.meetListed(ctx)
	case *Ping:
		ctx.Request(actor.NewPID(ctx.Sender().GetAddress(), monitorName), &Pong{Number: message.GetNumber()})
		m.meet(ctx, ctx.Sender().GetAddress())
	case *Pong:
		if p := m.peers[ctx.Sender().GetAddress()]; p != nil {
			if p.unheard, p.unreached, p.answered = 0, 0, message.GetNumber(); !p.up {
				p.up = true
				m.tell(ctx, &Up{Address: p.pid.GetAddress()})
			}
			m.pump(ctx, p)
		}
	case *remote.EndpointTerminatedEvent:
		if p := m.peers[message.Address]; p != nil {
			if delete(m.peers, message.Address); p.up {
				m.tell(ctx, &Down{Address: message.Address})
			}
		}
	case *flush:
		m.flushed = message.done
		for _, p := range m.peers {
			p.cutShort()
			m.pump(ctx, p)
		}
		m.number++
		m.last = m.number
		m.pingAll(ctx)
	}
	m.checkFlush()
}

func (m *monitor) tell(ctx actor.Context, news any) {
	if m.watcher != nil {
		ctx.Send(m.watcher, news)
	}
}

func (m *monitor) meetListed(ctx actor.Context) {
	m.mu.Lock()
	listed := slices.Collect(maps.Keys(m.listed))
	m.mu.Unlock()
	for _, address := range listed {
		m.meet(ctx, address)
	}
}

func (m *monitor) meet(ctx actor.Context, address string) {
	if m.peers[address] != nil || address == m.mesh.Address() {
		return
	}
	if key := KeyOf(address); key != nil && m.mesh.config.Trusts(key) {
		m.peers[address] = &peer{pid: actor.NewPID(address, monitorName)}
		ctx.Request(m.peers[address].pid, &Ping{Number: m.number})
	}
}

func (m *monitor) pingAll(ctx actor.Context) {
	heard, reached := m.heard.take(), m.reached.take()
	for address, p := range m.peers {
		if heard[address] {
			p.unheard = 0
		}
		if reached[address] {
			p.unreached = 0
		}
		p.unheard++
		if p.unreached++; max(p.unheard, p.unreached) > silence {
			ctx.ActorSystem().EventStream.Publish(&remote.EndpointTerminatedEvent{Address: address})
		} else {
			ctx.Request(p.pid, &Ping{Number: m.number})
		}
	}
}

// checkFlush ends a flush once every peer that is up has answered its ping. One stream carries
// all messages to a peer in order, so the answer covers all that went before.
func (m *monitor) checkFlush() {
	if m.flushed == nil {
		return
	}
	for _, p := range m.peers {
		if p.up && p.answered < m.last {
			return
		}
	}
	m.flushed <- slices.Collect(maps.Keys(m.peers))
	m.flushed = nil
}

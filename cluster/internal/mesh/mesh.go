// Package mesh joins one process's actor system to others: memberlist finds them, and
// Proto.Actor's remote, behind the guard, carries the messages.
//
// Gossip is only a hint, since every member can forge it. A peer counts as up once it has
// answered a ping over a connection that is pinned to its key, and for as long as bytes pass both ways.
//
// A process can hold one Mesh without data races in Proto.Actor. Send with Request, never with
// Send: a message without a sender is refused.
package mesh

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/eventstream"
	"github.com/asynkron/protoactor-go/remote"
	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

//go:generate protoc --go_out=. --go_opt=paths=source_relative ping.proto

// GossipKeySize is the length of the key that encrypts gossip.
const GossipKeySize = 32

// Config describes one process.
type Config struct {
	Key       ed25519.PrivateKey
	GossipKey []byte
	// Trusts says whether a key may connect, and Admits whether a message of its may be delivered.
	// Both are called from many goroutines. The sender in a Delivery is never nil.
	Trusts func(ed25519.PublicKey) bool
	Admits func(guard.Delivery) bool

	// Bind is the host to listen on. Empty means loopback.
	Bind string
	// Advertise is the host by which others reach this process. Empty means Bind.
	Advertise string
	// GossipPort is for TCP and UDP, and ActorPort for TCP. Zero picks a free port.
	GossipPort, ActorPort int
	// Seeds are the gossip addresses of other processes. They are tried until the mesh closes.
	Seeds []string
	// Logger may be nil. The libraries' own lines go to it at the debug level.
	Logger *zerolog.Logger

	// interval replaces pingInterval in tests.
	interval time.Duration
}

// Mesh is a running actor system and its connections.
type Mesh struct {
	starter starter
	System  *actor.ActorSystem

	config  Config
	remote  *remote.Remote
	gossip  *gossip
	monitor *monitor
	events  *eventstream.Subscription
	hangUp  context.CancelFunc
}

// Listen opens the ports. It meets no peer before Join, so that the caller can first spawn its actors.
func Listen(c Config) (*Mesh, error) {
	if len(c.Key) != ed25519.PrivateKeySize || len(c.GossipKey) != GossipKeySize {
		return nil, errors.New("a process needs a private key and a gossip key")
	}
	c.Bind = cmp.Or(c.Bind, "127.0.0.1")
	c.Advertise = cmp.Or(c.Advertise, c.Bind)
	if ip := net.ParseIP(c.Advertise); ip.IsUnspecified() {
		return nil, fmt.Errorf("others cannot reach this process at %s; also give the host to advertise", c.Advertise)
	}
	if c.Logger == nil {
		c.Logger = new(zerolog.Nop())
	}
	m := &Mesh{config: c}
	m.System = logs.NewHookedSystem(c.Logger, m.starter.restore)
	m.monitor = newMonitor(m)
	if err := m.startRemote(); err != nil {
		m.System.Shutdown()
		return nil, err
	}
	var err error
	if m.gossip, err = startGossip(c, m.Address(), m.monitor.hint); err != nil {
		m.remote.Shutdown(false)
		m.System.Shutdown()
		return nil, err
	}
	return m, nil
}

func (m *Mesh) startRemote() error {
	c := m.config
	config := remote.Configure(strings.TrimSuffix(net.JoinHostPort(c.Bind, ""), ":"), c.ActorPort)
	policy := guard.Policy{
		System: m.System, Key: c.Key, Trusts: c.Trusts, Owns: owns, Admits: m.admits, Dial: dial,
		Heard: m.monitor.heard.add, Reached: m.monitor.reached.add, Interval: c.interval,
	}
	policy.Life, m.hangUp = context.WithCancel(context.Background())
	if err := policy.Apply(config); err != nil {
		return err
	}
	// The monitor tries again.
	config.MaxRetryCount = 1
	m.remote = remote.NewRemote(m.System, config)
	key, _ := c.Key.Public().(ed25519.PublicKey)
	// The library takes no listener, so a free port may be gone by the time that it binds.
	for tries := 5; ; tries-- {
		probe, err := net.Listen("tcp", net.JoinHostPort(c.Bind, strconv.Itoa(c.ActorPort)))
		if err != nil {
			return listenError(c.Bind, c.ActorPort, err)
		}
		address, _ := probe.Addr().(*net.TCPAddr)
		_ = probe.Close()
		config.Port = address.Port
		config.AdvertisedHost = newAddress(key, net.JoinHostPort(c.Advertise, strconv.Itoa(config.Port)))
		if err = m.starter.start(m.remote); err == nil {
			return nil
		} else if tries == 0 {
			return listenError(c.Bind, config.Port, err)
		}
	}
}

func listenError(host string, port int, err error) error {
	text := err.Error()
	return fmt.Errorf("cannot listen on %s: %s; stop what uses that port, or choose another port or host",
		net.JoinHostPort(host, strconv.Itoa(port)), strings.TrimSpace(text[strings.LastIndex(text, ":")+1:]))
}

func (m *Mesh) admits(d guard.Delivery) bool {
	if d.Sender == nil {
		return false
	}
	if d.Target == monitorName {
		return d.Type == "pcsyncbb.mesh.Ping" || d.Type == "pcsyncbb.mesh.Pong"
	}
	return m.config.Admits(d)
}

// Join starts to look for peers. From then on the actor at watcher, if it is not nil, gets *Up and *Down.
func (m *Mesh) Join(watcher *actor.PID) {
	m.monitor.start(watcher)
	m.events = m.System.EventStream.Subscribe(func(event any) {
		if e, ok := event.(*remote.EndpointTerminatedEvent); ok {
			m.System.Root.Send(m.monitor.pid, e)
		}
	})
	m.gossip.join()
}

// Address is this process's Proto.Actor address.
func (m *Mesh) Address() string { return m.System.Address() }

// GossipAddress is what other processes can use as a seed.
func (m *Mesh) GossipAddress() string { return m.gossip.list.LocalNode().Address() }

// SeedError says why the last try to join a seed failed. It is nil if there was none, or if it worked.
func (m *Mesh) SeedError(seed string) error { return m.gossip.seedError(seed) }

// Close waits until the peers that are up have all that was sent, but no longer than it takes
// to find one down, and then leaves. Stop the actors that send first.
func (m *Mesh) Close() {
	if m.events != nil {
		flushed := make(chan []string, 1)
		m.System.Root.Send(m.monitor.pid, &flush{done: flushed})
		var known []string
		select {
		case known = <-flushed:
		case <-time.After(2 * silence * pingInterval):
		}
		m.System.EventStream.Unsubscribe(m.events)
		m.monitor.stop()
		// The library's graceful shutdown can panic, and the other kind leaves these open.
		for _, address := range known {
			m.System.EventStream.Publish(&remote.EndpointTerminatedEvent{Address: address})
		}
	}
	m.hangUp() // also those that a last message has opened again
	m.gossip.close()
	m.remote.Shutdown(false)
	m.System.Shutdown()
}

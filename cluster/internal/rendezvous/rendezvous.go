// Package rendezvous runs one party in its own process: it meets the others, agrees with them
// on the actors of an attempt, and tries again if a peer is lost and there are checkpoints.
//
// Every party tells every other its state in a Join, so each sees for itself that the manifests
// match. The first party leads: once all Joins name its present actor, it sends Begin. A party
// that gives up an attempt takes a new seat, which tells the others to give it up too.
package rendezvous

import (
	"context"
	"crypto/ed25519"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
)

//go:generate protoc --go_out=. --go_opt=paths=source_relative rendezvous.proto

const (
	// version changes whenever parties of two releases could not meet.
	version = 2

	hostName    = "rendezvous"
	partyPrefix = "party-"
)

// Config is all that one party's process is given.
type Config struct {
	Manifest *manifest.Manifest
	Party    actors.Party
	// Mesh has the keys, the listeners and the logger. The rest comes from the manifest.
	Mesh mesh.Config
	// Wait is how long to wait for the others, at the start and after a loss. Zero is no limit.
	Wait time.Duration
	// Progress and Notify must not block. Notify gets sentences for the operator.
	Progress func(actors.Progress)
	Notify   func(string)
}

// Run returns the party's result. When ctx ends first, its status is Stopped.
func Run(ctx context.Context, c Config) (*actors.PartyResult, error) {
	door := &door{parties: c.Manifest.Parties, self: c.Party.View.Party}
	c.Mesh.Trusts, c.Mesh.Admits = door.trusts, door.admits
	for i, p := range door.parties {
		if i != door.self {
			c.Mesh.Seeds = append(c.Mesh.Seeds, p.Address)
		}
	}
	network, err := mesh.Listen(c.Mesh)
	if err != nil {
		return nil, err
	}
	defer network.Close()

	h := newHost(c, network, door)
	if err := h.sit(); err != nil {
		return nil, err
	}
	root := network.System.Root
	pid, err := root.SpawnNamed(actor.PropsFromFunc(h.receive), hostName)
	if err != nil {
		h.removeParty()
		return nil, err
	}
	defer func() { _ = root.StopFuture(pid).Wait() }()
	network.Join(pid)

	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for cancelled := ctx.Done(); ; {
		select {
		case result := <-h.results:
			return result, result.Err
		case <-ticker.C:
			root.Send(pid, &tick{})
		case <-cancelled:
			cancelled = nil
			root.Send(pid, &actors.Stop{})
		}
	}
}

// door says who may connect, and what each may send.
type door struct {
	parties []manifest.Party
	self    int
	// stranger is the last key that was turned away.
	stranger atomic.Pointer[keys.Public]
}

// partyOf returns the position of the other party that has a key, or -1.
func (d *door) partyOf(key ed25519.PublicKey) int {
	party := slices.IndexFunc(d.parties, func(p manifest.Party) bool { return p.Key.Equal(key) })
	if party == d.self {
		return -1
	}
	return party
}

func (d *door) trusts(key ed25519.PublicKey) bool {
	if d.partyOf(key) >= 0 {
		return true
	}
	if !d.parties[d.self].Key.Equal(key) {
		d.stranger.Store(new(keys.Public(key)))
	}
	return false
}

// admits lets messages through to a party's actor that has gone, since a refusal would end the stream.
func (d *door) admits(m guard.Delivery) bool {
	from := m.Sender.GetId()
	if m.Target == hostName && from == hostName {
		return m.Type == "pcsyncbb.rendezvous.Join" || m.Type == "pcsyncbb.rendezvous.Begin" && d.partyOf(m.Key) == 0
	}
	return isParty(m.Target) && isParty(from) && m.BetweenParties()
}

// isParty is false for the actors below a party's.
func isParty(id string) bool { return strings.HasPrefix(id, partyPrefix) && !strings.Contains(id, "/") }

// checkSeats checks that each seat is in the process of the party that it is for.
func (d *door) checkSeats(seats []*Seat) error {
	if !slices.EqualFunc(seats, d.parties, func(s *Seat, p manifest.Party) bool { return p.Key.Equal(mesh.KeyOf(s.GetAddress())) }) {
		return errors.New("its list of the parties' processes does not fit the manifest")
	}
	return nil
}

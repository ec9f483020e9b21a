// Package cluster connects parties that run in different processes.
//
//   - [LoadAgent] gives one party of a deployment between organisations, from its files.
//   - [Connect] and [RunNode] are the two sides of one operator's cluster of worker nodes.
//   - A host with a Proto.Actor remote of its own installs a [Guard] on it, and spawns its party
//     with package actors.
//
// # Security
//
// Connections use mutual TLS 1.3, pinned in both directions to Ed25519 keys that the parties have
// exchanged beforehand. There is no certificate authority. Someone who watches the network sees
// who talks to whom, when, and how much, and so can follow the search tree.
package cluster

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"slices"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
)

// Guard protects a host's own remote. Without it, a remote is plaintext, believes any sender,
// and lets whoever connects stop an actor or crash the process.
//
// A message that the guard refuses ends its sender's connection, and with it the runs that the
// two hosts share. No message may be over 1 MiB. The functions are called from many goroutines.
type Guard struct {
	// Key is this host's own.
	Key ed25519.PrivateKey
	// Peers gives the key of each other host by its address, as in its PIDs. No one else may
	// connect or be connected to. It may list this host too, so that all can use one map.
	Peers map[string]ed25519.PublicKey
	// IsParty says whether the local actor with this id may get the solver's messages. It must
	// go on saying so after the party has stopped, since late messages are normal: test a prefix.
	IsParty func(id string) bool
	// Admit says whether a peer may send one of the host's own messages to the local actor with
	// this id. messageType is the full protobuf name. Nil admits none. Name the types that you
	// use: Proto.Actor's own, such as "actor.Stop", come here too.
	Admit func(from ed25519.PublicKey, id, messageType string) bool
}

// Install sets up the config of system's remote. Call it before remote.NewRemote, at every host.
// It replaces the config's server and dial options, and its batch and queue sizes.
func (g Guard) Install(system *actor.ActorSystem, config *remote.Config) error {
	if system == nil || config == nil || g.IsParty == nil {
		return errors.New("the guard needs an actor system, the config of its remote, and IsParty")
	}
	keys, trusted := map[string]ed25519.PublicKey{}, map[string]bool{}
	for address, key := range g.Peers {
		if len(key) != ed25519.PublicKeySize {
			return fmt.Errorf("the key of peer %q is not an Ed25519 public key", address)
		}
		keys[address], trusted[string(key)] = slices.Clone(key), true
	}
	return guard.Policy{
		System: system, Key: g.Key, Admits: g.admits,
		Trusts: func(key ed25519.PublicKey) bool { return trusted[string(key)] },
		Owns:   func(key ed25519.PublicKey, address string) bool { return key.Equal(keys[address]) },
	}.Apply(config)
}

func (g Guard) admits(d guard.Delivery) bool {
	if d.BetweenParties() {
		return d.Sender != nil && g.IsParty(d.Target)
	}
	return g.Admit != nil && g.Admit(d.Key, d.Target, d.Type)
}

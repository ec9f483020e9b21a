// Hosts is one clinic of ../embed in a process of its own, behind a cluster.Guard. It solves once
// for each week on its standard input.
//
// Each clinic runs "pcsyncbb keygen", and all get the same list of peers:
//
//	[{"name": "Harbour", "address": "127.0.0.1:7001", "key": "ed25519:..."}, ...]
//
// Each then runs, in any order:
//
//	echo '{"week": "12", "overtime": {"Friday": 350, "Saturday": 900, "Sunday": 700}}' |
//		go run ./examples/hosts Harbour harbour.key peers.json
package main

import (
	"context"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net/netip"
	"os"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"

	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/joint"
)

type peer struct{ Name, Address, Key string }

type week struct {
	Week     string
	Overtime map[string]dcop.Cost
}

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: hosts NAME KEYFILE PEERSFILE < WEEKS")
	}
	if err := run(os.Args[1], os.Args[2], os.Args[3]); err != nil {
		log.Fatal(err)
	}
}

func run(me, keyFile, peersFile string) error {
	text, err := os.ReadFile(peersFile)
	if err != nil {
		return err
	}
	var peers []peer
	if err := json.Unmarshal(text, &peers); err != nil {
		return fmt.Errorf("%s: %w", peersFile, err)
	}
	terms := joint.Terms{Name: "rota", Span: 1000, Forbids: true}
	night, addresses := map[string]joint.Var[string]{}, map[string]string{}
	for _, p := range peers {
		terms.Parties, addresses[p.Name] = append(terms.Parties, p.Name), p.Address
		night[p.Name] = joint.Declare(&terms, p.Name+"'s night", p.Name, "Friday", "Saturday", "Sunday")
	}
	system, err := listen(addresses[me], keyFile, peers)
	if err != nil {
		return err
	}
	member, err := terms.Join(system, me, addresses)
	if err != nil {
		return err
	}
	defer member.Close() // it waits until the others have their answers

	for input := json.NewDecoder(os.Stdin); ; {
		var w week
		if err := input.Decode(&w); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("standard input: %w", err)
		}
		if err := solve(member, me, night, w); err != nil {
			return fmt.Errorf("week %s: %w", w.Week, err)
		}
	}
}

// listen starts an actor system that talks to the peers, and to no one else.
func listen(address, keyFile string, peers []peer) (*actor.ActorSystem, error) {
	own, err := netip.ParseAddrPort(address)
	if err != nil {
		return nil, fmt.Errorf("the peers must list this clinic, with an IP address and a port: %w", err)
	}
	guard := cluster.Guard{Peers: map[string]ed25519.PublicKey{}, IsParty: joint.IsParty}
	if guard.Key, err = cluster.LoadKey(keyFile); err != nil {
		return nil, err
	}
	for _, p := range peers {
		if guard.Peers[p.Address], err = cluster.ParsePublicKey(p.Key); err != nil {
			return nil, fmt.Errorf("the key of %q: %w", p.Name, err)
		}
	}
	logger := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	system := actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return logger }))
	config := remote.Configure(own.Addr().String(), int(own.Port()))
	if err := guard.Install(system, config); err != nil {
		return nil, err
	}
	remote.NewRemote(system, config).Start()
	return system, nil
}

func solve(member *joint.Member, me string, night map[string]joint.Var[string], w week) error {
	costs := []joint.Constraint{joint.Unary(night[me], func(n string) dcop.Cost { return w.Overtime[n] })}
	for other, theirs := range night {
		if other != me {
			costs = append(costs, joint.Binary(night[me], theirs, func(a, b string) dcop.Cost {
				if a == b {
					return dcop.Forbidden
				}
				return 0
			}))
		}
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	answer, err := member.Solve(ctx, w.Week, costs...)
	if err != nil {
		return err
	}
	mine, ok := night[me].In(answer)
	if !ok {
		return errors.New("there are more clinics than nights")
	}
	fmt.Printf("Week %s: %s is on call on %s.\n", w.Week, me, mine)
	return nil
}

package anneal_test

import (
	cryptorand "crypto/rand"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/anneal"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/oblivioustest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

type repeated byte

func (b repeated) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(b)
	}
	return len(p), nil
}

// spawnSeeded relies on a party taking its source of randomness as it is spawned.
func spawnSeeded(t *testing.T, system *actor.ActorSystem, p actors.Party, seed byte) *actor.PID {
	t.Helper()
	defer func(source io.Reader) { cryptorand.Reader = source }(cryptorand.Reader)
	cryptorand.Reader, p.Unchecked = repeated(seed), true
	pid, err := p.Spawn(system.Root, "")
	if err != nil {
		t.Fatal(err)
	}
	return pid
}

func solveSeeded(t *testing.T, p *dcop.Problem, protocol actors.Protocol, seed byte) []int {
	t.Helper()
	parties, order, err := actors.Split(p, actors.Options{Protocol: protocol})
	if err != nil {
		t.Fatal(err)
	}
	system := logs.NewSystem(nil)
	defer system.Shutdown()
	var peers []*actor.PID
	for i, party := range parties {
		peers = append(peers, spawnSeeded(t, system, party, seed+byte(i)))
	}
	var futures []*actor.Future
	for _, pid := range peers {
		futures = append(futures, system.Root.RequestFuture(pid, &actors.Start{Peers: peers}, time.Minute))
	}
	var results []*actors.PartyResult
	for _, future := range futures {
		reply, err := future.Result()
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, reply.(*actors.PartyResult))
	}
	result, err := actors.Merge(results, order)
	if err != nil {
		t.Fatal(err)
	}
	return result.Assignment
}

// The problems are too large for these sweeps, so other noise gives another answer.
func TestTheSecretRunEqualsTheClearOne(t *testing.T) {
	for seed, s := range []algorithm.Settings{
		{Threshold: 1, Sweeps: 18}, {Threshold: 5, Sweeps: 9},
		{Threshold: 2, Sweeps: 9, HideTopology: true, MaxDegree: 5},
	} {
		p := oblivioustest.Dense(rand.New(rand.NewPCG(uint64(seed), 3)), slices.Repeat([]int{4, 3, 5}, 4)...)
		p.Constraints = slices.DeleteFunc(p.Constraints, func(c dcop.Constraint) bool { return c.Scope[1]-c.Scope[0] > 2 })
		for i, c := range p.Constraints {
			for at := range c.Costs {
				c.Costs[at] /= 60 // many ties
			}
			c.Costs[i%9] = dcop.Forbidden
		}
		protocol := actors.Protocol{
			Algorithm: actors.Anneal, RevealTotal: true, Threshold: s.Threshold, Sweeps: s.Sweeps, HideTopology: s.HideTopology, MaxDegree: s.MaxDegree,
		}
		want, _ := oblivioustest.Solve(t, p, 0, anneal.InTheClear(s, byte(seed)))
		other, _ := oblivioustest.Solve(t, p, 0, anneal.InTheClear(s, byte(seed+100)))
		if got := solveSeeded(t, p, protocol, byte(seed)); !slices.Equal(got, want) || slices.Equal(want, other) {
			t.Errorf("%+v: got %v, in the clear %v, and with other noise %v", s, got, want, other)
		}
	}
}

package party

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Version changes whenever parties of two releases could not work together.
const Version = 2

const halfSeedSize = 32

// greet checks that all parties mean the same run, agrees a fresh seed with each, and picks
// the checkpoint to resume from.
func (a *Agent) greet(random *prg.Stream) error {
	attempt, named := random.Uint64(), a.named()
	seeds, err := a.sendHellos(attempt)
	if err != nil {
		return err
	}
	keys := make([]*prg.Key, len(a.lines))
	hellos := make([]*messages.Hello, len(a.lines))
	for peer := range a.Peers() {
		hello, err := a.hello(peer)
		if err != nil {
			return err
		}
		first, second := seeds[peer], hello.GetSeed()
		if peer < a.Self {
			first, second = second, first
		}
		keys[peer] = prg.NewKey([prg.SeedSize]byte(digest("pairwise seed", first, second)))
		attempt, named = attempt^hello.GetAttempt(), named || hello.GetNamed()
		hellos[peer] = hello
	}
	a.keys = pairwise.New(a.Self, keys)
	if a.Hubs > 0 {
		return a.Refusal
	}
	if err := a.agree(named, random); err != nil || a.State == nil {
		return err
	}
	a.resume(attempt, hellos)
	return nil
}

func (a *Agent) named() bool { return a.Facts != nil && a.Facts.Named() }

// agree stops the run at all parties if any refuses it, or differs from a neighbour.
func (a *Agent) agree(named bool, random *prg.Stream) (err error) {
	var differing []int
	var disorder, mismatch error
	if a.Facts != nil {
		if differing, disorder, err = a.crosscheck(named); err != nil {
			return err
		}
	}
	vetoed, err := a.vote(a.Refusal != nil || disorder != nil || len(differing) > 0, random)
	if err != nil || !vetoed {
		return err
	}
	if len(differing) > 0 {
		mismatch = a.explain(differing)
	}
	return cmp.Or(a.Refusal, Mark(disorder, ErrMismatch), mismatch, ErrVeto)
}

// sendHellos returns, by peer, this party's half of their seed.
func (a *Agent) sendHellos(attempt uint64) ([][]byte, error) {
	seeds := make([][]byte, len(a.lines))
	for peer := range a.Peers() {
		seeds[peer] = make([]byte, halfSeedSize)
		if _, err := io.ReadFull(a.Random, seeds[peer]); err != nil {
			return nil, err
		}
		hello := &messages.Hello{
			Version: Version, Seed: bytes.Clone(seeds[peer]), Attempt: attempt,
			Settings: bytes.Clone(a.Settings), Named: a.named(),
		}
		a.offerCheckpoints(hello)
		a.Send(peer, hello)
	}
	return seeds, nil
}

func (a *Agent) hello(peer int) (*messages.Hello, error) {
	m, err := a.greeting(peer)
	if err != nil {
		return nil, err
	}
	switch hello, ok := m.(*messages.Hello); {
	case ok && hello.GetVersion() != Version:
		return nil, Mark(fmt.Errorf("party %q speaks protocol version %d, not %d; all parties must run the same release",
			a.Names[peer], hello.GetVersion(), Version), ErrMismatch)
	case !ok || len(hello.GetSeed()) != halfSeedSize:
		return nil, a.Blame(peer, machine.ErrUnexpected)
	case !bytes.Equal(hello.GetSettings(), a.Settings):
		return nil, Mark(fmt.Errorf("party %q has other public values or settings; all parties must use the same, "+
			"and either all or none must keep checkpoints", a.Names[peer]), ErrMismatch)
	default:
		return hello, nil
	}
}

// greeting waits for a peer's next message. A peer that has failed matters only once its
// messages run out, so that every party gets to see for itself why the run cannot start.
func (a *Agent) greeting(peer int) (messages.Message, error) {
	if err := a.machine.Await(func() bool { return a.inbox[peer].Ready() || a.failed[peer] != nil }); err != nil {
		return nil, err
	}
	if !a.inbox[peer].Ready() {
		return nil, a.failed[peer]
	}
	return a.inbox[peer].Pop(), nil
}

// greeting is a.greeting for a message that must be an M.
func greeting[M messages.Message](a *Agent, peer int) (M, error) {
	m, err := a.greeting(peer)
	typed, ok := m.(M)
	if err == nil && !ok {
		err = a.Blame(peer, machine.ErrUnexpected)
	}
	return typed, err
}

// vote reports whether any party objects. An objection can show who shares a constraint,
// so only the sum of the votes is opened, and an objector's vote is random.
func (a *Agent) vote(objects bool, random *prg.Stream) (vetoed bool, err error) {
	var vote uint64
	for objects && vote == 0 {
		vote = random.Uint64()
	}
	sum, err := a.sum(vote, a.greeting)
	return objects || sum != 0, err
}

// sum opens the sum of one number from each party to all of them.
func (a *Agent) sum(summand uint64, recv func(from int) (messages.Message, error)) (uint64, error) {
	masked := []uint64{summand}
	a.keys.Zeros(len(a.Names), max(1, a.Threshold), pairwise.ZeroSum, a.sums).Add(masked)
	a.sums++
	a.Broadcast(func() messages.Message { return &messages.Summand{Value: masked[0]} })
	total := masked[0]
	for peer := range a.Peers() {
		m, err := recv(peer)
		if err != nil {
			return 0, err
		}
		theirs, ok := m.(*messages.Summand)
		if !ok {
			return 0, a.Blame(peer, machine.ErrUnexpected)
		}
		total += theirs.GetValue()
	}
	return total, nil
}

// digest hashes parts under a label.
func digest(label string, parts ...[]byte) []byte {
	text := []byte("pcsyncbb " + label)
	for _, part := range parts {
		text = append(binary.LittleEndian.AppendUint64(text, uint64(len(part))), part...)
	}
	sum := sha256.Sum256(text)
	return sum[:]
}

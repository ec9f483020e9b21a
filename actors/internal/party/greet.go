package party

import (
	"bytes"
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
const Version = 1

const halfSeedSize = 32

// greet checks that all parties mean the same run, agrees a fresh seed with each, and picks
// the checkpoint to resume from.
func (a *Agent) greet(random *prg.Stream) error {
	own, err := a.sendHellos(random.Uint64())
	if err != nil {
		return err
	}
	keys := make([]*prg.Key, len(a.Names))
	hellos := make([]*messages.Hello, len(a.Names))
	objection, attempt := a.Refusal, own[a.Self].GetAttempt()
	for peer := range a.Names {
		if peer == a.Self {
			continue
		}
		hello, err := a.hello(peer)
		if err != nil {
			return err
		}
		first, second := own[peer].GetSeed(), hello.GetSeed()
		if peer < a.Self {
			first, second = second, first
		}
		keys[peer] = prg.NewKey([prg.SeedSize]byte(digest("pairwise seed", first, second)))
		if objection == nil && !bytes.Equal(hello.GetTables(), digest("tables", hello.GetSeed(), a.Tables[peer])) {
			objection = fmt.Errorf("this party and %q differ on the constraints that they share; compare those with that party", a.Names[peer])
		}
		attempt ^= hello.GetAttempt()
		hellos[peer] = hello
	}
	a.keys = pairwise.New(a.Self, keys)
	if err := a.vote(objection, random); err != nil || a.State == nil {
		return err
	}
	a.resume(attempt, hellos)
	return nil
}

// sendHellos returns, by party, what was secret or random in the greeting to it.
func (a *Agent) sendHellos(attempt uint64) ([]*messages.Hello, error) {
	own := make([]*messages.Hello, len(a.Names))
	for peer := range own {
		seed := make([]byte, halfSeedSize)
		if _, err := io.ReadFull(a.Random, seed); err != nil {
			return nil, err
		}
		if own[peer] = (&messages.Hello{Seed: seed, Attempt: attempt}); peer == a.Self {
			continue
		}
		hello := &messages.Hello{
			Version: Version, Seed: bytes.Clone(seed), Attempt: attempt,
			Settings: bytes.Clone(a.Settings), Tables: digest("tables", seed, a.Tables[peer]),
		}
		a.offerCheckpoints(hello)
		a.send(peer, hello)
	}
	return own, nil
}

func (a *Agent) hello(peer int) (*messages.Hello, error) {
	m, err := a.greeting(peer)
	if err != nil {
		return nil, err
	}
	switch hello, ok := m.(*messages.Hello); {
	case ok && hello.GetVersion() != Version:
		return nil, fmt.Errorf("party %q speaks protocol version %d, not %d; all parties must run the same release",
			a.Names[peer], hello.GetVersion(), Version)
	case !ok || len(hello.GetSeed()) != halfSeedSize:
		return nil, a.blame(peer, machine.ErrUnexpected)
	case !bytes.Equal(hello.GetSettings(), a.Settings):
		return nil, fmt.Errorf("party %q has other public values or settings; all parties must use the same, "+
			"and either all or none must keep checkpoints", a.Names[peer])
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

// vote stops the run at all parties if any objects. An objection can show who shares a
// constraint, so only the sum of the votes is opened, and an objector's vote is random.
func (a *Agent) vote(objection error, random *prg.Stream) error {
	var vote uint64
	for objection != nil && vote == 0 {
		vote = random.Uint64()
	}
	sum, err := a.sum(vote, a.greeting)
	switch {
	case err != nil:
		return err
	case objection != nil:
		return objection
	case sum != 0:
		return ErrVeto
	}
	return nil
}

// sum opens the sum of one number from each party to all of them.
func (a *Agent) sum(summand uint64, recv func(from int) (messages.Message, error)) (uint64, error) {
	masked := []uint64{summand}
	a.keys.Zeros(len(a.Names), a.Comparator.Threshold, pairwise.ZeroSum, a.sums).Add(masked)
	a.sums++
	a.broadcast(func() messages.Message { return &messages.Summand{Value: masked[0]} })
	total := masked[0]
	for peer := range a.Names {
		if peer == a.Self {
			continue
		}
		m, err := recv(peer)
		if err != nil {
			return 0, err
		}
		theirs, ok := m.(*messages.Summand)
		if !ok {
			return 0, a.blame(peer, machine.ErrUnexpected)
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

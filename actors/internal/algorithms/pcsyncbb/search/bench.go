package search

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Bench stands in for a search, and only compares. Its inputs are test data that every party
// can derive, so that the last party can check each result against the plain comparison.
type Bench struct {
	Parties, Self int
	Bits, Width   int
	Comparisons   int64
}

// Needs is empty: there is no share update.
func (Bench) Needs() []Need { return nil }

// Run makes the comparisons, in rounds of Width.
func (b Bench) Run(port Port, _ *prg.Stream) (run.Outcome, error) {
	out := run.Outcome{Values: map[int]int{}}
	err := b.compare(port, &out.Counts)
	if out.Complete = err == nil; err != nil && !errors.Is(err, run.ErrStopped) {
		return out, err
	}
	return out, port.Farewell(out.Complete, func(int, messages.Message) error { return nil })
}

func (b Bench) compare(port Port, counts *run.Counts) error {
	checker := b.Parties - 1
	sources := make([]*rand.Rand, b.Parties)
	for party := range sources {
		sources[party] = rand.New(rand.NewPCG(uint64(party), 0))
	}
	for counts.Comparisons < b.Comparisons {
		shares := make([]uint64, min(int64(b.Width), b.Comparisons-counts.Comparisons))
		want := make([]bool, len(shares))
		for i := range shares {
			if b.Self == checker {
				shares[i], want[i] = b.lastShare(sources)
			} else {
				shares[i] = sources[b.Self].Uint64()
			}
		}
		below, err := port.Compare(shares, checker)
		if err != nil {
			return err
		}
		for i, got := range below {
			if got != want[i] {
				return fmt.Errorf("comparison %d differs from the plain comparison", counts.Comparisons+int64(i)+1)
			}
		}
		// As in a search, nobody goes on before the verdict.
		if b.Self == checker {
			broadcast(port, b.Parties, b.Self, func() messages.Message { return &messages.ZeroShare{} })
		} else if _, err := port.Recv(checker); err != nil {
			return err
		}
		counts.Comparisons += int64(len(shares))
		counts.Rounds++
		port.Progress(*counts)
	}
	return nil
}

// lastShare draws a cost and a bound, half of the time close together, and returns the share
// that makes all shares sum to their difference.
func (b Bench) lastShare(sources []*rand.Rand) (share uint64, below bool) {
	own, limit := sources[b.Self], uint64(1)<<(b.Bits-1)
	cost, bound := own.Uint64N(limit), own.Uint64N(limit)
	if own.IntN(2) == 0 {
		bound = (cost + own.Uint64N(3) - 1) % limit
	}
	share = cost - bound
	for _, source := range sources[:b.Self] {
		share -= source.Uint64()
	}
	return share, cost < bound
}

package oblivious

import (
	"math"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/shamir"
)

// Committee says who computes. It follows from public values.
type Committee struct{ Parties, Threshold int }

// NewCommittee takes resolved settings.
func NewCommittee(public dcop.Public, s algorithm.Settings) Committee {
	return Committee{len(public.Parties), s.Threshold}
}

// Size is the number of computing parties. They are the first ones.
func (c Committee) Size() int { return 2*c.Threshold + 1 }

// Count returns the work of a circuit on this committee's back end.
func (c Committee) Count(circuit func(*secret.Engine)) secret.Work {
	return secret.Count(shamir.Narrow(c.Threshold), circuit)
}

// Load is what a run asks of each computing party. It can be far too large for an integer.
type Load struct {
	Gates, Products, Layers float64
	// Vectors counts the gates however long they are. Each has a fixed cost, which matters when they are short.
	Vectors float64
	// Inputs is all parties' input bits, and Held the most other bits that are kept at once.
	Inputs, Held float64
}

// With adds a circuit's work.
func (l Load) With(w secret.Work) Load {
	l.Gates, l.Products, l.Layers = l.Gates+float64(w.Gates), l.Products+float64(w.Products), l.Layers+float64(w.Layers)
	l.Vectors += float64(w.Vectors)
	return l
}

// Plus adds a multiple of another load's work. What is kept stays as it is.
func (l Load) Plus(factor float64, other Load) Load {
	l.Gates, l.Products = l.Gates+float64(factor*other.Gates), l.Products+float64(factor*other.Products)
	l.Layers, l.Vectors = l.Layers+float64(factor*other.Layers), l.Vectors+float64(factor*other.Vectors)
	return l
}

// Cost is an estimate for all parties together, in one process on two cores.
// Its constants are fixed, so that all parties work out the same. They are for a middling processor:
// one with AVX-512 takes under half the time, and an old one up to twice.
type Cost struct {
	Seconds float64
	// Memory and Traffic are in bytes.
	Memory, Traffic float64
}

// Estimate prices a forecast.
func (c Committee) Estimate(f Forecast) algorithm.Estimate {
	cost := c.Cost(f.Load)
	return algorithm.Estimate{Width: f.Width, Gates: f.Load.Gates, Layers: f.Load.Layers, Seconds: cost.Seconds, Memory: cost.Memory, Traffic: cost.Traffic}
}

// masked reports whether any layer takes masks from the pool.
func (c Committee) masked() bool { return shamir.Reshared(c.Threshold) < math.MaxInt }

// Cost prices a load.
func (c Committee) Cost(l Load) Cost {
	const cores, perMessage, perProduct, perVector = 2, 4e-6, 0.15e-9, 0.6e-6
	n, t := float64(c.Size()), float64(c.Threshold)
	// Conversions keep compilers from fusing operations, which would change the last digit on some processors.
	perGate, messages, bytes, stock := (float64(3.6*n)+float64(0.1*n*n))*1e-9, n*t, n*t, 0.0
	if c.masked() {
		messages, bytes, stock = 2*n, float64(4*t)+n*t/(t+1), min(l.Gates, 4*float64(largestBatch(c.Threshold)))
	}
	greeting := 4 * n * float64(c.Parties)
	cpu := float64((l.Gates+l.Inputs/2)*perGate) + float64(l.Products*n*perProduct) + float64(l.Vectors*n*perVector) +
		float64((float64(messages*l.Layers)+greeting)*perMessage)
	return Cost{
		Seconds: cpu / cores,
		// The collector lets the heap grow to twice what is alive.
		Memory:  float64(2*n*(l.Inputs+l.Held+stock)) + 16e6,
		Traffic: float64(l.Gates*bytes) + float64(l.Inputs*(t+1)),
	}
}

// Effort is the seconds that a load adds to a run.
func (c Committee) Effort(l Load) float64 { return c.Cost(l).Seconds - c.Cost(Load{}).Seconds }

// largestBatch is the most masks that are made at once. Each computing party deals a t+1-th of them.
func largestBatch(t int) int { return (t + 1) << 14 }

package oblivious

import (
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Load is what a run asks of each computing party. It can be far too large for an integer.
type Load struct {
	Gates, Products, Layers float64
	// Vectors counts the gates however long they are. Each has a fixed cost, which matters when they are short.
	Vectors float64
	// Rows and RowProducts are as in secret.Work.
	Rows, RowProducts float64
	// Inputs is all parties' input bits, and Held the most other bits that are kept at once.
	Inputs, Held float64
}

// With adds a circuit's work.
func (l Load) With(w secret.Work) Load {
	l.Gates, l.Products, l.Layers = l.Gates+float64(w.Gates), l.Products+float64(w.Products), l.Layers+float64(w.Layers)
	l.Vectors, l.Rows, l.RowProducts = l.Vectors+float64(w.Vectors), l.Rows+float64(w.Rows), l.RowProducts+float64(w.RowProducts)
	return l
}

// Plus adds a multiple of another load's work. What is kept stays as it is.
func (l Load) Plus(factor float64, other Load) Load {
	l.Gates, l.Products = l.Gates+float64(factor*other.Gates), l.Products+float64(factor*other.Products)
	l.Layers, l.Vectors = l.Layers+float64(factor*other.Layers), l.Vectors+float64(factor*other.Vectors)
	l.Rows, l.RowProducts = l.Rows+float64(factor*other.Rows), l.RowProducts+float64(factor*other.RowProducts)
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
	// The fractions are for the leader's word between steps.
	hops := map[int]float64{1: 1.25, 2: 2.4}[c.scheme().hops()] * f.Load.Layers
	return algorithm.Estimate{
		Width: f.Width, Gates: f.Load.Gates, Layers: f.Load.Layers, Hops: hops, Seconds: cost.Seconds, Memory: cost.Memory, Traffic: cost.Traffic,
	}
}

// price is the part of a Cost that depends on the scheme.
type price struct {
	// cpu and traffic are for all parties, messages for a layer, and memory for one party.
	cpu, traffic, messages, memory float64
}

// Cost prices a load.
func (c Committee) Cost(l Load) Cost {
	const cores, perMessage, perProduct, perVector = 2, 4e-6, 0.15e-9, 0.6e-6
	scheme := c.scheme()
	n, p := float64(scheme.size()), scheme.price(l)
	// Conversions keep compilers from fusing operations, which would change the last digit on some processors.
	for kind, units := range scheme.demand(l) {
		s := scheme.stocks()[kind]
		p.memory += float64(float64(s.unit) * min(units, 4*float64(s.largest)))
	}
	greeting := 4 * n * float64(c.Parties)
	cpu := p.cpu + float64(l.Products*n*perProduct) + float64(l.Vectors*n*perVector) + float64((float64(p.messages*l.Layers)+greeting)*perMessage)
	return Cost{
		Seconds: cpu / cores,
		// The collector lets the heap grow to twice what is alive.
		Memory:  float64(2*n*(l.Inputs+l.Held+p.memory)) + 16e6,
		Traffic: p.traffic,
	}
}

// Effort is the seconds that a load adds to a run.
func (c Committee) Effort(l Load) float64 { return c.Cost(l).Seconds - c.Cost(Load{}).Seconds }

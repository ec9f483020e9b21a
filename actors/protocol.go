package actors

import (
	"cmp"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// The choices below have the values of the command line's words. The first of each is the
// default, and an empty one means that.

// Bounds says which bounds the parties work out on their own before the search.
type Bounds string

const (
	// LocalBounds moves each table's minima to its earliest variable, so that the search prunes sooner.
	LocalBounds Bounds = algorithm.LocalBounds
	// NoBounds searches the tables as they are, as the paper does.
	NoBounds Bounds = algorithm.NoBounds
)

// Comparator says how the parties compare a cost with the bound. Both resist the same coalitions.
type Comparator string

const (
	// GarbledComparator evaluates a garbled circuit, in the fewest network hops.
	GarbledComparator Comparator = algorithm.GarbledComparator
	// SharedComparator computes on secret shares, with far less work and traffic but more hops.
	SharedComparator Comparator = algorithm.SharedComparator
)

// Circuit says what GarbledComparator garbles.
type Circuit string

const (
	// MaskedCircuit has ℓ-1 AND gates, whatever the number of parties.
	MaskedCircuit Circuit = algorithm.MaskedCircuit
	// AdderCircuit is the paper's, with (n-1)(ℓ-1) AND gates.
	AdderCircuit Circuit = algorithm.AdderCircuit
)

// Shares says how two parties get shares of an entry of their table.
type Shares string

const (
	// TransferShares uses oblivious transfer.
	TransferShares Shares = algorithm.TransferShares
	// PaillierShares is the paper's Algorithm 2. It is far slower, and takes no table over more than two variables.
	PaillierShares Shares = algorithm.PaillierShares
)

// AllButOne is the Threshold at which a party need trust no other. Solve and Split then add no helper to two agents.
const AllButOne = algorithm.AllButOne

// Protocol holds the settings that all parties of a run must share. The zero value is the default.
type Protocol struct {
	// Threshold is the most parties that may collude. Zero means the most that leave an honest majority:
	// (parties-1)/2, up to 127. A lower one is faster. An oblivious algorithm takes up to parties-1, or
	// AllButOne, for far more traffic. Between two parties its default is 1.
	Threshold int
	// Width caps the comparisons in one round. Zero means 1024; 1 is the paper's Algorithm 1.
	Width      int
	Bounds     Bounds
	Comparator Comparator
	Circuit    Circuit
	Shares     Shares
	// Beam, if not zero, starts with a beam search of this width, such as 32, for a good first
	// bound. That often saves most comparisons, but it reveals which of some partial assignments cost less.
	Beam int
	// HideTopology has every pair of parties act as if they shared a constraint, so that traffic
	// does not show which do, though it still shows the search tree. It takes no table over more
	// than two variables, and no DegreeOrder.
	HideTopology bool
	// Simulate measures Stats' simulated times. Messages then show how long their senders computed.
	Simulate bool
	// RevealTotal has all parties learn the optimum's total. Otherwise none does. It is in
	// PartyResult; the caller of Solve can work it out.
	RevealTotal bool
	// Algorithm refuses each setting that it has no use for. Width, Bounds, Comparator, Circuit,
	// Shares and Beam are PCSyncBB's, though the baselines take Bounds too.
	Algorithm Algorithm
	// MaxMemory refuses an oblivious run whose computing parties would together need more bytes. Zero means 4 GiB.
	// As a total, it means the same whether they share a process or run apart.
	MaxMemory int64
	// MaxWidth, if not zero, has Elimination treat a hidden graph as one of this width. Parties then
	// learn only whether the graph fits, and not its width.
	MaxWidth int
	// Sweeps is how often annealing gives each variable a move. Zero means 500 for Anneal, and for Auto as many as take about 20 s.
	Sweeps int
	// MaxDegree is a public bound on a variable's neighbours, for annealing on a hidden graph. Zero means all
	// other variables, but Solve takes it from the problem, rounded up to a power of two.
	MaxDegree int
}

// PublicWidth returns Width or its default, narrowed so that rounds fit even if every two variables
// share a constraint. It depends on no table, so it reveals nothing. The Width that [Split] gives does.
func (p Protocol) PublicWidth(levels []dcop.Level) int {
	return pcsyncbb.PublicWidth(p.settings(), levels)
}

// resolve checks the settings and fills in the defaults.
func (p Protocol) resolve(parties int) (algorithm.Algorithm, algorithm.Settings, error) {
	standard := algorithms[0].name
	p.Algorithm = cmp.Or(p.Algorithm, standard)
	a := p.Algorithm.find()
	if a == nil {
		return nil, algorithm.Settings{}, fmt.Errorf("algorithm %q is unknown; use one of %q", p.Algorithm, Algorithms())
	}
	s, err := algorithm.Resolve(a, p.settings(), parties, firstWith)
	return a, s, err
}

func (p Protocol) settings() algorithm.Settings {
	return algorithm.Settings{
		Algorithm: string(p.Algorithm), Threshold: p.Threshold, Width: p.Width, Beam: p.Beam,
		Bounds: string(p.Bounds), Comparator: string(p.Comparator), Circuit: string(p.Circuit), Shares: string(p.Shares),
		HideTopology: p.HideTopology, RevealTotal: p.RevealTotal, Simulate: p.Simulate, MaxMemory: p.MaxMemory, MaxWidth: p.MaxWidth,
		Sweeps: p.Sweeps, MaxDegree: p.MaxDegree,
	}
}

func protocolOf(s algorithm.Settings) Protocol {
	return Protocol{
		Algorithm: Algorithm(s.Algorithm), Threshold: s.Threshold, Width: s.Width, Beam: s.Beam,
		Bounds: Bounds(s.Bounds), Comparator: Comparator(s.Comparator), Circuit: Circuit(s.Circuit), Shares: Shares(s.Shares),
		HideTopology: s.HideTopology, RevealTotal: s.RevealTotal, Simulate: s.Simulate, MaxMemory: s.MaxMemory, MaxWidth: s.MaxWidth,
		Sweeps: s.Sweeps, MaxDegree: s.MaxDegree,
	}
}

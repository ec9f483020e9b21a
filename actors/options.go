package actors

import (
	"cmp"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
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

// Order says in which order Solve searches the variables.
type Order string

const (
	// FileOrder is the order of Problem.Variables. It reveals nothing.
	FileOrder Order = "file"
	// DegreeOrder puts well-connected variables first. It is often much faster, but the order
	// is public, so it shows every party something of who is constrained with whom.
	DegreeOrder Order = "degree"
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

// Options are the settings of Solve. The zero value is the default.
type Options struct {
	Protocol
	Order Order
	// PaperBound makes the first bound the paper's q∞ = C(n,2)·q + 1, where q is the largest
	// cost, rounded up to a power of ten. Otherwise it is just above the sum of the tables' ranges.
	PaperBound bool
	// StateDir, if set, is where the parties keep checkpoints, each in a folder of its own.
	// A later Solve of the same problem, with the same settings, resumes from them.
	StateDir string
	// Latency delays every message between parties, as a wide-area network would.
	Latency time.Duration
	// Logger receives the logs, Proto.Actor's included. They hold no secret. Nil means no logs.
	Logger *zerolog.Logger
	// Progress, if set, is called a few times a second, one call at a time. It must not block.
	Progress func(Progress)
}

// PaperOptions returns the settings with which Solve is the paper's algorithm.
func PaperOptions() Options { return Options{}.OrPaper() }

// OrPaper gives each setting that is not set the paper's value, where the others leave it a use.
func (o Options) OrPaper() Options {
	takes := o.Algorithm.traits().Takes
	if o.PaperBound = true; takes.Has(algorithm.Width) {
		o.Width = cmp.Or(o.Width, 1)
	}
	if takes.Has(algorithm.Bounds) {
		o.Bounds = cmp.Or(o.Bounds, NoBounds)
	}
	if takes.Has(algorithm.Methods) {
		if o.Shares = cmp.Or(o.Shares, PaillierShares); o.Comparator != SharedComparator {
			o.Circuit = cmp.Or(o.Circuit, AdderCircuit)
		}
	}
	return o
}

// OptionError reports a problem or a setting that was refused before the run began.
type OptionError struct{ Err error }

func (e *OptionError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *OptionError) Unwrap() error { return e.Err }

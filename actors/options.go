package actors

import (
	"cmp"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
)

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

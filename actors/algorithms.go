package actors

import (
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/anneal"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/auto"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/elimination"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/psyncbb"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/syncbb"
)

// Algorithm says which search the parties run. The baselines are there to be measured against:
// what this package says of security does not hold for them.
type Algorithm string

const (
	// PCSyncBB is the private search, and the default.
	PCSyncBB Algorithm = "pc-syncbb"
	// Elimination is exact and oblivious: it opens only each party's own answer. Its cost grows with
	// the number of values to the power of the graph's width.
	Elimination Algorithm = "elimination"
	// Anneal is oblivious, and finds a good assignment without proving it optimal. Its cost grows with the edges times the Sweeps.
	Anneal Algorithm = "anneal"
	// Auto is Elimination where that takes about 30 s at most on two cores and fits in MaxMemory, and otherwise Anneal.
	Auto Algorithm = "auto"
	// PSyncBB is a baseline that shows parties partial assignments and sums of costs,
	// and more as soon as two collude.
	PSyncBB Algorithm = "p-syncbb"
	// SyncBB is a baseline that protects nothing.
	SyncBB Algorithm = "syncbb"
)

// algorithms lists them all, the default first.
var algorithms = []struct {
	name Algorithm
	is   algorithm.Algorithm
}{
	{PCSyncBB, pcsyncbb.Algorithm{}},
	{Elimination, elimination.Algorithm{}},
	{Anneal, anneal.Algorithm{}},
	{Auto, auto.Algorithm{Exact: string(Elimination), Inexact: string(Anneal)}},
	{PSyncBB, psyncbb.Algorithm},
	{SyncBB, syncbb.Algorithm},
}

// Algorithms lists the algorithms, the default first.
func Algorithms() (names []Algorithm) {
	for _, a := range algorithms {
		names = append(names, a.name)
	}
	return names
}

// Traits is what a host may need to know of an algorithm.
type Traits struct {
	// Caveat, if not empty, says what it fails to protect.
	Caveat string
	// Deployable is set if parties that distrust each other may use it.
	Deployable bool
	// Resumes is set if it takes a state directory.
	Resumes bool
	// Comparator is set if it has one, which Bench can measure.
	Comparator bool
	// Oblivious is set if its steps follow from public values, so that Forecast knows its cost.
	Oblivious bool
	// Inexact is set if it may end as Feasible or Unsolved. It then takes Sweeps and MaxDegree.
	Inexact bool
	// Eliminates is set if its cost may follow from the graph's width. It then takes MaxWidth.
	Eliminates bool
}

// Traits returns the algorithm's traits. An unknown one has none.
func (a Algorithm) Traits() Traits {
	t := a.traits()
	return Traits{
		Caveat: t.Caveat, Deployable: t.Deployable, Resumes: t.Resumes, Oblivious: t.Oblivious, Inexact: t.Inexact,
		Comparator: t.Takes.Has(algorithm.Methods), Eliminates: t.Takes.Has(algorithm.MaxWidth),
	}
}

func (a Algorithm) traits() algorithm.Traits {
	if found := a.find(); found != nil {
		return found.Traits()
	}
	return algorithm.Traits{}
}

// find returns nil for an unknown name.
func (a Algorithm) find() algorithm.Algorithm {
	for _, known := range algorithms {
		if known.name == a || a == "" {
			return known.is
		}
	}
	return nil
}

// firstWith names the first algorithm that has a use for a setting.
func firstWith(setting algorithm.Setting) string {
	for _, a := range algorithms {
		if a.is.Traits().Takes.Has(setting) {
			return string(a.name)
		}
	}
	return ""
}

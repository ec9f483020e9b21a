// Package algorithm is the one interface through which an algorithm enters. Nothing outside an
// algorithm's own package asks which one runs: it asks for a trait.
package algorithm

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Algorithm is one way to solve a problem. All methods but Resolve are given resolved settings.
type Algorithm interface {
	Traits() Traits
	// Resolve checks the settings that the algorithm takes, and fills in their defaults.
	// It is called through the package's Resolve, which sees to the others.
	Resolve(s Settings, parties int) (Settings, error)
	// Publish is for an operator who holds all views. It refuses tables that the settings cannot
	// handle, and derives from them the public values, in place, and the settings.
	Publish(views []dcop.View, s Settings) (Settings, error)
	// Describe says what a run would be like, or why there can be none. scopes is nil unless the
	// caller knows those of all tables; they are then sorted and distinct.
	Describe(public dcop.Public, scopes [][]int, s Settings) (Description, error)
	// Program makes one party's side of a run. An error says how the party's tables break the
	// public values. The others wait for this party, so it still meets them, and the run fails at all.
	Program(in Input) (party.Program, error)
}

// Traits is what other code may know of an algorithm.
type Traits struct {
	// Caveat, if not empty, says what it fails to protect.
	Caveat string
	// Takes holds the settings that it has a use for.
	Takes Setting
	// Deployable is set if parties that distrust each other may use it.
	Deployable bool
	// Resumes is set if it keeps checkpoints.
	Resumes bool
	// Oblivious is set if its steps follow from public values, so that its work is known ahead.
	Oblivious bool
	// Inexact is set if its answer need not be optimal. A stop then opens the best so far, which takes a moment.
	Inexact bool
	// AllReport is set if each party sees only some of the progress. Otherwise the first sees it all.
	AllReport bool
}

// Description is what follows from the public values.
type Description struct {
	// Threshold is the largest coalition that the run resists, and Bits the width of its numbers.
	Threshold, Bits int
	// Hubs, if not zero, says that every message is from or to one of the first Hubs parties.
	// It must not depend on the scopes.
	Hubs int
	// Algorithm, if not empty, names the one that would run in its place. That needs the scopes.
	Algorithm string
	// Estimate is zero unless the algorithm is oblivious and the scopes are known.
	Estimate Estimate
	// Refusal is set if the run would be past an agreed limit.
	Refusal error
}

// Estimate covers all parties in one process on two cores. Memory and Traffic are in bytes.
type Estimate struct {
	// Width is that of the graph, and Sweeps what annealing would make.
	Width, Sweeps                                 int
	Gates, Layers, Hops, Seconds, Memory, Traffic float64
}

// ErrRefused is matched by a program's error if all parties found the run to be past an agreed limit.
var ErrRefused = errors.New("the run is past a limit")

// Input is all that one party's program is made from.
type Input struct {
	View dcop.View
	// Merged and Private hold the view's tables as costs.Merge and costs.MergePrivate give them. They must not be changed.
	Merged, Private []dcop.Table
	Settings        Settings
	// Description was made without scopes.
	Description Description
}
